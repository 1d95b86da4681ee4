"""Undo gzip, bzip2, xz and zip, within the limits."""

import io
import re
from typing import IO, Any

from mwis.errors import InputError, show
from mwis.formats import limits

SUFFIXES = (".gz", ".gzip", ".bz2", ".xz", ".lzma", ".zip")

_MAGIC = re.compile(
    rb"(?P<gzip>\x1f\x8b)|(?P<bz2>BZh[1-9](?:1AY&SY|\x17rE8P))|(?P<lzma>\xfd7zXZ\0|\x5d\0\0)"
)
_UNSUPPORTED = {b"\x28\xb5\x2f\xfd": "zstd", b"7z\xbc\xaf": "7-Zip", b"Rar!\x1a": "RAR"}
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_LAYERS = 3
_CHUNK = 1 << 20


def unpack(name: str, data: bytearray) -> tuple[bytearray, str | None]:
    """Return the plain data and, if it came from an archive, its name there."""
    member = None
    for _ in range(_LAYERS):
        if found := _MAGIC.match(data):
            data = _decompress(name, data, str(found.lastgroup))
        elif data.startswith(b"PK\3\4") and (only := _unzip(name, data)):
            data, member = only
        else:
            break
    kinds = [kind for magic, kind in _UNSUPPORTED.items() if data.startswith(magic)]
    if kinds or bytes(data[257:263]) in (b"ustar\0", b"ustar "):
        raise InputError(f"{name}: this is a {(*kinds, 'tar')[0]} archive; unpack it first")
    return data, member


def _decompress(name: str, data: bytearray, module: str) -> bytearray:
    import lzma
    import zlib
    from importlib import import_module

    packed = io.BytesIO(data)
    try:
        with import_module(module).open(packed) as stream:
            return _drain(name, stream, packed)
    except EOFError:
        raise InputError(f"{name}: the compressed file is cut short; fetch it again") from None
    except (OSError, zlib.error, lzma.LZMAError) as error:
        raise _damaged(name, error) from None


def _unzip(name: str, data: bytearray) -> tuple[bytearray, str] | None:
    """Return the only file of an archive. A workbook is checked, and stays as it is."""
    import lzma
    import zipfile
    import zlib

    packed = io.BytesIO(data)
    try:
        with zipfile.ZipFile(packed) as archive:
            files = [
                file
                for file in archive.infolist()
                if not file.is_dir() and not file.filename.startswith(("__MACOSX/", "."))
            ]
            names = [file.filename for file in files]
            limits.check_expansion(name, len(data), sum(file.file_size for file in files))
            if _WORKBOOK_PARTS.intersection(names):
                return None
            if len(files) != 1:
                raise InputError(f"{name}: the archive holds {show(names)}; unpack it and name one")
            with archive.open(files[0]) as stream:
                return _drain(name, stream, packed), names[0]
    except InputError:
        raise
    except (
        *(EOFError, OSError, RuntimeError, ValueError, IndexError, OverflowError),
        *(zipfile.BadZipFile, zlib.error, lzma.LZMAError),
    ) as error:
        raise _damaged(name, error) from None


def _drain(name: str, stream: IO[Any], packed: io.BytesIO) -> bytearray:
    data = bytearray()
    while chunk := stream.read(_CHUNK):
        data += chunk
        limits.check_expansion(name, packed.tell(), len(data))
    return data


def _damaged(name: str, error: Exception) -> InputError:
    return InputError(
        f"{name}: the compressed file is damaged or cut short ({error}); fetch it again"
    )
