"""Runs one job: `python -m regfreq.pipeline.jobs FUNCTION TASK`, where TASK is JSON from the rule."""

import sys

from regfreq.pipeline.forks.client import forked

if __name__ == "__main__":
    status = forked(sys.argv[1:])
    if status is None:
        from regfreq.pipeline.jobs.execution import execute
        from regfreq.pipeline.short_lived import collect_seldom

        collect_seldom()
        status = execute(*sys.argv[1:])
    sys.exit(status)
