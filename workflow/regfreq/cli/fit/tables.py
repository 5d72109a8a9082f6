"""The tables of `regfreq fit`. Each public method of `Analysis` makes the table of its name."""

import sys
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from rich.console import Console
from rich.progress import track

from regfreq import diagnostics
from regfreq.cli.fit.request import History, Request
from regfreq.diagnostics.comparison import CRITERIA, ESTIMATOR
from regfreq.diagnostics.sensitivity import SMALLEST_SAMPLE
from regfreq.distributions import Distribution
from regfreq.errors import FitError
from regfreq.gauges.correlation import cross_correlation, lag1_correlation
from regfreq.history.likelihood import index_flood_with_history, plotting_positions
from regfreq.lmoments import Array, lmoments, pwms

FIT = ["site_id", *ESTIMATOR]
SHORT_RECORD = 10
TRANSFORMS = ("normal_scores", "log")
PEARSON = ["mean", "std", "cv", "cs", "cs_over_cv", "shape", "scale", "bound"]


@dataclass
class Analysis:
    maxima: pd.DataFrame
    request: Request
    history: History

    def lmoments(self) -> pd.DataFrame:
        names, rows = ["l1", "l2", *(f"t{order}" for order in range(3, self.request.nmom + 1))], []
        for site, x in self._samples.items():
            for trim in self.request.trims:
                count = min(self.request.nmom, x.size - sum(trim))
                found = dict(zip(names, lmoments(x, count, trim), strict=False)) if count > 0 else {}
                rows.append({"site_id": site, "trim": f"{trim[0]},{trim[1]}", "n": x.size} | found)
        table = pd.DataFrame(rows, columns=["site_id", "trim", "n", *names])
        table.insert(5, "t", table["l2"] / table["l1"].where(table["l1"] > 0))
        return table

    def pwms(self) -> pd.DataFrame:
        names = [f"b{order}" for order in range(self.request.nmom)]
        rows = [
            {"site_id": site, "estimator": estimator}
            | dict(zip(names, pwms(x, min(len(names), x.size), by_position), strict=False))
            for site, x in self._samples.items()
            for estimator, by_position in (("unbiased", False), ("plotting_position", True))
        ]
        return pd.DataFrame(rows, columns=["site_id", "estimator", *names])

    def quantiles(self) -> pd.DataFrame:
        rows = [{} if pd.isna(fitted) else self._quantiles(fitted) for fitted in self._fits["distribution"]]
        values = pd.DataFrame(rows, columns=self._quantile_names, dtype=float)
        return pd.concat([self._fits[[*FIT, "status"]], values, self._fits["reason"]], axis=1)

    def parameters(self) -> pd.DataFrame:
        rows = []
        for key, fitted in self._fitted():
            for number, solution in enumerate((fitted, *getattr(fitted, "alternatives", ())), 1):
                lower, upper = solution.support
                text = " ".join(f"{name}={value:.10g}" for name, value in solution.params.items())
                rows.append([*key.values(), number, lower, upper, _tau5(solution, key["trim"]), text])
        return pd.DataFrame(
            rows, columns=[*FIT, "solution", "lower_bound", "upper_bound", "t5", "parameters"]
        )

    def criteria(self) -> pd.DataFrame:
        return self._fits[[*FIT, "status", *CRITERIA]]

    def pearson(self) -> pd.DataFrame:
        rows = [
            key | asdict(diagnostics.pearson_summary(fitted))
            for key, fitted in self._fitted()
            if fitted.name == "pe3"
        ]
        return pd.DataFrame(rows, columns=[*FIT, *PEARSON])

    def warnings(self) -> pd.DataFrame:
        rows = [
            {"site_id": site, "code": "short_record", "message": f"only {x.size} years: no fit is reliable"}
            for site, x in self._samples.items()
            if x.size < SHORT_RECORD
        ]
        for key, fitted in self._fitted():
            found = diagnostics.bound_warnings(fitted, self._samples[key["site_id"]])
            rows += [key | asdict(warning) for warning in found]
        return pd.DataFrame(rows, columns=[*FIT, "code", "message"])

    def network(self) -> pd.DataFrame:
        return diagnostics.network_comparison(self._fits)

    def largest(self) -> pd.DataFrame:
        return self._sensitivity(diagnostics.without_largest)

    def subsampling(self) -> pd.DataFrame:
        return self._sensitivity(lambda x: diagnostics.subsampling(x, seed=self.request.seed))

    def risk(self) -> pd.DataFrame:
        periods, years, count = self.request.return_periods, self.request.design_life, self.request.at_least
        return pd.DataFrame(
            {
                "return_period": periods,
                "design_life": years,
                "at_least": count,
                "risk": diagnostics.exceedance_risk(periods, years, count),
                "poisson_risk": diagnostics.exceedance_risk(periods, years, count, model="poisson"),
                "mean_wait": diagnostics.mean_waiting_time(periods, count),
                "median_wait": diagnostics.waiting_time(periods, 0.5, count),
            }
        )

    def lag1(self) -> pd.DataFrame:
        rows = [
            [site, *(lag1_correlation(record["year"], record["value"], method) for method in TRANSFORMS)]
            for site, record in self.maxima.groupby("site_id")
        ]
        return pd.DataFrame(rows, columns=["site_id", *TRANSFORMS])

    def correlation(self) -> pd.DataFrame:
        matrix = self.maxima.pivot(index="year", columns="site_id", values="value")
        pairs, present = np.triu_indices(matrix.shape[1], 1), matrix.notna().to_numpy(float)
        table = {"site_id": matrix.columns[pairs[0]], "other_site": matrix.columns[pairs[1]]}
        table["common_years"] = (present.T @ present)[pairs].astype(int)
        return pd.DataFrame(
            table | {method: cross_correlation(matrix, method)[pairs] for method in TRANSFORMS}
        )

    def positions(self) -> pd.DataFrame:
        history, parts = self.history, []
        for site, record in self.maxima.groupby("site_id"):
            gauged, old = plotting_positions(
                record["value"], history.floods, history.threshold, history.years
            )
            part = {
                "site_id": site,
                "record": ["gauged"] * gauged.size + ["historical"] * old.size,
                "year": pd.array([*record["year"], *[None] * old.size], dtype="Int64"),
                "value": [*record["value"], *history.floods],
                "probability": np.concatenate([gauged, old]),
            }
            parts.append(pd.DataFrame(part).sort_values("probability", ascending=False))
        table = pd.concat(parts, ignore_index=True)
        return table.assign(return_period=1 / (1 - table["probability"]))

    def index_flood(self) -> pd.DataFrame:
        growth, rows = self.request.growth, []
        assert growth is not None
        estimators = {"mean": None, "likelihood": History()}
        if self.history.years:
            estimators["likelihood_with_history"] = self.history
        for site, x in self._samples.items():
            for estimator, history in estimators.items():
                row: dict[str, object] = {"site_id": site, "estimator": estimator}
                try:
                    index = _index_flood(growth, x, history)
                except FitError as error:
                    rows.append(row | {"status": "failed", "reason": str(error)})
                else:
                    found = {"status": "ok", "index_flood": index, "reason": growth.note}
                    rows.append(row | found | self._quantiles(growth, index))
        columns = ["site_id", "estimator", "status", "index_flood", *self._quantile_names, "reason"]
        return pd.DataFrame(rows, columns=columns)

    @cached_property
    def _samples(self) -> dict[str, Array]:
        return {str(site): values.to_numpy(float) for site, values in self.maxima.groupby("site_id")["value"]}

    @cached_property
    def _fits(self) -> pd.DataFrame:
        request, quiet = self.request, not sys.stderr.isatty()
        sites = track(
            self._samples.items(), "Fitting", console=Console(stderr=True), transient=True, disable=quiet
        )
        parts = [
            diagnostics.compare_fits(x, request.families, request.methods, request.trims).assign(site_id=site)
            for site, x in sites
        ]
        return pd.concat(parts, ignore_index=True)

    def _fitted(self) -> Iterator[tuple[dict[str, Any], Distribution]]:
        fits = self._fits[self._fits["status"] == "ok"]
        return zip(fits[FIT].to_dict("records"), fits["distribution"], strict=True)

    @property
    def _quantile_names(self) -> list[str]:
        return [f"q{period:.10g}" for period in self.request.return_periods]

    def _quantiles(self, fitted: Distribution, factor: float = 1.0) -> dict[str, float]:
        values = factor * fitted.ppf(1 - 1 / np.array(self.request.return_periods))
        return dict(zip(self._quantile_names, values, strict=True))

    def _sensitivity(self, table_of: Callable[[Array], pd.DataFrame]) -> pd.DataFrame:
        too_short = pd.DataFrame({"reason": [f"needs more than {SMALLEST_SAMPLE} years"]})
        parts = {
            site: table_of(x) if x.size > SMALLEST_SAMPLE else too_short for site, x in self._samples.items()
        }
        return pd.concat(parts, names=["site_id"]).reset_index("site_id")


def by_duration(
    maxima: pd.DataFrame, tables_of: Callable[[pd.DataFrame], dict[str, pd.DataFrame]]
) -> dict[str, pd.DataFrame]:
    """Each duration is analysed on its own, and the tables gain the column `duration`."""
    if "duration" not in maxima:
        return tables_of(maxima)
    parts = {duration: tables_of(part) for duration, part in maxima.groupby("duration")}
    tables = next(iter(parts.values())).copy()
    for name in [name for name in tables if name != "risk"]:  # risk does not depend on the record
        filled = {duration: part[name] for duration, part in parts.items() if len(part[name])}
        table = pd.concat(filled or {0: tables[name]}, names=["duration"]).reset_index("duration")
        if "site_id" in table:
            table.insert(0, "site_id", table.pop("site_id"))
            table = table.sort_values("site_id", kind="stable")
        tables[name] = table.reset_index(drop=True)
    return tables


def _index_flood(growth: Distribution, x: Array, history: History | None) -> float:
    """The sample mean where `history` is None."""
    if x.min() < 0 or x.max() == 0:
        raise FitError("an index flood needs floods that are positive, or zero in some years")
    if history is None:
        return float(x.mean())
    return index_flood_with_history(growth, x, history.floods, history.threshold, history.years)


def _tau5(fitted: Distribution, trim: str) -> float:
    left, right = map(int, trim.split(","))
    try:
        return float(fitted.lmoments(5, (left, right))[4])
    except FitError:  # a fit by another method may have no mean
        return np.nan
