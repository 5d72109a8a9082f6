"""The design floods of a batch's studies in one table. It is the batch's last job."""

from collections.abc import Sequence

import pandas as pd

from regfreq.pipeline.jobs.job import Job
from regfreq.storage import files, layout

_DESIGN = {
    "quantile": "design_flood",
    "lower": "design_lower",
    "upper": "design_upper",
    "method": "design_method",
}
_RATIOS = {"quantile": "ratio_to_first", "design_flood": "design_ratio_to_first"}
_COLUMNS = ["study", "region", "quantile", "lower", "upper", "units", "ratio_to_first", "flags"]
_COLUMNS += [*_DESIGN.values(), "design_ratio_to_first"]


def run(job: Job, studies: Sequence[str]) -> None:
    table = compared({name: _floods(job, name) for name in studies})
    files.write(job.folder / layout.COMPARISON, table)
    (job.folder / layout.INCOMPLETE).unlink(missing_ok=True)
    print(f"{len(table)} design floods of {len(studies)} studies")


def compared(studies: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """A ratio is empty where the first study lacks the flood, has it as zero, or is in other units."""
    table = pd.concat([floods.assign(study=name) for name, floods in studies.items()])
    keys, first = _keys(table), table[table["study"] == next(iter(studies))]
    first = first[[*keys, "units", *_RATIOS]]
    table = table.merge(first, "left", [*keys, "units"], suffixes=("", "_first"))
    for column, ratio in _RATIOS.items():
        table[ratio] = table[column] / table[f"{column}_first"].where(table[f"{column}_first"] > 0)
    return table.sort_values(keys, kind="stable", ignore_index=True)[[*keys, *_COLUMNS]]


def _keys(table: pd.DataFrame) -> list[str]:
    return [key for key in ("site_id", "duration", "return_period") if key in table]


def _floods(job: Job, study: str) -> pd.DataFrame:
    floods, design = (
        files.read_table(job.folder / study / name).astype({"return_period": float})
        for name in (layout.QUANTILES, layout.DESIGN_FLOODS)
    )
    floods = floods.merge(design[[*_keys(design), *_DESIGN]].rename(columns=_DESIGN), "left", _keys(design))
    return floods.assign(units=files.read_table(job.folder / study / "tables/account.csv")["units"].iloc[0])
