"""What the server loads ahead of the jobs. A module that is missing here costs only time."""

from collections.abc import Iterator

_FIRST = """
numpy pandas regfreq.pipeline.jobs.job pyarrow.parquet pyarrow.dataset
pandas.core.arrays.arrow.extension_types
"""
_LAST = """
regfreq.pipeline.changes regfreq.pipeline.jobs.complete matplotlib matplotlib.figure
matplotlib.backends.backend_svg
regfreq.report.figures.canvas regfreq.report.figures.gauge_map regfreq.report.figures.region
regfreq.report.figures.site regfreq.report.figures.study regfreq.report.page regfreq.report.workbook
regfreq.report.geopackage
"""


def wanted_modules() -> Iterator[str]:
    """In the order in which a study needs them."""
    yield from _FIRST.split()
    from regfreq.estimators.registry import registered
    from regfreq.study.plan import steps

    estimators = [f"estimators.{one.function}" for one in registered("study").values()]
    for function in [*(step.function for step in steps()), *estimators]:
        yield f"regfreq.{function.partition(':')[0]}"
    yield from _LAST.split()
