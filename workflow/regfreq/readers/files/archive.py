"""The content of gzip and zip files, unpacked in memory and up to a limit."""

import gzip
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from regfreq.errors import InputError
from regfreq.readers import limits

UNPACKED_BYTES = 1_000_000_000  # of all the members of one archive
GZIP, ZIP = b"\x1f\x8b", (b"PK\x03\x04", b"PK\x05\x06")
_OTHER_PACKINGS = {
    "a tar archive": rb"(?s).{257}ustar(?:\0|  \0)",
    "packed with bzip2": rb"BZh[1-9]1AY&SY",
    "packed with xz": rb"\xfd7zXZ",
    "packed with Zstandard": rb"\x28\xb5\x2f\xfd",
    "a 7z archive": rb"7z\xbc\xaf",
    "a RAR archive": rb"Rar!\x1a",
}
_WORKBOOK_PARTS = {"[Content_Types].xml", "mimetype"}
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_REMEDY = "Unpack it, and name only the files of the study."
_BLOCK_BYTES = 1 << 20


def refuse_other_packings(start: bytes, label: str) -> None:
    for packing, mark in _OTHER_PACKINGS.items():
        if re.match(mark, start):
            raise InputError(f"{label}: the file is {packing}. Unpack it; only gzip and zip are read.")


def is_zip_of_files(path: Path, start: bytes) -> bool:
    """A workbook is a zip too."""
    if not start.startswith(ZIP) or has_workbook_name(path.name):
        return False
    try:
        with zipfile.ZipFile(path) as archive:
            return _WORKBOOK_PARTS.isdisjoint(archive.namelist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
        return path.suffix.lower() == ".zip"  # whichever reader its name points to says what is wrong


def has_workbook_name(name: str) -> bool:
    return name.lower().endswith(_WORKBOOK_SUFFIXES)


def gunzip(path: Path, label: str) -> bytes:
    """A gzip file states its size only modulo 4 GB, so a first pass counts the bytes and keeps none."""
    with _unpacking(label), gzip.open(path) as file:
        size = 0
        while block := file.read(_BLOCK_BYTES):
            size += len(block)
            if size > UNPACKED_BYTES:
                raise InputError(
                    f"{label}: its size when unpacked is above the limit of {UNPACKED_BYTES:,} bytes. "
                    "Unpack it, and split the file."
                )
        file.seek(0)
        return file.read(size)


def zip_members(path: Path, label: str) -> Iterator[tuple[str, bytes]]:
    """The name and content of one file after another, by name, without those that systems hide."""
    with _unpacking(label), zipfile.ZipFile(path) as archive:
        members = [member for member in archive.infolist() if not member.is_dir()]
        size = sum(member.file_size for member in members)
        limits.refuse_above(UNPACKED_BYTES, size, "bytes when unpacked", label, _REMEDY)
        names = [member.filename.replace("\\", "/") for member in members]
        if len(set(names)) < len(names):
            raise InputError(f"{label}: several of its files have the same name. {_REMEDY}")
        for name, member in sorted(zip(names, members, strict=True)):
            if not is_hidden(name):
                yield name, _content(archive, member, label)


def is_hidden(name: str) -> bool:
    """Such as the copies that macOS packs beside each file, and the lock file of an open workbook."""
    return bool(re.search(r"(?:^|/)(?:__MACOSX/|\.[^./]|~\$|Thumbs\.db$|desktop\.ini$)", name))


def _content(archive: zipfile.ZipFile, member: zipfile.ZipInfo, label: str) -> bytes:
    if member.flag_bits & 1:
        raise InputError(f"{label}: the archive has a password. {_REMEDY}")
    # With the other methods, Python unpacks more than it is asked for, and the stated size is no bound.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(f"{label}: {member.filename} is not packed by the usual method, Deflate. {_REMEDY}")
    with archive.open(member) as file:
        return file.read(member.file_size + 1)


@contextmanager
def _unpacking(label: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError) as error:
        raise InputError(
            f"{label}: cannot be unpacked ({error}), so it is damaged or cut short. Download it again."
        ) from None
