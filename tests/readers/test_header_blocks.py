"""Series below a block of facts, without a header, or under names that are not known."""

import pandas as pd
import pytest

from regfreq.errors import InputError

DAYS = pd.date_range("2001-01-01", "2001-12-31")


def rows(pattern, gap=None, decimal="."):
    """The largest value is 77.5. `gap` stands on three days."""
    cells = [f"{1 + at % 30}.5".replace(".", decimal) for at in range(len(DAYS))]
    cells[100] = f"77{decimal}5"
    cells[200:203] = [gap] * 3 if gap else cells[200:203]
    return "".join(
        day.strftime(pattern).replace("@", cell) + "\n" for day, cell in zip(DAYS, cells, strict=True)
    )


FILES = {
    "keys in two cells": (
        "file,timestamp,2020-01-01T10:00\nstation,id,4711\nstation,name,Ford\ndataType,units,m3/s\n"
        + rows("%Y-%m-%d,@").replace("77.5", "77.5,E"),
        "4711",
        "m3/s",
    ),
    "keys with colons": (
        "Messstelle:;Furt\nHZB-Nummer:;4711\nPegelnullpunkt:\n gültig seit:;Höhe [m]:\n 01.01.1976;705,62\n"
        " 01.01.1980;671,13\n 01.01.1997;673,25\nEinheit:;[m³/s]\nWerte:\n"
        + rows("%d.%m.%Y 00:00:00; @", "Lücke", ","),
        "4711",
        "m3/s",
    ),
    "keys above a header": (
        'Quelle:;Amt\nMessstellen-Name:;Furt\nMessstellen-Nr.:;4711\n\n"Tageswerte Abfluss [m³/s]"\n'
        "Datum;Abfluss;Prüfstatus\n" + rows("%Y-%m-%d;@;Geprueft", decimal=","),
        "4711",
        "m3/s",
    ),
    "comments": (
        "# Station number: 4711\n# Unit: l/s\n# Missing value = 5555\ndate,value\n"
        + rows("%Y-%m-%d,@", "5555"),
        "4711",
        "l/s",
    ),
    "a name and a height": ("Station,Avon\nUnits,mm\nElevation,512\n" + rows("%Y-%m-%d,@"), "Avon", "mm"),
    "units last": ("Station\t4711\nUnits\tcfs\n" + rows("%m/%d/%Y\t@"), "4711", "ft3/s"),
    "a sentence": (
        "Daily flows of the Avon, 2001\nGaps are -777\n" + rows("%Y%m%d @", "-777"),
        "records",
        None,
    ),
    "no header": (rows("01013500 %Y %m %d   @ A", "-999.00"), "01013500", None),
    "no header, an id like a date": (rows("12010000,%Y-%m-%d,@"), "12010000", None),
    "no header, no site": (rows("%Y;%m;%d;@"), "records", None),
    "no header, a clock": (rows("%d/%m/%Y 09:00 @"), "records", None),
    "unknown names": ("vuosi,kk,pv,virtaama\n" + rows("%Y,%m,%d,@"), "records", None),
    "unknown names, day first": ("dzien,mies,rok,przeplyw\n" + rows("%d,%m,%Y,@"), "records", None),
    "dates in the third column": (
        "Code station;Type;Jour obs;Mesure\n" + rows("K1;QJ;%d/%m/%Y;@"),
        "K1",
        None,
    ),
    "days of the year": ("year,doy,flow\n" + rows("%Y,%j,@"), "records", None),
    "a table of facts above": (
        "Station name;River\nFors;Alv\n\nDatum (CET);Mesure\n" + rows("%Y-%m-%d;@"),
        "records",
        None,
    ),
    "an unnamed index": (",Qobs\n" + rows("%Y-%m-%d 12:00:00,@"), "records", None),
    "a column of words": ("date,Avon,state\n" + rows("%Y-%m-%d,@,checked"), "records", None),
    "ZRXP": (
        "#ZRXPVERSION2300.100|*|\n#SANR4711|*|CNAMEQ|*|\n#CUNITm³/s|*|RINVAL-777|*|\n"
        "#LAYOUT(timestamp,value,status)|*|\n" + rows("%Y%m%d120000 @ 200", "-777"),
        "4711",
        "m3/s",
    ),
}


@pytest.mark.parametrize("name", FILES)
def test_site_units_and_gaps_are_found(read, name):
    text, site, units = FILES[name]
    records = read(text)
    assert (records.values, records.units) == ([(site, 2001, 77.5)], units)
    assert records.set_aside.empty
    assert records.account["rows_read"].sum() == 365


def test_absent_days_are_counted_but_not_listed(read):
    records = read("date,flow\n" + rows("%Y-%m-%d,@", "NA"))
    assert records.set_aside.empty and "3 of the rows used hold no value" in records.said


def test_joined_files_are_not_taken_for_the_first_site(read):
    blocks = [
        f"# Station: {site}\n" + rows(f"{year}-%m-%d,@") for site, year in (("A1", 2001), ("A12", 2002))
    ]
    with pytest.raises(InputError, match="line 367: the header of another site than A1"):
        read("".join(blocks))
    zrxp = [f"#SANR{site}|*|RINVAL-777|*|\n" + rows("%Y%m%d1200 @") for site in (1, 2)]
    assert read("".join(zrxp)).values == [("1", 2001, 77.5), ("2", 2001, 77.5)]


def test_without_a_header_the_values_are_not_guessed(read):
    text = rows("%Y-%m-%d,@,@1")
    with pytest.raises(InputError, match="any of these columns: column 2, column 3"):
        read(text)
    assert read(text, columns={"value": "column 2"}).values == [("records", 2001, 77.5)]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("", "USC00990001,%Y%m%d,PRCP,@,,,6,0700\nUSC00990001,%Y%m%d,TMAX,999,,,6,"),
        ("ID,DATE,ELEMENT,DATA_VALUE,M_FLAG,Q_FLAG,S_FLAG,OBS_TIME\n", "USC00990001,%Y%m%d,PRCP,@,,,6,0700"),
        ("STATION,DATE,LATITUDE,PRCP,PRCP_ATTRIBUTES,TMAX\n", 'USC00990001,%Y-%m-%d,45.1,@,",,6",999'),
    ],
)
def test_ghcn_daily_gives_rain_in_mm_without_what_failed_its_checks(read, header, row):
    text = rows(row, decimal="").replace(",305,,,6", ",3050,,X,6", 1).replace(',305,",,6', ',3050,",X,6', 1)
    records = read(header + text)
    assert (records.values, records.units) == ([("USC00990001", 2001, 77.5)], "mm")


def test_a_total_over_several_days_is_no_daily_value(read):
    text = rows("%Y-%m-%d,@,1").replace("30.5,1", "200,4", 1)
    header = "date,Rainfall amount (millimetres),Period over which rainfall was measured (days)\n"
    assert read(header + text).values == [("records", 2001, 77.5)]


@pytest.mark.parametrize(
    "head",
    [
        "Gauge code,901,Gauge code,902\nDate,Value,Date,Value",
        "901,,902,\nyear,Q,year,Q",
        "year,901,year.1,902",
        "date_a,901,date_b,902",
    ],
)
def test_tables_side_by_side(read, head):
    records = read(f"{head}\n1970,1,1980,4\n1971,2,1981,5\n1972,3,,\n")
    assert [(site, value) for site, _, value in records.values] == list(
        zip(["901"] * 3 + ["902"] * 2, range(1, 6), strict=True)
    )
    assert records.maxima["year"].tolist() == [1970, 1971, 1972, 1980, 1981] and records.set_aside.empty
