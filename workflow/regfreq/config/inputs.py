"""Settings for reading gauge records and site tables."""

import codecs
import datetime
import re
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from regfreq.config.durations import MOST_DURATIONS, minutes_of
from regfreq.config.section import ConfigPath, Section


def _as_text(given: Any) -> Any:
    """YAML reads a bare 6 or -999 as a number, but codes, marks and headers are text."""
    return str(given) if isinstance(given, int | float) and not isinstance(given, bool) else given


def _as_list(given: Any) -> Any:
    return [given] if isinstance(given, str | int | float) else given


def _known_encoding(name: str) -> str:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        raise ValueError(f"'{name}' is no text encoding. Use a name such as utf-8 or cp1251.") from None
    return codecs.lookup(name).name


def _peak_codes(given: list[str]) -> list[str]:
    """A misspelt code would match no peak, and so keep the regulated ones in silence."""
    codes = [code.capitalize() for text in given for code in text.replace(",", " ").split()]
    for code in codes:
        if not re.fullmatch(r"[1-9A-Z]|B[dm]", code):
            raise ValueError(f"'{code}' is no USGS peak code. List single codes, such as 3, 6, C.")
    return codes


def _known_durations(given: list[str] | dict[str, str]) -> list[str] | dict[str, str]:
    texts = list(given.values() if isinstance(given, dict) else given)
    if not 0 < len(texts) <= MOST_DURATIONS:
        raise ValueError(f"give 1 to {MOST_DURATIONS} durations, such as [1h, 6h, 1d].")
    for text in texts:
        if not 0 < (minutes_of(text) or 0) <= 365 * 1440:
            raise ValueError(f"'{text}' is no duration of up to a year. Write it as 10min, 6h or 3d.")
    if len(set(map(minutes_of, texts))) < len(texts):
        raise ValueError("one duration is given twice. Remove one.")
    return given


def _as_cell(given: Any) -> Any:
    """YAML reads a bare FALSE as a truth value, but cells are text."""
    return str(given) if isinstance(given, bool | datetime.date) else _as_text(given)


def _as_cells(given: Any) -> Any:
    return [
        _as_cell(cell) for cell in (given if isinstance(given, list) else ["" if given is None else given])
    ]


Text = Annotated[str, BeforeValidator(_as_text)]
Texts = Annotated[list[Text], BeforeValidator(_as_list)]
Month = Annotated[int, Field(ge=1, le=12)]


class TableSettings(Section):
    """How a table was saved. Each key is needed only where the file itself leaves a doubt."""

    encoding: Annotated[str, AfterValidator(_known_encoding)] | None = Field(
        None, description="Encoding of text files, such as `cp1251`. Recognised if not set."
    )
    delimiter: Literal[",", ";", "|", "tab", "space"] | None = Field(
        None, description="What separates the columns of text files. Recognised if not set."
    )
    decimal: Literal[".", ","] | None = Field(
        None, description="The decimal mark. Needed only where numbers such as `1,234` can be read both ways."
    )
    sheets: Texts | None = Field(
        None, description="The sheets of a workbook to read. If not set, every sheet that holds such a table."
    )
    missing_values: Texts = Field(
        [], description="Marks for a missing value, beside the usual ones (`NA`, `-`, `-999`, `-9999`...)."
    )


class Columns(Section):
    site_id: Text | Annotated[list[Text], Field(min_length=1)] | None = Field(
        None, description="Column of site ids. The parts in a list of columns are joined with a dot."
    )

    def names(self) -> list[str]:
        """Every column that is named."""
        return [name for given in self.model_dump().values() for name in _as_list(given) or []]


class RecordColumns(Columns):
    date: Text | None = Field(None, description="Column of dates.")
    year: Text | None = Field(None, description="Column of years, in place of dates.")
    value: Text | None = Field(None, description="Column of values.")
    flags: Text | None = Field(None, description="Column of qualifiers, which are carried along as flags.")


class RecordsSettings(TableSettings):
    path: ConfigPath | list[ConfigPath] = Field(description="A file, a glob, or a list of them.")
    columns: RecordColumns = Field(
        RecordColumns.model_validate({}), description="Names of columns, only where they are not recognised."
    )
    where: dict[Text, Annotated[list[str], BeforeValidator(_as_cells), Field(min_length=1)]] = Field(
        {},
        description="Read only the rows that have these cells, such as `{DATA_TYPE: Q}`. "
        "A list allows several.",
    )
    durations: Annotated[Texts | dict[Text, Text], AfterValidator(_known_durations)] | None = Field(
        None,
        description="A list, such as `[1h, 6h, 1d]`: the durations to take from a series, or to keep of a "
        "table. Or the duration of each column that is not recognised, such as `{short: 10min, day: 24h}`.",
    )
    correct_fixed_times: bool | None = Field(
        None,
        description="Whether `durations` from a series are raised to allow for its fixed reading times. "
        "If not set, they are for rain and not for flow.",
    )
    year_start_month: Month | None = Field(
        None,
        description="First month of the year, which is labelled by the calendar year in which it ends. "
        "If not set: the agency's own year, else what the dates of annual maxima show, else January.",
    )
    units: str | None = Field(
        None,
        description="Units of the results. Files that state other units are converted; "
        "files that state none are taken to be in these.",
    )
    layout: Literal["long", "site_columns", "year_columns"] | None = Field(
        None, description="A row per value, a column per site, or a column per year. Recognised if not set."
    )
    date_order: Literal["dmy", "mdy", "ymd"] | None = Field(
        None, description="Order of day, month and year. Needed only where the dates can be read both ways."
    )
    century_from: int | None = Field(
        None, ge=1000, le=2400, description="Years of two digits fall in the hundred years from this one on."
    )
    series: Literal["annual", "daily"] | None = Field(
        None,
        description="Whether dated rows are peaks, or a daily or finer series. Recognised if not set.",
    )
    season: tuple[Month, Month] | None = Field(
        None, description="First and last month from which the maxima of a daily series are taken."
    )
    mean_days: int = Field(
        1, ge=1, le=365, description="Take the maxima of a daily series from its means over this many days."
    )
    min_completeness: float = Field(
        0.9, ge=0, le=1, description="Share of the days of a year or season that a daily series must have."
    )
    exclude_codes: Annotated[Texts, AfterValidator(_peak_codes)] = Field(
        ["3", "6", "7", "A", "C", "O"],
        description="USGS peak codes that set a peak aside. Every other code is kept as a flag.",
    )
    duplicates: Literal["largest", "error"] = Field(
        "largest",
        description="Peaks on different dates of one year: keep the `largest` and list the rest, or stop.",
    )
    conflicts: Literal["error", "largest", "set_aside"] = Field(
        "error",
        description="Different values for one site and date (or one undated year): stop, "
        "keep the `largest`, or set them all aside.",
    )
    unreadable_rows: Literal["error", "set_aside"] = Field(
        "error", description="A row whose value, date or year cannot be read: stop, or list it and go on."
    )

    @model_validator(mode="after")
    def _refuse_an_empty_list(self) -> Self:
        if self.path == []:
            raise ValueError("'path' is an empty list. Name at least one file.")
        return self

    def named_durations(self) -> dict[str, float]:
        """The minutes of each column or cell that `durations` names."""
        named = self.durations if isinstance(self.durations, dict) else {}
        return {name: minutes_of(text) or 0 for name, text in named.items()}

    def listed_durations(self) -> list[float]:
        """The minutes that `durations` lists, shortest first."""
        listed = self.durations if isinstance(self.durations, list) else []
        return sorted(minutes_of(text) or 0 for text in listed)


class SiteColumns(Columns):
    name: Text | None = Field(None, description="Column of site names.")
    x: Text | None = Field(None, description="Column of longitudes or eastings.")
    y: Text | None = Field(None, description="Column of latitudes or northings.")


class SitesSettings(TableSettings):
    path: ConfigPath | None = Field(
        None, description="A table or any vector file that GeoPandas reads; or a glob, folder or zip of them."
    )
    columns: SiteColumns = Field(
        SiteColumns.model_validate({}), description="Names of columns, only where they are not recognised."
    )
    crs: Text | None = Field(
        None,
        description="Coordinate system of the positions, such as `EPSG:25833`. "
        "If not set: the file's own, else longitude and latitude.",
    )
    layer: Text | None = Field(None, description="The layer to read from a vector file that has several.")
