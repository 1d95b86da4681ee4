"""Bring text in any encoding and with any line ending to UTF-8 with line feeds."""

import codecs
import re
import unicodedata

from mwis.errors import InputError, show, warn

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_DECLARED = re.compile(rb"\s*<\?xml[^>]{0,200}encoding\s*=\s*[\"']([\w.-]+)")
_WESTERN = "cp1252"
_CODE_PAGES = [_WESTERN, *(f"cp{n}" for n in (1250, 1251, 1253, 1254, 1255, 1256, 1257))]
_CODE_PAGES += ["cp932", "gb18030", "cp949", "cp950", "cp874"]
_FENCE = re.compile(rb"\s*+```\w*+ *+\n")
_ACCENTED = re.compile(r"[^\W\d_][\u0300-\u036f\u3099\u309a]+")
_STRAY = re.compile(r"[\udc80-\udcff]")
_CHUNK = 1 << 20


def normalise(name: str, data: bytearray, encoding: str | None) -> bytearray:
    """Return text in which ASCII is ASCII and every line, the last too, ends with a line feed."""
    marked = next((codec for mark, codec in _MARKS.items() if data.startswith(mark)), None)
    if encoding := encoding or marked or _wide_encoding(data):
        data = _transcode(name, data, encoding)
    while data.startswith(codecs.BOM_UTF8):
        del data[:3]
    if data.endswith((b"\x1a", b"\0")):  # an end-of-file mark, or padding
        data = data.rstrip(b"\x1a\0")
    if b"\0" in data:
        data = _without_padding(name, data)
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n")
        if b"\r" in data:
            data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if not data.endswith(b"\n"):
        data += b"\n"
    if (fence := _FENCE.match(data)) and data[-16:].rstrip().endswith(b"\n```"):
        # Copied from a page with its code fence. The empty line keeps the line numbers.
        del data[data.rfind(b"```") :]
        data[: fence.end()] = b"\n" * data.count(b"\n", 0, fence.end())
    return data


def to_utf8(name: str, data: bytearray) -> bytearray:
    """Return normalised text as UTF-8, with a warning if its code page had to be guessed."""
    if data.isascii():
        return data
    if not _is_utf8(data):
        data = _from_code_page(name, data)
    if re.search(rb"[\xcc\xcd]|\xe3\x82[\x99\x9a]", data):  # accents apart, as macOS stores them
        composed = _ACCENTED.sub(
            lambda found: unicodedata.normalize("NFC", found[0]), data.decode()
        )
        return bytearray(composed, "utf-8")
    return data


def _without_padding(name: str, data: bytearray) -> bytearray:
    """Drop the zero bytes that fixed-width exports leave after a text."""
    if re.search(rb"[\x01-\x08\x0e-\x19]|\0[^\0\s,;|\"]|(?:\A|\n)\0", data):
        raise InputError(
            f"{name}: this is not text, nor a binary format that mwis reads (xlsx, Parquet); "
            "if it is text, name its encoding with --encoding"
        )
    return data.replace(b"\0", b"")


def _from_code_page(name: str, data: bytearray) -> bytearray:
    declared = _DECLARED.match(data)
    if declared and not declared[1].lower().startswith(b"utf"):
        return _transcode(name, data, declared[1].decode())
    mixed = data.decode("utf-8", "surrogateescape")
    strays = _STRAY.findall(mixed)
    if len(data) - len(data.decode("ascii", "ignore")) > 3 * len(strays):
        line = mixed.count("\n", 0, mixed.find(strays[0])) + 1
        warn(f"{name}, line {line}: a byte is not UTF-8 like the rest, and was read as {_WESTERN}")
        mended = _STRAY.sub(lambda byte: _western(bytes([ord(byte[0]) & 255])), mixed)
        return bytearray(mended, "utf-8")
    words = re.findall(rb"[A-Za-z]{0,20}[\x80-\xff][@-~\x80-\xff]{0,40}", _foreign_part(data))
    encoding = _code_page(words)
    text = _transcode(name, data, encoding)
    warn(
        f"{name} is not UTF-8, so it was read as {encoding}, which gives "
        f"{show(words[0].decode(encoding, 'ignore'))}; if that is wrong, use --encoding"
    )
    return text


def _wide_encoding(data: bytearray) -> str | None:
    head = data[:4096]
    if 8 * head.rstrip(b"\0").count(0) < len(head):
        return None
    if re.match(rb"([^\0].\0\0){2}|(\0\0.[^\0]){2}", head, re.DOTALL):
        return "utf-32-le" if head[0] else "utf-32-be"
    even, odd = head[::2].count(0), head[1::2].count(0)
    return "utf-16-le" if odd > 4 * even else "utf-16-be" if even > 4 * odd else None


def _is_utf8(data: bytearray) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(data), _CHUNK):
            decoder.decode(data[start : start + _CHUNK])
    except UnicodeDecodeError:
        return False
    return True


def _western(data: bytes) -> str:
    return data.decode(_WESTERN, "replace")


def _foreign_part(data: bytearray) -> bytes:
    found = re.search(rb"[\x80-\xff]", data)
    start = max(0, found.start() - 20) if found else 0
    return bytes(data[start : start + _CHUNK // 16])


def _code_page(words: list[bytes]) -> str:
    """Guess from the words with bytes beyond ASCII. Western European is the likeliest."""
    sample = b" ".join(words)
    western = _western(sample)
    inside_words = re.findall(r"(?<=[^\W\d])[^\0-\x7f]|[^\0-\x7f](?=[a-z])", western)
    if not re.search(r"[^\0-\x7f]{3}|\ufffd", western) and all(
        letter.isalpha() or letter in "\xa0\xb4\u2019\u2018\u201c\u201d\u2013\u2014\xae\u2122\xb0"
        for letter in inside_words
    ):
        return _WESTERN
    from charset_normalizer import from_bytes

    pages = _CODE_PAGES[1:] if re.search(r"[^\0-\x7f]{4}", western) else _CODE_PAGES
    best = from_bytes(sample, cp_isolation=pages, preemptive_behaviour=False).best()
    if best is not None:
        return best.encoding
    return "latin-1" if "\ufffd" in western else _WESTERN


def _transcode(name: str, data: bytearray, encoding: str) -> bytearray:
    try:
        return bytearray(data.decode(encoding), "utf-8")
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(
            f"{name}, line {line}: the bytes {error.object[error.start : error.end].hex(' ')} "
            f"are not valid {encoding}; the file is cut short, or needs another --encoding"
        ) from None
    except (LookupError, ValueError):
        raise InputError(
            f"{name}: {show(encoding)} is not an encoding that fits; "
            "give --encoding a name such as utf-8, utf-16 or cp1252"
        ) from None
