"""The tables of a study with several durations, from those of each."""

import pandas as pd

_THE_SAME = ("account", "refinement", "suspects", "frozen_regions")
_MOSTLY_THE_SAME = ("notes", "set_aside")


def tidied(tables: dict[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """What holds at every duration is said once, with none."""
    count, tidy = tables["sites"]["duration"].nunique(), {}
    for name, table in tables.items():
        columns = [column for column in table if column != "duration"]
        if name in _THE_SAME:
            tidy[name] = table.loc[table["duration"] == table["duration"].min(), columns]
        elif name in _MOSTLY_THE_SAME:
            everywhere = table.groupby(columns, dropna=False)["duration"].transform("nunique") == count
            once = table.assign(duration=table["duration"].mask(everywhere))
            tidy[name] = once[~everywhere | (table["duration"] == table["duration"].min())]
        else:
            table = table[[columns[0], "duration", *columns[1:]]]
            tidy[name] = table.sort_values([columns[0], "duration"], kind="stable")
    return tidy | {"ddf": ddf(tidy["design_floods"])}


def ddf(design: pd.DataFrame) -> pd.DataFrame:
    table = design.rename(columns={"quantile": "depth"}).assign(
        intensity=60 * design["quantile"] / design["duration"]
    )
    return table[["site_id", "duration", "return_period", "depth", "lower", "upper", "intensity"]]
