"""The whole configuration of one study."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field, field_validator

from regfreq.config import analysis
from regfreq.config.execution import ExecutionSettings
from regfreq.config.inputs import RecordsSettings, SitesSettings
from regfreq.config.outputs import ReportSettings
from regfreq.config.section import Section

if TYPE_CHECKING:
    Family = str
else:  # by the names of their modules, since importing them would slow every start
    _MODULES = (Path(__file__).parents[1] / "distributions/families").glob("[a-z]*.py")
    Family = Literal[tuple(sorted(module.stem for module in _MODULES))]


class Config(Section):
    title: str = Field("Regional frequency analysis", description="Heads the report.")
    simulated: bool = Field(False, description="Label the report and the figures as simulated data.")
    records: RecordsSettings
    sites: SitesSettings = SitesSettings.model_validate({})
    historical: analysis.HistoricalSettings = analysis.HistoricalSettings.model_validate({})
    screening: analysis.ScreeningSettings = analysis.ScreeningSettings.model_validate({})
    lmoments: analysis.LMomentSettings = analysis.LMomentSettings.model_validate({})
    regions: analysis.RegionSettings = analysis.RegionSettings.model_validate({})
    pooling: analysis.PoolingSettings = analysis.PoolingSettings.model_validate({})
    tests: analysis.RegionTestSettings = analysis.RegionTestSettings.model_validate({})
    distribution: Literal["auto"] | Family = Field(
        "auto", description="The family of `index_flood_selected`; `auto` chooses by Z in each region."
    )
    index_flood: Literal["mean", "median"] = Field("mean", description="What scales a site's growth curve.")
    return_periods: list[Annotated[float, Field(gt=1, le=1e6)]] = Field(
        [2, 5, 10, 20, 50, 100, 200, 500, 1000], min_length=1, validate_default=True, description="In years."
    )
    confidence: float = Field(0.90, ge=0.5, le=0.99, description="Probability between lower and upper bound.")
    bounds: analysis.BoundsSettings = analysis.BoundsSettings.model_validate({})
    ungauged: analysis.UngaugedSettings = analysis.UngaugedSettings.model_validate({})
    validation: analysis.ValidationSettings = analysis.ValidationSettings.model_validate({})
    report: ReportSettings = ReportSettings.model_validate({})
    execution: ExecutionSettings = ExecutionSettings.model_validate({})
    seed: int = Field(1, ge=0, description="Fixes every simulation.")

    @field_validator("return_periods")
    @classmethod
    def _ascending(cls, periods: list[float]) -> list[float]:
        return sorted(set(periods))
