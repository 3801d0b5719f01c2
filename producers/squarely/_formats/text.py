"""From a file, however it was saved, to clean text."""

import codecs
import io
import re
import unicodedata
import zlib
from collections.abc import Callable
from contextlib import suppress
from os import PathLike, fspath

from .._values.errors import Malformed, OverLimit, at, malformed
from .._values.kernel import Limits

_MOST_LAYERS = 3
_BZIP2 = re.compile(rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)")
_ARCHIVES = {b"PK\x03\x04": "a zip archive", b"\x28\xb5\x2f\xfd": "compressed with zstd", b"7z\xbc\xaf": "a 7z archive"}
_MARKS = (  # UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SPACES = "\v\f\x1c\x1d\x1e\x1f\x85\xa0\u1680\u2028\u2029\u202f\u205f\u3000" + "".join(map(chr, range(0x2000, 0x200B)))
_INVISIBLE = "\xad\u200b\u200e\u200f\u2060\ufeff"
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)}
_UNDECODED = re.compile("[\udc80-\udcff]+")
_DOUBLE_BYTE = {"Shift-JIS": "cp932", "GBK": "gbk", "Big5": "cp950", "Korean CP949": "cp949"}
_SECOND_BYTE = re.compile(rb"[\x81-\xff][@\[-^`{-~\xa0]|[\x81\x8d\x8f\x90\x9d\xad]")
_NO_LATIN_LETTER = re.compile(rb"[\x80-\x89\x8b\x8d\x8f-\x99\x9b\x9d\xa1-\xbf]")
# Takes out a line's comments, and all that could be part of a double-byte character.
_NO_SYNTAX = re.compile(r"^(?:\s*+[#*%]|c\s(?!.*[<>=:+])).*|\\.*|[^!-?]")
_ACCENTED = re.compile(r"[\0-\x7f]?[^\0-\x7f]{1,256}")


def read_text(path: str | PathLike[str], limits: Limits) -> str:
    return decode(read_bytes(path, limits), fspath(path))


def read_bytes(path: str | PathLike[str], limits: Limits) -> bytes:
    """A file's content, decompressed if it begins as gzip, xz or bzip2 do. The size limit holds for each layer."""
    with at(fspath(path)):
        try:
            with open(path, "rb") as file:
                data = _within_limit(file, limits)
        except (OSError, ValueError) as error:
            raise Malformed(f"cannot be read: {getattr(error, 'strerror', None) or error}") from None
        for _ in range(_MOST_LAYERS + 1):
            inner = _decompressed(data, limits)
            if inner is None:
                return data
            data = inner
        raise Malformed(f"is compressed more than {_MOST_LAYERS} times over")


def _within_limit(file: io.BufferedIOBase, limits: Limits) -> bytes:
    content = io.BytesIO()
    while block := file.read(2**20):
        if content.tell() + len(block) > limits.size:
            raise OverLimit(f"the size limit is {limits.size}, and the content has more bytes than that")
        content.write(block)
    return content.getvalue()


def _decompressed(data: bytes, limits: Limits) -> bytes | None:
    opener: Callable[[io.BytesIO], io.BufferedIOBase]
    faults: tuple[type[Exception], ...] = (OSError, zlib.error)
    if data.startswith(b"\x1f\x8b"):
        import gzip

        kind, opener = "gzip", gzip.open
    elif data.startswith(b"\xfd7zXZ\x00"):
        import lzma

        kind, opener, faults = "xz", lzma.open, (lzma.LZMAError,)
    elif _BZIP2.match(data):
        import bz2

        kind, opener = "bzip2", bz2.open
    elif data[:4] in _ARCHIVES:
        raise Malformed(f"is {_ARCHIVES[data[:4]]}: unpack it first (gzip, xz and bzip2 are read directly)")
    else:
        return None
    try:
        with opener(io.BytesIO(data)) as file:
            return _within_limit(file, limits)
    except EOFError:
        raise Malformed(f"the {kind} data ends early: the file is truncated") from None
    except faults as error:
        raise Malformed(f"the {kind} data is damaged: {error}") from None


def decode(data: bytes, source: str) -> str:
    """Text in composed form (NFC), in which each line ends in a line feed and each space is a blank or a tab."""
    encoding = _wide_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            line = data[: error.start].decode(encoding, "replace").count("\n") + 1
            raise malformed(source, line, f"the {encoding.upper()} text is damaged or truncated") from None
        text = _legacy_text(data, source)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        raise malformed(source, text.count("\n", 0, text.index("\0")) + 1, "a zero byte: this is not a text file")
    for character in _SPACES + _INVISIBLE:
        text = text.replace(character, " " if character in _SPACES else "")
    if not unicodedata.is_normalized("NFC", text):  # In pieces, since a run of accents is sorted in quadratic time.
        text = _ACCENTED.sub(lambda run: unicodedata.normalize("NFC", run[0]), text)
    return text.removesuffix("\x1a")  # DOS ended a text file with Ctrl-Z.


def _legacy_text(data: bytes, source: str) -> str:
    """Bytes that are not UTF-8 are Windows-1252, one by one, since a comment is often pasted from another file.

    That keeps the names of most other encodings apart, if garbled. But in a double-byte one a character may end in
    what looks like a space or a sign, and a backslash would hide the rest of an LP file's line.
    """
    western = _UNDECODED.sub(lambda run: run[0].translate(_WINDOWS_1252), data.decode("utf-8", "surrogateescape"))
    if not _SECOND_BYTE.search(data):
        return western
    readings = {}
    for name, codec in _DOUBLE_BYTE.items():
        with suppress(UnicodeDecodeError):
            readings[name] = data.decode(codec)
    mostly_utf8 = len(data) - len(western) > len(data) - len(data.decode("utf-8", "ignore").encode())
    if mostly_utf8 or not _NO_LATIN_LETTER.search(data):
        readings = {"Windows-1252": western} | readings
    elif not readings:
        readings = {"Windows-1252": western, "Shift-JIS": data.decode("cp932", "replace")}
    (first, text), *others = readings.items()
    for name, other in others if b"\\" in data else ():
        for number, pair in enumerate(zip(text.split("\n"), other.split("\n"), strict=False), 1):
            ours, theirs = (_NO_SYNTAX.sub("", line) for line in pair)
            if ours != theirs:
                cause = f"this line says one thing in {first} and another in {name}: save the file as UTF-8"
                raise malformed(source, number, cause)
    return text


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32 by the byte-order mark; without one, UTF-16 by the zero halves of ASCII characters."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2], data[1:400:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 2 * high.count(0) > len(high) and 8 * low.count(0) < len(low):
            return encoding
    return None
