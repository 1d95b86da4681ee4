"""Numbers stay exact, however they are dressed."""

import decimal
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mwis import InputError
from mwis.formats.text import numbers
from mwis.formats.text.cells import Cells
from mwis.formats.text.numbers import parse_number


def table(delimiter, weights):
    rows = [("id", "parent", "weight"), *((v, "", f'"{w}"') for v, w in enumerate(weights))]
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize(
    ("delimiter", "written", "meant"),
    [
        (",", ["1,234.5", "12", "1,000"], "1234.5 12 1000"),
        (",", ["1,234", "900"], "1234 900"),
        (",", ["1,5", "1,234"], "1.5 1.234"),
        (",", ["1.234", "2.345"], "1.234 2.345"),
        (",", ["$1,200", "-$5", "($7.50)", "$ -", "USD 3"], "1200 -5 -7.5 0 3"),
        (",", ["1,23,456.7", "1_000", "5-", "\u22122", "\uff11\uff12"], "123456.7 1000 -5 -2 12"),
        (",", ["+.5", "5.", "1E3", "-0", "007", "'8"], "0.5 5 1000 0 7 8"),
        (";", ["1.234,5", "1.000", "7"], "1234.5 1000 7"),
        (";", ["1,234", "7"], "1.234 7"),
        (";", ["1.234", "0.5"], "1.234 0.5"),
        (";", ["1.234.567", "1.000"], "1234567 1000"),
        (";", ["1\u202f234,50 €", "12,- €", "1,5E+3"], "1234.5 12 1500"),
        (";", ["CHF 1'234.50", "1\u2019000"], "1234.5 1000"),
        ("\t", ["1.234", "7"], "1.234 7"),
        ("\t", ["£1,234", "£7"], "1234 7"),
        ("\t", ["0,125", "1,234"], "0.125 1.234"),
        (",", ["1e20", "0.1", "1e-40"], "1e20 0.1 1e-40"),
        (",", [str(2**63), str(-(2**63) - 1), str(2**127)], f"{2**63} {-(2**63) - 1} {2**127}"),
        (",", ["9" * 5000, "0e5000"], "9" * 5000 + " 0"),
    ],
)
def test_weights(load, delimiter, written, meant):
    with decimal.localcontext(prec=3):
        weights = list(load(table(delimiter, written))[0].values())
    assert weights == list(map(Decimal, meant.split()))


@pytest.mark.parametrize(
    ("delimiter", "written", "message"),
    [
        (";", ["1.234", "7"], "line 2: '1.234' may be 1.234 or 1234; say which with --decimal"),
        ("\t", ["7", "1,234"], "line 3: '1,234' may be 1.234 or 1234"),
        (",", ["€1.234"], "--decimal"),
        (";", ["1.5", "2,5"], "different decimal marks"),
        (",", ["$1", "€2"], "line 3: '€2' is not in the same currency as '\\$1'"),
        *(
            (",", ["1", text], "line 3")
            for text in ("12%", "1 2", "1,23,4", "0x1f", "1e", "$", ".")
        ),
        (",", ["1e999999999"], "line 2: the exponent .* limit"),
        (",", ["1e-" + "9" * 9000], "limit"),
        (",", ["1" * 100_001], "limit of 100,000 digits"),
        (",", ["1e-99999", *["1"] * 2000], "line 2: on one scale"),
    ],
)
def test_refusals(load, delimiter, written, message):
    with pytest.raises(InputError, match=message):
        load(table(delimiter, written))


def test_the_decimal_option_settles_a_doubt(load):
    assert load(table(";", ["1.234"]), decimal=",")[0] == {0: 1234}
    assert load(table(";", ["1.234"]), decimal=".")[0] == {0: Decimal("1.234")}
    with pytest.raises(InputError, match="not a number with a decimal comma"):
        load(table(";", ["1.5"]), decimal=",")


def test_another_column_shows_the_decimal_mark(load):
    assert load("id;parent;weight;share\na;;1.234;0,5\n")[0] == {"a": 1234}
    assert load("id;parent;weight;share\na;;1.234;0.5\n")[0] == {"a": Decimal("1.234")}


@pytest.mark.parametrize("default", [0, -3, Decimal("0.001"), Decimal("1e-30"), 2**70, "2.5"])
@pytest.mark.parametrize("weight", ["0", "7", "0.25", str(2**62), "1e50"])
def test_the_default_joins_the_scale_exactly(load, weight, default):
    weights = load(table(",", [weight, ""]), default_weight=default)[0]
    assert weights == {0: Decimal(weight), 1: Decimal(default)}


PLAIN = st.from_regex(
    r"[+-]?([0-9]{1,22}(\.[0-9]{0,20})?|\.[0-9]{1,5})([eE][+-]?[0-9]{1,2})?", fullmatch=True
)


@given(st.lists(PLAIN | st.integers(-999, 999).map(str), max_size=5))
def test_the_kernel_agrees_with_decimal(texts):
    weights, blank = numbers.read_weights(Cells.of(texts, str), numbers.PLAIN, None)
    assert weights.numbers.tolist() == list(map(Decimal, texts)) == list(map(parse_number, texts))
    assert (weights.scale.kind is int) == all(text.lstrip("+-").isdigit() for text in texts)
    assert not blank.any()
