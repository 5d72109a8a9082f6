"""Settings of the report and the figures."""

from typing import Literal

from pydantic import Field

from regfreq.config.inputs import Text
from regfreq.config.section import ConfigPath, Section


class ReportSettings(Section):
    author: Text = Field(default="", max_length=200, description="Who made the study, for the report's head.")
    project: Text = Field(default="", max_length=200, description="What the study is for, likewise.")
    notes: Text = Field(default="", max_length=20_000, description="Free text under the report's summary.")
    site_notes: dict[str, Text] = Field(default={}, description="Site id to free text on that site's page.")
    outline: ConfigPath | None = Field(
        default=None,
        description="A vector file of borders, basins or rivers to draw under the gauges on the maps.",
    )
    site_figures: list[str] | Literal["all"] = Field(
        default=[], description="Ids of the sites that get a figure in `figures/sites`, or `all`."
    )
    design_life: int = Field(
        default=50,
        ge=1,
        le=1000,
        description="Years over which the report first shows the risk of exceedance.",
    )
