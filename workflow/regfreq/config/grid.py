"""Settings of the maps."""

from pydantic import Field

from regfreq.config.section import ConfigPath, Section


class GridSettings(Section):
    path: ConfigPath | None = Field(
        None, description="A table of points, a GeoTIFF or NetCDF, with the features."
    )
