"""Settings of the statistical stages."""

from typing import Annotated, Literal

from pydantic import Field, model_validator

from regfreq.config.inputs import SitesSettings
from regfreq.config.section import ConfigPath, Section

Trimmed = Annotated[int, Field(ge=0, le=10)]
_MOST = 1_000_000_000  # of a count that costs nothing: beyond any network, and within whole-number arithmetic
_HEAVIEST = 1e6  # a weight that leaves the other features no say


class ScreeningSettings(Section):
    min_years: int = Field(10, ge=5, le=_MOST, description="Sites with a shorter record are left out.")
    trend: Literal["flag", "exclude", "detrend"] = Field(
        "flag", description="What happens to a site with a trend. `detrend` scales it to its last year."
    )
    false_discovery_rate: float = Field(
        0.05, gt=0, lt=1, description="Expected share of false alarms among the sites flagged for a trend."
    )
    exclude: list[str] = Field([], description="Ids of sites to leave out.")


class LMomentSettings(Section):
    trim: tuple[Trimmed, Trimmed] = Field(
        (0, 0), description="Trimming, left and right: `[1, 1]` is TL-moments, `[2, 0]` LH level 2."
    )
    pwm: Literal["unbiased", "plotting_position"] = Field(
        "unbiased", description="Unbiased PWMs, or the plotting position (i - 0.35)/n."
    )
    zero_flows: Literal["mixed", "plain"] = Field(
        "mixed", description="`mixed` gives years of zero flow their own probability; `plain` fits them too."
    )

    @model_validator(mode="after")
    def _one_estimator(self) -> "LMomentSettings":
        if self.pwm != "unbiased" and any(self.trim):
            raise ValueError("trimmed L-moments are always unbiased: remove either 'pwm' or 'trim'")
        return self


class RegionSettings(Section):
    method: Literal["cluster", "column", "polygons", "single", "influence"] = Field(
        "cluster", description="How sites are grouped."
    )
    features: list[str] | None = Field(
        None,
        min_length=1,
        description="Columns of the site table, plain or as `log(name)` or `sqrt(name)`. `lon` and `lat` "
        "together stand for position. Unset: position, and `log(area)` if there is such a column.",
    )
    feature_weights: dict[str, Annotated[float, Field(gt=0, le=_HEAVIEST)]] = Field(
        {}, description="Multiplies a standardized feature in distances; the key `position` weighs position."
    )
    seasonality: float = Field(
        0, ge=0, le=_HEAVIEST, description="Weight of flood seasonality in distances; needs dates."
    )
    count: int | None = Field(
        None, ge=1, le=_MOST, description="Number of clusters. Unset: from `target_size`."
    )
    target_size: int = Field(20, ge=2, le=_MOST, description="Sites per cluster to aim for.")
    min_size: int = Field(5, ge=2, le=_MOST, description="A smaller region joins its nearest neighbour.")
    column: str | None = Field(
        None, description="The region's name: a column of the site table, or of the polygons."
    )
    polygons: ConfigPath | None = Field(None, description="A vector file with a polygon for each region.")
    station_years: int = Field(500, ge=20, le=_MOST, description="Size of a pooling group, for `influence`.")
    refine: bool = Field(False, description="Move, set aside, split and merge to lower H; for `cluster`.")
    pin: dict[str, str] = Field({}, description="Site id to region: overrides where the site would go.")
    freeze: bool | ConfigPath = Field(
        False,
        description="Keep the regions of an earlier run and place new gauges into them: its results "
        "folder, a CSV of `site_id, region`, or `true` for the last run into this folder.",
    )

    @model_validator(mode="after")
    def _method_has_what_it_needs(self) -> "RegionSettings":
        if self.method == "column" and not self.column:
            raise ValueError("method 'column' needs 'column', the site table's column of region names")
        if self.method == "polygons" and not self.polygons:
            raise ValueError("method 'polygons' needs 'polygons', the path of a vector file")
        if self.refine and (self.method != "cluster" or self.freeze):
            raise ValueError("'refine' works on method 'cluster' without 'freeze': remove one of them")
        if self.method == "influence" and (self.pin or self.freeze):
            raise ValueError("method 'influence' has no fixed regions: remove 'pin' and 'freeze'")
        return self


class PoolingSettings(Section):
    weights: Literal["record_length", "equal", "capped"] = Field(
        "record_length", description="Weights of sites in regional averages; `capped` is nK/(n + K)."
    )
    cap: float = Field(25, gt=0, le=_MOST, description="K of the capped weights.")


class RegionTestSettings(Section):
    nsim: int = Field(5000, ge=100, le=10_000_000, description="Simulated regions behind H and Z.")
    discordant: Literal["flag", "exclude"] = Field("flag", description="What happens to a discordant site.")


class BoundsSettings(Section):
    nsim: int = Field(2000, ge=100, le=1_000_000, description="Simulated regions behind the error bounds.")
    correlation: Literal["normal_scores", "log"] | Annotated[float, Field(ge=0, lt=1)] = Field(
        "normal_scores", description="How to estimate correlation between sites, or its value for all pairs."
    )


class HistoricalSettings(Section):
    path: ConfigPath | None = Field(
        None,
        description="A table of `site_id, year, value` and optionally `threshold, start_year, end_year`.",
    )
    use_coded_peaks: bool = Field(
        False,
        description="Let USGS code 7 peaks enter the index flood, with an assumed period and threshold.",
    )


class UngaugedSettings(SitesSettings):
    features: list[str] | None = Field(
        None, min_length=1, description="Predictors of the index flood. Unset: `regions.features`."
    )


class ValidationSettings(Section):
    enabled: bool = Field(False, description="Score the estimators on held-out years in every run.")
    splits: int = Field(20, ge=2, le=10_000, description="Random halvings of the years.")
    return_period: float = Field(100, gt=1, le=1e6, description="The flood that is scored.")
