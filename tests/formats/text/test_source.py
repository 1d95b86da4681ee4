"""Compression, encodings, line endings, standard input, and what the readers import."""

import bz2
import gzip
import io
import lzma
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest

import mwis
from mwis import InputError, InputWarning
from mwis.formats import limits

EXAMPLES = Path(__file__).parents[3] / "examples" / "formats"
GRAPHS = sorted(p for p in EXAMPLES.iterdir() if p.name not in ("path.weights", "sites.tsv"))
RULES = {"correlations.csv": {"above": 0.8}, "plots.geojson": {"touching": True}}


def zipped(data):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("folder/data", data)
    return file.getvalue()


PACKERS = [gzip.compress, bz2.compress, lzma.compress, zipped]


@pytest.mark.parametrize("path", GRAPHS, ids=lambda path: path.name)
def test_every_format_survives_every_way_of_saving(load, path):
    text = path.read_text(encoding="utf-8")
    forms = [pack(text.encode()) for pack in PACKERS]
    forms += [text.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n")]
    forms += [text.encode(name) for name in ("utf-8-sig", "utf-16", "utf-32")]
    forms += [text.encode(f"utf-{bits}-{order}") for bits in (16, 32) for order in ("le", "be")]
    forms += [text.rstrip(), "\n" + text + "\n\n", text + "\x1a"]
    forms += [gzip.compress(text.encode("utf-16"))]
    options = {"default_weight": 0} | RULES.get(path.name, {})
    expected = load(text, path.name, **options)
    assert expected[1]
    for form in forms:
        assert load(form, **options) == expected, form


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Zoë", "Müller"]),
        ("cp1252", ["São Paulo", "Œuvre d\u2019été", "5 €"]),
        ("cp1250", ["Łódź", "Wrocław", "Gdańsk", "Białystok"]),
        ("cp1251", ["Москва", "Новосибирск", "Казань"]),
        ("cp932", ["東京タワー", "ひらがなの名前", "大阪"]),
    ],
)
def test_a_code_page_is_guessed_with_a_warning(load, encoding, names):
    data = ("id,parent\n" + "".join(f"{name},\n" for name in names)).encode(encoding)
    with pytest.warns(InputWarning, match=f"read as {encoding}.*--encoding"):
        assert list(load(data)[0]) == names
    assert list(load(data, encoding=encoding)[0]) == names


def test_a_stray_byte_does_not_spoil_the_rest(load):
    with pytest.warns(InputWarning, match="line 2: a byte is not UTF-8"):
        assert list(load("Zoë,Noël\n".encode() + b"Zo\xeb,x\n")[0]) == ["Zoë", "Noël", "x"]


def test_xml_declares_its_encoding(load):
    text = '<?xml version="1.0" encoding="koi8-r"?><graphml><graph><node id="я"/></graph></graphml>'
    assert load(text.encode("koi8-r"))[0] == {"я": 1}


def test_standard_input(monkeypatch):
    data = gzip.compress(b"p td 2 1\n1 2\n")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    assert mwis.read("-").num_edges == 1


@pytest.mark.parametrize("pack", PACKERS)
def test_compressed_data_that_is_cut_short_or_damaged(load, pack):
    data = pack(b"".join(b"%d %d\n" % (v, v * v) for v in range(2, 500)))
    for broken in (data[:-3], data[: len(data) // 2], data[:200] + b"\xff" * 9 + data[209:]):
        with pytest.raises(InputError, match=r"cut short"):
            load(broken)


@pytest.mark.parametrize("pack", PACKERS)
def test_a_decompression_bomb(load, monkeypatch, pack):
    monkeypatch.setattr(limits, "FREE_BYTES", 2**20)
    with pytest.raises(InputError, match="decompressed size is past the limit"):
        load(pack(b"1 2\n" * 2**20))


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (b"", {}, "the file is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\1\0", {}, "not text"),
        (b"\x28\xb5\x2f\xfd....", {}, "zstd archive"),
        (b"a,b\n\xe9,b\n", {"encoding": "utf-8"}, "line 2: the bytes e9 are not valid utf-8"),
        (b"a,b\n", {"encoding": "klingon"}, "'klingon' is not an encoding"),
        ("a,b\n".encode("utf-16")[:-1], {}, "cut short"),
    ],
)
def test_refusals_name_the_cause(load, data, options, message):
    with pytest.raises(InputError, match=message):
        load(data, **options)


def test_paths_that_are_no_files(tmp_path):
    for path, message in ((tmp_path / "x", "no such file"), (tmp_path, "folder"), (5, "file name")):
        with pytest.raises(InputError, match=message):
            mwis.read(path)


def test_small_text_files_load_no_heavy_library():
    script = (
        "import sys, mwis\n"
        "for path in sys.argv[1:]: mwis.read(path, default_weight=0)\n"
        "print({'polars', 'charset_normalizer', 'networkx', 'scipy'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", script, *(str(p) for p in GRAPHS if p.name not in RULES)]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == "set()\n"


@pytest.mark.parametrize("data", [io.StringIO("a b"), np.ones((2, 2)), {"a": 1}])
def test_data_in_the_place_of_a_path(save, data):
    with pytest.raises(InputError, match="expected a file name"):
        mwis.read(data)
    with pytest.raises(InputError, match="expected a file name"):
        mwis.read(save("a b"), vertices=data)


def test_a_path_may_start_at_the_home_folder(save, monkeypatch):
    monkeypatch.setenv("HOME", str(save("a b").parent))
    assert mwis.read("~/input").labels == ["a", "b"]
