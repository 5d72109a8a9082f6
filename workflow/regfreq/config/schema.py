"""The whole configuration of one study."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, get_args

from pydantic import Field, field_validator

from regfreq.config import analysis
from regfreq.config.bulletin_17c import Bulletin17cSettings
from regfreq.config.change import ChangeSettings
from regfreq.config.design import DesignSettings
from regfreq.config.execution import ExecutionSettings
from regfreq.config.grid import GridSettings
from regfreq.config.inputs import RecordsSettings, SitesSettings
from regfreq.config.outputs import ReportSettings
from regfreq.config.section import Section
from regfreq.config.threshold import ThresholdSettings

if TYPE_CHECKING:
    Choice = str
else:  # the families by the names of their modules, since importing them would slow every start
    _MODULES = (Path(__file__).parents[1] / "distributions/families").glob("[a-z]*.py")
    Choice = Literal[("auto", *sorted(module.stem for module in _MODULES))]


class Config(Section):
    title: str = Field("Regional frequency analysis", description="Heads the report.")
    simulated: bool = Field(False, description="Label the report and the figures as simulated data.")
    variable: str = Field(
        "flood",
        pattern=r"^\S.{0,39}$",
        description="`flood`, `rainfall` or any other word: what the outputs call the values.",
    )
    records: RecordsSettings
    sites: SitesSettings = SitesSettings.model_validate({})
    historical: analysis.HistoricalSettings = analysis.HistoricalSettings.model_validate({})
    screening: analysis.ScreeningSettings = analysis.ScreeningSettings.model_validate({})
    lmoments: analysis.LMomentSettings = analysis.LMomentSettings.model_validate({})
    regions: analysis.RegionSettings = analysis.RegionSettings.model_validate({})
    pooling: analysis.PoolingSettings = analysis.PoolingSettings.model_validate({})
    tests: analysis.RegionTestSettings = analysis.RegionTestSettings.model_validate({})
    distribution: Choice | dict[str, Choice] = Field(
        "auto",
        description="The family of `recommended` and `index_flood_selected`, or one for each region, as in "
        "`{R01: glo, default: auto}`. `auto` lets the data decide.",
    )
    index_flood: Literal["mean", "median"] = Field("mean", description="What scales a site's growth curve.")
    return_periods: list[Annotated[float, Field(gt=1, le=1e6)]] = Field(
        [2, 5, 10, 20, 50, 100, 200, 500, 1000],
        min_length=1,
        max_length=1000,
        validate_default=True,
        description="In years.",
    )
    confidence: float = Field(0.90, ge=0.5, le=0.99, description="Probability between lower and upper bound.")
    bounds: analysis.BoundsSettings = analysis.BoundsSettings.model_validate({})
    ungauged: analysis.UngaugedSettings = analysis.UngaugedSettings.model_validate({})
    design: DesignSettings = DesignSettings.model_validate({})
    change: ChangeSettings = ChangeSettings.model_validate({})
    threshold: ThresholdSettings = ThresholdSettings.model_validate({})
    bulletin_17c: Bulletin17cSettings = Bulletin17cSettings.model_validate({})
    grid: GridSettings = GridSettings.model_validate({})
    validation: analysis.ValidationSettings = analysis.ValidationSettings.model_validate({})
    report: ReportSettings = ReportSettings.model_validate({})
    execution: ExecutionSettings = ExecutionSettings.model_validate({})
    seed: int = Field(1, ge=0, description="Fixes every simulation.")

    @field_validator("distribution", mode="before")
    @classmethod
    def _known_families(cls, given: Any) -> Any:
        for name in given.values() if isinstance(given, dict) else [given]:
            if name not in get_args(Choice):
                raise ValueError(f"'{name}' is no family. Use one of {', '.join(get_args(Choice))}.")
        return given

    @field_validator("return_periods")
    @classmethod
    def _ascending(cls, periods: list[float]) -> list[float]:
        return sorted(set(periods))


def distribution_of(config: Config, region: str) -> str:
    """The family that was chosen for a region, or 'auto'."""
    chosen = config.distribution
    return chosen if isinstance(chosen, str) else chosen.get(region, chosen.get("default", "auto"))
