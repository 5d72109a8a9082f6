"""Settings of the estimate from peaks over a threshold."""

from pydantic import Field

from regfreq.config.section import Section


class ThresholdSettings(Section):
    enabled: bool = Field(
        False, description="Add the regional estimate from peaks over a threshold. It needs daily records."
    )
    peaks_per_year: float = Field(
        2, ge=0.5, le=12, description="Each site's threshold is set to give about this many peaks a year."
    )
    separation_days: float = Field(
        7, ge=0, le=180, description="A peak with a larger one less than this many days away is dropped."
    )
    trough: float = Field(
        0.75,
        gt=0,
        le=1,
        description="Between a peak and any larger value, the series must fall under this share of the peak. "
        "Use 1 for water levels.",
    )
