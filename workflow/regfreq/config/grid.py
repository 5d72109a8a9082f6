"""Settings of the maps."""

from pydantic import Field

from regfreq.config.inputs import TableSettings, Text
from regfreq.config.section import ConfigPath


class GridSettings(TableSettings):
    path: ConfigPath | None = Field(
        None, description="A table of points, a GeoTIFF or NetCDF, with the features."
    )
    features: list[str] | None = Field(
        None,
        min_length=1,
        description="Predictors of the map. Unset: those of ungauged sites. "
        "One that the site table lacks is read off the grid at each gauge.",
    )
    columns: dict[str, Text] = Field(
        {},
        description="The grid's own name for `x`, `y` or a feature, where it differs: "
        "`{elevation_m: dem}`. Bands without a name are `band1`, `band2`...",
    )
    crs: Text | None = Field(
        None,
        description="Coordinate system of the grid, such as `EPSG:25833`. "
        "If not set: the file's own, else `sites.crs`, else longitude and latitude.",
    )
