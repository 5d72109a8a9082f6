"""Bytes in any usual encoding become UTF-8 with plain line ends."""

import codecs
import re

from regfreq.errors import InputError

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_SAMPLE_BYTES = 1 << 20
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_STRAY = re.compile("[\udc80-\udcff]")  # what "surrogateescape" makes of a byte that is not UTF-8


def to_utf8(data: bytes, encoding: str | None, label: str, section: str) -> tuple[bytes, list[str]]:
    """The text, and a note if its code page had to be guessed."""
    notes = []
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_utf16(data)
    if encoding is None and not _is_utf8(data):
        if _is_mostly_utf8(data):
            data = _STRAY.sub(_as_cp1252, data.decode(errors="surrogateescape")).encode()
            guess = "some bytes are not UTF-8, so they are read as cp1252"
        else:
            encoding = _code_page(data)
            guess = f"not UTF-8, so read as {encoding}"
        notes.append(f"{guess}; if names look wrong, set {section}.encoding")
    if encoding is not None:
        data = _recode(data, encoding, label, section)
    data = data.replace(codecs.BOM_UTF8, b"").rstrip(b"\x1a")  # joined files hold marks inside
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    control = _CONTROL.search(data, 0, _SAMPLE_BYTES)
    if (at := control.start() if control else data.find(b"\0")) >= 0:
        line = data.count(b"\n", 0, at) + 1
        raise InputError(
            f"{label}, line {line}: a control character ({data[at]:#04x}), so the file is damaged, or is "
            "neither text, a workbook nor Parquet. Save or download it again, as CSV or XLSX."
        )
    return data, notes


def _recode(data: bytes, encoding: str, label: str, section: str) -> bytes:
    try:
        # Latin-1 has a character for the five bytes that cp1252 leaves undefined.
        undefined = encoding == "cp1252" and re.search(rb"[\x81\x8d\x8f\x90\x9d]", data)
        return data.decode("latin-1" if undefined else encoding).encode()
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"{label}, line {line}: the bytes are not {encoding} text. If the file is whole, "
            f"set {section}.encoding or save it as UTF-8."
        ) from None


def _is_utf8(data: bytes) -> bool:
    try:
        return data.isascii() or bool(data.decode())
    except UnicodeDecodeError:
        return False


def _is_mostly_utf8(data: bytes) -> bool:
    """As when rows from a Windows program were added to a UTF-8 file: one name must not become two."""
    text = data.decode(errors="replace")
    stray = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - stray >= stray


def _as_cp1252(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("cp1252", "replace")


def _unmarked_utf16(data: bytes) -> str | None:
    sample = data[:4096]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 4 and min(even, odd) < len(sample) / 40:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _code_page(data: bytes) -> str:
    """Cyrillic words are whole runs of high bytes; western accents stand among ASCII letters."""
    sample = data[:_SAMPLE_BYTES]
    in_runs = sum(map(len, re.findall(rb"[\xc0-\xff]{3,}", sample)))
    among_ascii = len(re.findall(rb"[A-Za-z][\xc0-\xff]|[\xc0-\xff][A-Za-z]", sample))
    return "cp1251" if in_runs > among_ascii else "cp1252"
