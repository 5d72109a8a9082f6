"""Settings for reading gauge records and site tables."""

from pydantic import Field

from regfreq.config.section import ConfigPath, Section


class RecordsSettings(Section):
    path: ConfigPath | list[ConfigPath] = Field(description="A file, a glob, or a list of them.")
    units: str | None = Field(None, description="Units of the values.")


class SitesSettings(Section):
    path: ConfigPath | None = Field(None, description="A table, or any vector file that GeoPandas reads.")
