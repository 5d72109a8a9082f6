"""Runs one stage: `python -m regfreq.stages STAGE TASK`, where TASK is the JSON that the rule declares."""

import json
import resource
import sys
import traceback
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, cast

from regfreq.errors import RegfreqError
from regfreq.pipeline.short_lived import collect_seldom
from regfreq.stages import run_state, turns

if TYPE_CHECKING:
    from regfreq.stages.job import Job


def job_of(task: dict[str, Any]) -> "Job":
    from regfreq.config.schema import Config
    from regfreq.stages.job import Job

    # A stage sees only the settings that its rule declares, so none can change without a rerun.
    whole = Config.model_validate({"records": {"path": "."}} | task["settings"])
    declared = SimpleNamespace(**{key: getattr(whole, key) for key in task["settings"]})
    return Job(Path(task["folder"]), cast(Config, declared), task["code"], task["batch"], task["batches"])


def _cost() -> str:
    usage = resource.getrusage(resource.RUSAGE_SELF)
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return f"cost: {usage.ru_utime + usage.ru_stime:.1f} s of processor time, {peak / 1e6:.0f} MB at most"


def main(stage: str, task: str) -> int:
    """Standard output is the rule's log. An error goes there, and to the terminal as well."""
    try:
        turns.work_while_current()
        declared = json.loads(task)
        import_module(f"regfreq.stages.{stage}").run(job_of(declared), **declared.get("extra", {}))
        if declared.get("files"):
            run_state.require_unchanged_inputs()
        print(_cost(), flush=True)
    except (RegfreqError, OSError) as error:
        message = f"error: {error}"
    except Exception:
        message = f"error: the stage '{stage}' failed, which is a fault of regfreq:\n{traceback.format_exc()}"
    else:
        return 0
    print(message, file=sys.stderr)
    with suppress(OSError):  # the disk may be full
        print(message, flush=True)
    return 1


if __name__ == "__main__":
    collect_seldom()
    sys.exit(main(*sys.argv[1:]))
