"""The design floods of a batch's studies in one table. It is the batch's last job."""

from collections.abc import Sequence

import pandas as pd

from regfreq.pipeline.jobs.job import Job
from regfreq.storage import files, layout

_KEYS = ["site_id", "return_period"]
_COLUMNS = [*_KEYS, "study", "region", "quantile", "lower", "upper", "units", "ratio_to_first", "flags"]


def run(job: Job, studies: Sequence[str]) -> None:
    table = compared({name: _floods(job, name) for name in studies})
    files.write(job.folder / layout.COMPARISON, table)
    (job.folder / layout.INCOMPLETE).unlink(missing_ok=True)
    print(f"{len(table)} design floods of {len(studies)} studies")


def compared(studies: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """The ratio is empty where the first study lacks the flood, has it as zero, or is in other units."""
    first = next(iter(studies.values())).set_index([*_KEYS, "units"])["quantile"].rename("first")
    table = pd.concat([floods.assign(study=name) for name, floods in studies.items()])
    table = table.join(first.where(first > 0), on=[*_KEYS, "units"])
    table["ratio_to_first"] = table["quantile"] / table["first"]
    return table.sort_values(_KEYS, kind="stable", ignore_index=True)[_COLUMNS]


def _floods(job: Job, study: str) -> pd.DataFrame:
    floods = files.read_table(job.folder / study / layout.QUANTILES).astype({"return_period": float})
    return floods.assign(units=files.read_table(job.folder / study / "tables/account.csv")["units"].iloc[0])
