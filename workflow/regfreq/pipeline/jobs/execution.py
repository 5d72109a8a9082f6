"""Does one job in this process, and logs its cost or its error."""

import json
import logging
import resource
import sys
import traceback
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace
from typing import Any, cast

from regfreq.errors import RegfreqError
from regfreq.storage import run_state, turns


def _run(function: str, task: dict[str, Any]) -> None:
    from regfreq.config.schema import Config
    from regfreq.pipeline.jobs.job import Job
    from regfreq.study.plan import imported

    # A job sees only the settings that its rule declares, so none can change without a rerun.
    whole = Config.model_validate({"records": {"path": "."}} | task["settings"])
    declared = SimpleNamespace(**{key: getattr(whole, key) for key in task["settings"]})
    job = Job(Path(task["folder"]), cast(Config, declared), task["code"], task["batch"], task["batches"])
    imported(f"pipeline.{function}")(job, **task["extra"])
    if task["files"]:
        run_state.require_unchanged_inputs()


def _cost() -> str:
    usage = resource.getrusage(resource.RUSAGE_SELF)
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return f"cost: {usage.ru_utime + usage.ru_stime:.1f} s of processor time, {peak / 1e6:.0f} MB at most"


def execute(function: str, task: str) -> int:
    """Standard output is the rule's log. An error goes there, and to the terminal as well."""
    try:
        logging.getLogger("regfreq").addHandler(logging.StreamHandler(sys.stdout))
        logging.getLogger("regfreq").setLevel(logging.INFO)
        with turns.working_while_current():
            run_state.patiently(lambda: _run(function, json.loads(task)))
        print(_cost(), flush=True)
    except (RegfreqError, OSError) as error:
        message = f"error: {error}"
    except Exception:
        message = f"error: a job failed, which is a fault of regfreq:\n{traceback.format_exc()}"
    else:
        return 0
    print(message, file=sys.stderr, flush=True)
    with suppress(OSError):  # the disk may be full
        print(message, flush=True)
    return 1
