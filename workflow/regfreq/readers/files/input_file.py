"""Files on disk and in archives, handed one by one to whatever reads them."""

import re
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import TypeVar

from regfreq.config.paths import frame_at
from regfreq.errors import InputError
from regfreq.readers import limits
from regfreq.readers.files import archive
from regfreq.readers.tables.table import NoSuchTable

_START_BYTES = 4096
_DOCUMENT = re.compile(
    r"(?i)(?:read_?me|licen[cs]e|copying|citation).*"
    r"|.*\.(?:pdf|docx?|rtf|md|html?|xml|json|png|jpe?g|gif|svg|tiff?|py|r|ipynb|shx|dbf|prj|cpg|sb[nx]|qmd)"
)
_NAMES_IN_A_NOTE = 10
Result = TypeVar("Result")


@dataclass(frozen=True)
class InputFile:
    label: str  # as messages name it: flows.csv, or all.zip/flows.csv
    start: bytes
    content: Path | bytes  # bytes if it was unpacked

    @property
    def unpacked_name(self) -> PurePosixPath:
        """Where it would be if every archive were unpacked into a folder of its name."""
        return PurePosixPath(re.sub(r"(?i)\.zip(?=/)|\.gz$", "", self.label))

    def read_bytes(self) -> bytes:
        return self.content if isinstance(self.content, bytes) else self.content.read_bytes()

    @contextmanager
    def on_disk(self) -> Iterator[Path]:
        """For the libraries that want a path."""
        if isinstance(self.content, Path):
            yield self.content
            return
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, self.unpacked_name.name)
            try:
                path.write_bytes(self.content)
            except OSError as error:
                raise InputError(
                    f"{self.label}: cannot be unpacked into {folder} ({error.strerror}). Unpack it first."
                ) from None
            yield path


def first_bytes(path: Path, label: str, section: str) -> bytes:
    """The start of a file that exists, can be read and is not too large."""
    if frame_at(path) is not None:
        return b""
    try:
        if not path.is_file():
            raise InputError(f"{section}: there is no file {path}. Check the name and the folder.")
        limits.refuse_above(limits.FILE_BYTES, path.stat().st_size, "bytes", label, "Split the file.")
        with path.open("rb") as file:
            return file.read(_START_BYTES)
    except OSError as error:
        raise InputError(f"{label}: cannot be opened ({error.strerror}). Check its permissions.") from None


def files_in(path: Path, label: str, section: str) -> Iterator[InputFile]:
    """The file itself, or what is packed in it."""
    start = first_bytes(path, label, section)
    if archive.is_zip_of_files(path, start):
        for name, content in archive.zip_members(path, label):
            yield InputFile(f"{label}/{name}", content[:_START_BYTES], content)
    elif start.startswith(archive.GZIP):
        content = archive.gunzip(path, label)
        yield InputFile(label, content[:_START_BYTES], content)
    else:
        yield InputFile(label, start, path)


def is_document(file: InputFile) -> bool:
    return bool(_DOCUMENT.fullmatch(file.unpacked_name.name))


def read_each(
    files: Iterable[InputFile], label: str, read: Callable[[InputFile], Result]
) -> tuple[list[Result], list[str]]:
    """What `read` makes of the files of `label`, and notes on those that are left out.

    Like the sheets of a workbook, the files of a zip or folder need not all hold the table that is wanted.
    """
    results = []
    left_out = defaultdict(list)
    for file in files:
        if file.label == label:
            return [read(file)], []
        try:
            if is_document(file):
                raise NoSuchTable("by its name, it holds no data")
            results.append(read(file))
        except NoSuchTable as refusal:
            left_out[str(refusal).removeprefix(f"{file.label}: ")].append(file.label)
    notes = [f"left out {_listed(labels)}: {reason}" for reason, labels in left_out.items()]
    if not results:
        causes = notes[:_NAMES_IN_A_NOTE] or ["It is empty. Check the name, or download it again."]
        raise InputError("\n".join([f"{label}: none of its files can be read.", *causes]))
    return results, notes


def _listed(labels: list[str]) -> str:
    more = len(labels) - _NAMES_IN_A_NOTE
    return ", ".join(labels[:_NAMES_IN_A_NOTE]) + (f" and {more} more files" if more > 0 else "")
