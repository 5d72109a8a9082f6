"""The part that each column of a table of records plays."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Roles:
    """Which columns of a table hold what."""

    value: int
    site: list[int] = field(default_factory=list)  # none if the file holds one site
    date: list[int] = field(
        default_factory=list
    )  # one column; year, month and day; or year and day of the year
    clock: int | None = None
    year: int | None = None
    flags: int | None = None
    units: int | None = None

    def columns(self) -> set[int]:
        single = (self.value, self.clock, self.year, self.flags, self.units)
        return {*self.site, *self.date, *(at for at in single if at is not None)}

    def moved(self, places: Mapping[int, int], value: int) -> "Roles":
        """The same roles in a table whose columns stand in other places."""
        site, date = ([places[at] for at in own] for own in (self.site, self.date))
        single = (self.clock, self.year, self.flags, self.units)
        return Roles(value, site, date, *(None if at is None else places.get(at) for at in single))
