"""GHCN-Daily's .dly files and Canada's IDF files."""

import calendar

import numpy as np
import pandas as pd
import pytest

from regfreq.config.inputs import RecordsSettings
from regfreq.errors import InputError
from regfreq.readers import read_records

IDF = """\
 ALDER LAKE A                                           BC        10990A1
 (composite)
 Latitude:  49 30'N    Longitude: 123 6'W    Elevation/Altitude: 4          m

Table 1 : Annual Maximum (mm)/Maximum annuel (mm)
****************************************
          Year  5 min    1 h   24 h
         Année
          2001    3.1   10.9   52.2
          2002  -99.9    9.4   61.0
        ---------------------------
        # Yrs.      1      2      2

Table 2a : Return Period Rainfall Amounts (mm)
          2003    5.1    7.4    8.9
"""


def dly(days, element="PRCP"):
    """`days` are the value and the three flags of some dates. All others of 2003 and 2004 are dry."""
    lines = []
    for year in (2003, 2004):
        for month in range(1, 13):
            last = calendar.monthrange(year, month)[1]
            cells = [days.get((year, month, day), "0  6") for day in range(1, last + 1)]
            cells += ["-9999   "] * (31 - last)
            lines.append(f"ZZ1ABCD0001{year}{month:02}{element}" + "".join(cell.rjust(8) for cell in cells))
    return "\n".join(lines) + "\n"


def test_dly_gives_precipitation_in_mm(read):
    days = {
        (2003, 12, 31): "123B 6",
        (2003, 5, 5): "9000 X6",
        (2003, 5, 6): "-9999   ",
        (2004, 2, 29): "12345  6",
    }
    text = dly({(2003, 7, 1): "350  6"}, "TMAX") + dly(days)
    records = read("\n".join(line.rstrip() for line in text.split("\n")))
    assert records.values == [("ZZ1ABCD0001", 2003, 12.3), ("ZZ1ABCD0001", 2004, 1234.5)]
    assert records.maxima["date"].astype(str).tolist() == ["2003-12-31", "2004-02-29"]
    assert (records.units, records.maxima["flags"][0]) == ("mm", "B")
    assert "it failed a quality check of GHCN-Daily" in set(records.set_aside["reason"])
    assert read(text, columns={"value": "tmax"}).values[0][2] == 35


def test_dly_of_random_days_gives_their_maxima(read):
    dates = pd.date_range("2003-01-01", "2004-12-31")
    tenths = pd.Series(np.random.default_rng(2).integers(0, 3000, len(dates)), dates)
    records = read(dly({(day.year, day.month, day.day): f"{value}  6" for day, value in tenths.items()}))
    assert records.maxima["date"].tolist() == tenths.groupby(dates.year).idxmax().tolist()
    assert records.maxima["value"].tolist() == (tenths.groupby(dates.year).max() / 10).tolist()


@pytest.mark.parametrize("text", [dly({})[:-40], dly({(2004, 12, 1): "1 2  6"})], ids=["cut", "split"])
def test_a_damaged_dly_is_refused(read, text):
    with pytest.raises(InputError, match="line 24: not a month of GHCN-Daily"):
        read(text)


def depths(path):
    maxima = read_records(RecordsSettings(path=path)).maxima
    return maxima[["site_id", "year", "duration", "value"]].to_numpy().tolist()


def test_idf_gives_table_one_by_duration(write):
    own = [[2001, 5, 3.1], [2001, 60, 10.9], [2001, 1440, 52.2], [2002, 60, 9.4], [2002, 1440, 61]]
    path = write((IDF + IDF.replace("10990A1", "1099002")).replace("\n", "\r\n").encode("latin-1"))
    assert depths(path) == [[site, *row] for site in ("1099002", "10990A1") for row in own]


def test_idf_gives_one_duration_and_the_facts_of_its_site(read):
    records = read(IDF, columns={"value": "24h"})
    assert (records.values, records.units) == ([("10990A1", 2001, 52.2), ("10990A1", 2002, 61)], "mm")
    facts = records.sites.iloc[0][["name", "lon", "lat", "elev", "province"]]
    assert facts.tolist() == ["ALDER LAKE A", -123.1, 49.5, "4", "BC"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (IDF[: IDF.index("61.0") + 1], "cut short"),
        (IDF.replace("-99.9", "     "), "line 10: not a year and 3 depths"),
        (IDF.replace("10990A1", ""), "the station's name"),
    ],
    ids=["cut", "blank", "no id"],
)
def test_a_damaged_idf_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_charlottetown(read, shared):
    (path,) = (shared / "worked/idf").glob("idf_*.txt")
    table = pd.read_csv(path.with_name("charlottetown_maxima.csv"), index_col=0, na_values=[-99.9])
    table.columns = [5, 10, 15, 30, 60, 120, 360, 720, 1440]
    assert depths(path) == [["8300301", *key, value] for key, value in table.stack().dropna().items()]
    site = read(path, columns={"value": "1h"}).sites.iloc[0]
    assert (site["name"], site["elev"]) == ("CHARLOTTETOWN A", "48")
    assert (site["lon"], site["lat"]) == pytest.approx((-63.11667, 46.28333))
