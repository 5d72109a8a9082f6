"""Turns what Snakemake prints into progress, a log and, if it fails, the cause."""

import errno
import os
import re
import sys
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Self, TextIO

from regfreq.storage import layout

if TYPE_CHECKING:
    from rich.progress import Progress

_TOTAL = re.compile(r"total\s+(\d+)$")
_STARTED = re.compile(r"(?:local)?rule (\w+):$")
_FINISHED = re.compile(r"Finished jobid: \d+ \(Rule: (\w+)\)")
_FAILED = re.compile(r"^Error in rule (\w+):\n(?:[ \t].*\n|\n)*? +log: (.*) \(check log", re.MULTILINE)
_DISK_FULL = [os.strerror(number) for number in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)]
_TARGETS = {"all", "validation"}
_LAST_LINES = 12


class Transcript:
    def __init__(self, results: Path) -> None:
        self.results, self.log = results, results / layout.SNAKEMAKE_LOG
        self.lines: list[str] = []
        self.running: list[str] = []
        self.done = self.total = 0
        self._file: TextIO | None = None
        self._bar: Progress | None = None
        self._open = ExitStack()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(OSError):
            self._open.close()

    @property
    def began(self) -> bool:
        """Whether Snakemake holds the folder, and has found work to do."""
        return self.total > 0 or bool(self.running) or self.done > 0

    def add(self, line: str) -> None:
        self.lines.append(line)
        self._write(line)
        if (total := _TOTAL.match(line)) and not self.began:
            self._begin(int(total[1]) - sum(line.split(" ")[0] in _TARGETS for line in self.lines))
        elif (started := _STARTED.match(line)) and started[1] not in _TARGETS:
            self.running.append(started[1])
            self._show()
        elif (finished := _FINISHED.match(line)) and finished[1] in self.running:
            self.running.remove(finished[1])
            self.done += 1
            self._show(finished[1])

    def failure(self, status: int) -> str:
        said = "".join(self.lines)
        failed = dict.fromkeys(_FAILED.findall(said))
        if full := next((cause for cause in _DISK_FULL if cause in said), None):
            return f"cannot write to {self.results}: {full}. Make room, then run the same command again."
        logs = [self.results / log for _, listed in failed for log in listed.split(", ", 1)]
        causes = [self._study_of(log) + cause for log in logs if (cause := _error_in(log))]
        causes = causes or re.findall(r"^error: (.*)", said, re.MULTILINE)
        if causes:
            return causes[0]
        if refusal := re.search(r"SLURM sbatch failed. The error message was '(.*?)'\.\n", said, re.DOTALL):
            return f"Slurm refused a job: {refusal[1]}\nSee {self.log}."
        if failed:
            return (
                f"the stage '{next(iter(failed))[0]}' ended without a message. It may have been killed for "
                f"lack of memory or time. See {self.log} and {logs[-1]}."
            )
        if status < 0:
            return f"Snakemake was killed by signal {-status}. Run the same command again."
        usage = re.search(r"^snakemake: error: .*", said, re.MULTILINE)
        after_banner = said.rpartition("Building DAG of jobs...")[2].strip().splitlines()
        ending = usage[0] if usage else "\n".join(after_banner[-_LAST_LINES:])
        return f"Snakemake stopped:\n{ending}"

    def _study_of(self, log: Path) -> str:
        in_a_study = log.parent.name == "logs" and log.parents[1] != self.results
        return f"study '{log.parents[1].name}': " if in_a_study else ""

    def _begin(self, total: int) -> None:
        self.total = total
        # Not sooner: a refused run must leave alone the log of the run that holds the folder.
        with suppress(OSError):
            self.log.parent.mkdir(exist_ok=True)
            self._file = self._open.enter_context(self.log.open("w", buffering=1, encoding="utf-8"))
        self._write("".join(self.lines))
        if sys.stderr.isatty():
            self._bar = self._open.enter_context(_progress_bar(total))

    def _write(self, text: str) -> None:
        if self._file:
            with suppress(OSError):  # the jobs report a full disk
                self._file.write(text)

    def _show(self, finished: str = "") -> None:
        if self._bar:
            names = ", ".join(dict.fromkeys(self.running))
            self._bar.update(self._bar.task_ids[0], completed=self.done, description=names)
        elif finished:
            print(f"[{self.done}/{self.total}] {finished}", file=sys.stderr, flush=True)


def _progress_bar(total: int) -> "Progress":
    from rich import progress
    from rich.console import Console

    columns = [progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn()]
    bar = progress.Progress(
        *columns, "{task.description}", console=Console(stderr=True), transient=True, refresh_per_second=2
    )
    bar.add_task("", total=total)
    return bar


def _error_in(log: Path) -> str:
    """A rule's log ends with its error. In a Slurm job's log, Snakemake goes on after that line."""
    flags = re.MULTILINE if "slurm_logs" in log.parts else re.MULTILINE | re.DOTALL
    with suppress(OSError):
        if found := re.search(r"^error: (.*)", log.read_text("utf-8", "replace"), flags):
            return found[1].strip()
    return ""
