import csv
import io
import json
from decimal import Decimal
from fractions import Fraction

import polars as pl
import pytest

import mwis
from mwis.formats.results import SET_WRITERS
from mwis.formats.results import result as result_module
from mwis.formats.results.delimited import guarded, unguarded
from mwis.formats.results.result import Result
from mwis.model.spelling import spell_exactly
from mwis.questions.table import FIGURES
from tests.support.command import AWKWARD_LABELS
from tests.support.graphs import cases, random_forest
from tests.support.weights import KINDS

LABELS = [*AWKWARD_LABELS, "", " =x", "\tx", "a\rb", "-", "-1.5", "-1.", "}", "back\\slash"]


@pytest.fixture
def written(tmp_path, monkeypatch):
    """Return a function that writes an analysis in batches of 4 rows, by Python or by Polars."""

    def write(analysis, extension, bulk=False):
        monkeypatch.setattr(result_module, "_POLARS_ROWS", 0 if bulk else 10**9)
        monkeypatch.setattr(result_module, "_BATCH_ROWS", 4)
        with open(tmp_path / "out", "wb") as file:
            SET_WRITERS[extension](Result.of_analysis(analysis), file)
        return (tmp_path / "out").read_bytes()

    return write


def read_back(data, extension):
    if extension == ".json":
        return json.loads(data, parse_float=str)["vertices"]
    if extension == ".parquet":
        return pl.read_parquet(data).to_dicts()
    separator = "," if extension == ".csv" else "\t"
    return list(csv.DictReader(io.StringIO(data.decode(), newline=""), delimiter=separator))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("extension", [".csv", ".tsv", ".json", ".parquet"])
def test_numbers_come_back_exactly(kind, extension, written):
    parse = float if kind.startswith("float") else Fraction
    for edges, weights in cases(random_forest, kind, count=3):
        analysis = mwis.analyze(mwis.Graph(edges, weights))
        for bulk in (False, True):
            rows = read_back(written(analysis, extension, bulk), extension)
            for row, record in zip(rows, analysis, strict=True):
                assert list(row) == ["vertex", "weight", "selected", *FIGURES]
                assert int(row["vertex"]) == record.label
                assert (row["selected"] in (True, "true")) == record.selected
                for name in ("weight", *FIGURES):
                    assert parse(row[name]) == getattr(record, name)


@pytest.mark.parametrize("weight", [3, Decimal("-0.05"), 2**70, Decimal("1e-30")])
@pytest.mark.parametrize("extension", [".csv", ".tsv", ".json"])
def test_polars_and_python_write_the_same_bytes(weight, extension, written):
    analysis = mwis.analyze(mwis.Graph([LABELS[:2]], dict.fromkeys(LABELS, weight)))
    assert Result.of_analysis(analysis).table.has_native_numbers
    assert written(analysis, extension, bulk=True) == written(analysis, extension)


@pytest.mark.parametrize("extension", [".csv", ".tsv", ".json", ".parquet"])
def test_labels_stay_text(extension, written):
    analysis = mwis.analyze(mwis.Graph([], dict.fromkeys(LABELS, 1)))
    cells = [row["vertex"] for row in read_back(written(analysis, extension), extension)]
    if extension in (".csv", ".tsv"):
        assert [cell for cell in cells if cell.startswith(tuple("=+-@\t\r"))] == ["-5", "-1.5"]
        cells = unguarded(pl.Series(cells)).to_list()
    assert cells == LABELS


def test_ordinary_labels_are_not_guarded():
    for label in ("a-b", "'tis", "-5", "x=1", "007"):
        assert guarded(label) == label


def test_sol(written):
    assert written(mwis.analyze(mwis.Graph([(0, 1), (1, 2)], [1, 1, 3])), ".sol") == b"1\n0\n1\n"


def test_parquet_uses_types_that_other_readers_know(written):
    frame = pl.read_parquet(written(mwis.analyze(mwis.Graph([], [2**70])), ".parquet"))
    assert frame["weight"].dtype == pl.Decimal(38, 0)


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (Decimal("1E+3"), "1000"),
        (Decimal("-5E-8"), "-0.00000005"),
        (Fraction(-3, 40), "-0.075"),
        (Fraction(100), "100"),
        (Fraction(0), "0"),
        (Fraction(1, 3), "1/3"),
        pytest.param(10**5000, "1" + "0" * 5000, id="long"),
    ],
)
def test_spell_exactly(number, text):
    assert spell_exactly(number) == text
