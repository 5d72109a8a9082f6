"""Settings of the curves that change, and of the outlook."""

from typing import Annotated

from pydantic import Field, field_validator

from regfreq.config.inputs import TableSettings, Text
from regfreq.config.section import ConfigPath, Section


class CovariateSettings(TableSettings):
    path: ConfigPath = Field(description="A table with a row for each year.")
    column: Text | None = Field(
        None, description="The covariate's column. Unset: the only one beside the year."
    )


class ChangeSettings(Section):
    enabled: bool = Field(False, description="Fit curves that change, and give the `outlook` estimate.")
    covariate: CovariateSettings | None = Field(
        None, description="What the floods change with, such as global temperature. Unset: the year."
    )
    years: list[Annotated[int, Field(ge=1, le=2500)]] = Field(
        [],
        max_length=200,
        description="Give floods for the conditions of these years. "
        "Unset: the last year of record, and the last of the horizon.",
    )
    horizon: int = Field(20, ge=1, le=100, description="Years after the record that the outlook is for.")

    @field_validator("years")
    @classmethod
    def _in_order(cls, years: list[int]) -> list[int]:
        return sorted(set(years))
