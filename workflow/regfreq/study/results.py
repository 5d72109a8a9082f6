"""The results of a study, from memory or from a folder."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from html import escape
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from regfreq.config.load import validated
from regfreq.config.schema import Config
from regfreq.errors import InputError
from regfreq.maps.stored import StoredMaps, has_maps, remove_maps
from regfreq.report.view import View
from regfreq.storage import files, layout, provenance, run_state, turns
from regfreq.study.plan import tables_in

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from regfreq.maps.writing import Maps


class _Tables(Mapping[str, pd.DataFrame]):
    """Each is read when first asked for."""

    def __init__(self, names: Sequence[str], view: View) -> None:
        self._names, self._view = names, view

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._names:
            raise KeyError(f"there is no table '{name}'. The tables are: {', '.join(self._names)}")
        return self._view[name].copy()

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


class Results:
    """Tables are data frames, as the files. A plot draws on `ax` or on a new figure, and returns its axes."""

    def __init__(
        self,
        config: Config,
        names: Sequence[str],
        read: Callable[[str], pd.DataFrame],
        maps: "Maps | StoredMaps | None" = None,
    ) -> None:
        self.config, self._view, self._maps = config, View(config, names, read), maps
        self.tables: Mapping[str, pd.DataFrame] = _Tables(names, self._view)

    @property
    def design_floods(self) -> pd.DataFrame:
        return self.tables["design_floods"]

    @property
    def quantiles(self) -> pd.DataFrame:
        return self.tables["quantiles"]

    @property
    def estimates(self) -> pd.DataFrame:
        return self.tables["estimates"]

    def plot_site(self, site_id: str, ax: "Axes | None" = None) -> "Axes":
        """Its floods and its frequency curve by every estimator."""
        return self._plot("site", ax, str(site_id))

    def plot_region(self, region: str, ax: "Axes | None" = None) -> "Axes":
        """Its growth curve and its pooled floods."""
        return self._plot("region", ax, str(region))

    def plot_diagram(self, ax: "Axes | None" = None) -> "Axes":
        """The sites and regions on the L-moment ratio diagram."""
        return self._plot("diagram", ax)

    def plot_map(self, ax: "Axes | None" = None) -> "Axes":
        return self._plot("gauge_map", ax)

    def save(self, folder: str | PathLike) -> None:
        """The tables, maps, figures and report, as a run writes them."""
        from regfreq.report import saving

        folder, tables = Path(folder), {layout.table_file(name): self._view[name] for name in self.tables}
        provenance.refuse_newer_format(folder)
        provenance.refuse_overwriting(self.config, folder)
        with turns.holding(folder):
            if isinstance(self._maps, StoredMaps):
                self._maps.require_unchanged()
            run_state.mark_incomplete(folder)
            (folder / layout.PLAN).unlink(missing_ok=True)  # so that no run takes these files for its own
            saving.remove_earlier(folder, [layout.CHANGES, *tables_in(folder)])
            for name, table in tables.items():
                files.write(folder / name, table)
            self._save_maps(folder)
            saving.write_all(self._view, folder)
            provenance.complete(folder, self.config, list(tables))

    def __repr__(self) -> str:
        return f"{self._counts()}\n{self._headline().to_string(max_rows=10, max_colwidth=50)}"

    def _repr_html_(self) -> str:
        return f"<p>{escape(self._counts())}</p>{self._headline().to_html(max_rows=10)}"

    def _save_maps(self, folder: Path) -> None:
        if isinstance(self._maps, StoredMaps) and self._maps.folder.samefile(folder):
            return
        if self._maps or has_maps(folder):
            remove_maps(folder)
        if self._maps:
            self._maps.write(folder)

    def _counts(self) -> str:
        view, floods = self._view, self._headline()
        sites, asking = view["sites"], floods.index[floods["attention"] != ""].nunique()
        used, regions = sites[sites["status"] == "used"], view["regions"]["region"].nunique()
        return (
            f"{self.config.title}: {used['site_id'].nunique():,} of {sites['site_id'].nunique():,} sites "
            f"used, in {regions:,} regions. Sites that ask for attention: {asking:,}. "
            f"The {view.reference_period:g}-year {self.config.variable}, "
            f"with its {self.config.confidence:.0%} bounds:"
        )

    def _headline(self) -> pd.DataFrame:
        floods = self._view["design_floods"]
        floods = floods[floods["return_period"] == self._view.reference_period].set_index("site_id")
        return floods.filter(
            ["duration", "quantile", "lower", "upper", "method", "index_flood_gev", "attention"]
        )

    def _plot(self, kind: str, axes: "Axes | None", *name: Any) -> "Axes":
        from regfreq.report.figures import single

        return single.plotted(getattr(single, kind), self._view, axes, *name)


def open_results(folder: str | PathLike) -> Results:
    """The results in a folder of any release."""
    folder = Path(folder).absolute()
    provenance.refuse_newer_format(folder)
    record = run_state.read(folder / layout.PROVENANCE)
    if not record or (folder / layout.INCOMPLETE).exists():
        raise InputError(
            f"{folder} holds no completed study. Name a results folder, or in a batch the folder of one "
            "study. If a run was stopped, run it again."
        )
    config = validated(record["configuration"], folder, f"{folder / layout.PROVENANCE}: ")
    tables = {Path(name).stem: files.read_table(folder / name) for name in tables_in(folder)}
    if "design_floods" not in tables:
        tables |= _as_designed_then(tables["estimates"])
    maps = StoredMaps(folder) if config.grid.path else None
    return Results(config, list(tables), tables.__getitem__, maps)  # read now: a later run may replace them


def _as_designed_then(estimates: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """A folder from before the recommended estimate had the index-flood GEV as its design flood."""
    rows = estimates[estimates["method"].isin(["index_flood_gev", "ungauged"])].reset_index(drop=True)
    floods = rows.assign(attention=rows.pop("flags"), chosen_for="", index_flood_gev=rows["quantile"])
    return {"design_floods": floods, "suspects": pd.DataFrame(columns=["site_id", "year", "kind", "detail"])}
