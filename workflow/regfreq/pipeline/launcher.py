"""Snakemake, tied to the life of `regfreq run`: `python -m regfreq.pipeline.launcher PIPE OPTIONS`.

If it outlived a killed `regfreq run`, it would hold the results folder against the next one.
"""

import os
import signal
import sys
import threading

from regfreq.pipeline.short_lived import collect_seldom, deferring


def _exit_when_closed(pipe: int) -> None:
    os.read(pipe, 1)
    os._exit(1)


def main() -> None:
    threading.Thread(target=_exit_when_closed, args=[int(sys.argv.pop(1))], daemon=True).start()
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background job starts deaf to it
    sys.argv[0] = "snakemake"
    collect_seldom()
    with deferring("pandas", "numpy"):  # Slurm's plugin imports them, for a report that few ask for
        from snakemake.cli import main as snakemake

    try:
        snakemake(sys.argv[1:])
    finally:  # its scheduler leaves a timer running, for which Python would wait a second
        for thread in threading.enumerate():
            if isinstance(thread, threading.Timer):
                thread.cancel()


if __name__ == "__main__":
    main()
