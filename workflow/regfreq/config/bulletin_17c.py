"""Settings of the estimate by Bulletin 17C."""

from typing import Literal

from pydantic import Field

from regfreq.config.section import Section


class Bulletin17cSettings(Section):
    enabled: bool = Field(False, description="Add the log-Pearson III of Bulletin 17C at each gauge.")
    regional_skew: Literal["auto", "none"] | float = Field("auto", description="The skew to weigh in.")
    skew_error: float | None = Field(None, gt=0, description="The standard error of a given skew.")
