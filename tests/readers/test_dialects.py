"""One table, saved in a seeded choice of the ways people save tables, reads back the same."""

import csv
import datetime
import io
import random

import pandas as pd
import pytest

SITES = ["00123", "2.1", "2.10", "Rivière Noire", "Avon, upper", "01AF007", "O'Neil's"]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
HEADERS = {
    "site": ["site_id", "Station ID", "GAUGE", "Site No."],
    "year": ["year", "Water Year", "YEAR", "Jahr"],
    "date": ["date", "Peak Date", "DATUM"],
    "value": ["value", "Peak flow (m³/s)", "AMAX", "Q", "discharge_cms"],
}
YEARS = [str, lambda year: f"{year - 1}/{year % 100:02}", lambda year: f"{year - 1}-{year}"]
DATES = ["%Y-%m-%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%Y/%m/%d", "%Y%m%d", "%d %b %Y", "%B %d, %Y",
         "%d-%b-%Y", "%Y-%m-%dT06:30:00Z", "%m/%d/%Y 6:30 PM", "serial"]  # fmt: skip
MISSING = ["", "NA", "-", "-999", "-9999", "n/a", "#N/A"]


def network(choose):
    """Values by site and year, with None for a gap."""
    sites = choose.sample(SITES, choose.randint(2, 4))
    first = choose.randint(1930, 2005)
    values = {
        (site, year): None if choose.random() < 0.15 else round(choose.lognormvariate(6, 2), 2)
        for site in sites
        for year in range(first, first + choose.randint(4, 8))
    }
    # One value shows the decimal mark; without it the reader rightly asks.
    return values | {(sites[0], first): 1234.56, (sites[1], first): 0.0, (sites[1], first + 1): -3.5}


def laid_out(values, choose, number, spell_year):
    def header(role):
        return choose.choice(HEADERS[role])

    sites, years = (sorted({key[axis] for key in values}) for axis in (0, 1))
    layout = choose.choice(["long", "dated", "site_columns", "year_columns"])
    if layout == "site_columns":
        rows = [[spell_year(year), *(number(values.get((site, year))) for site in sites)] for year in years]
        return [header("year"), *sites], rows
    if layout == "year_columns":
        rows = [[site, *(number(values.get((site, year))) for year in years)] for site in sites]
        return [header("site"), *map(spell_year, years)], rows
    spelling = choose.choice(DATES)

    def date(year):
        day = datetime.date(year, choose.randint(1, 12), choose.randint(1, 28))
        return (
            str((day - datetime.date(1899, 12, 30)).days) if spelling == "serial" else day.strftime(spelling)
        )

    when, role = (spell_year, "year") if layout == "long" else (date, "date")
    table = [[header("site"), header(role), header("value")]]
    table += [[site, when(year), number(value)] for (site, year), value in values.items()]
    order = choose.sample(range(3), 3)
    names, *rows = ([row[at] for at in order] for row in table)
    return names, rows


def as_text(values, choose):
    delimiter = choose.choice(",;\t| ")
    decimal, thousands = choose.choice([(".", ""), (".", ","), (",", ""), (",", "."), (",", "\u00a0")])
    missing = choose.choice(MISSING[delimiter == " " :])

    def number(value):
        return missing if value is None else f"{value:,.2f}".translate({44: thousands, 46: decimal})

    names, rows = laid_out(values, choose, number, choose.choice(YEARS))
    choose.shuffle(rows)
    if choose.random() < 0.3:
        rows.insert(choose.randrange(len(rows)), [])
    titles = choose.choice([[], [["Annual maximum floods"], []], [["# exported 2020"]]])
    footers = choose.choice([[], [[], ["Source: the river authority"]]])
    text = io.StringIO()
    style = {"delimiter": delimiter, "lineterminator": choose.choice(["\n", "\r\n", "\r"])}
    quoting = choose.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(text, **style).writerows(titles)
    csv.writer(text, quoting=quoting, **style).writerows([names, *rows, *footers])
    return text.getvalue().encode(choose.choice(ENCODINGS))


def expected(values):
    return sorted((*key, value) for key, value in values.items() if value is not None)


@pytest.mark.parametrize("seed", range(100))
def test_text(read, seed):
    choose = random.Random(seed)
    values = network(choose)
    assert read(as_text(values, choose)).values == expected(values)


@pytest.mark.parametrize("seed", range(12))
def test_workbooks(read, tmp_path, seed):
    choose = random.Random(seed)
    values = network(choose)
    missing = choose.choice([None, "NA", -9999])
    names, rows = laid_out(values, choose, lambda value: missing if value is None else value, int)
    corner = {"startrow": choose.randint(0, 3), "startcol": choose.randint(0, 2)}
    pd.DataFrame(rows, columns=names).to_excel(tmp_path / "book.xlsx", index=False, **corner)
    assert read(tmp_path / "book.xlsx").values == expected(values)


@pytest.mark.parametrize("seed", range(12))
def test_parquet(read, tmp_path, seed):
    choose = random.Random(seed)
    values = network(choose)
    names, rows = laid_out(values, choose, lambda value: value, int)
    pd.DataFrame(rows, columns=list(map(str, names))).to_parquet(tmp_path / "table.parquet")
    assert read(tmp_path / "table.parquet").values == expected(values)


def test_a_wide_table_in_cyrillic(read, made_up):
    records = read(made_up / "made_up_wide_cp1251.csv")
    assert records.values == [
        *(("Верхний створ", year, value) for year, value in {1976: 120.5, 1978: 98, 1979: 143.75}.items()),
        *(("Нижний створ", year, value) for year, value in {1976: 1340, 1977: 980.25, 1979: 1512.5}.items()),
    ]
    assert records.units == "m3/s"
    assert "read as cp1251" in records.said


@pytest.mark.parametrize("seed", range(5))
def test_the_order_of_rows_and_files_and_the_folder_change_nothing(read, write, seed):
    rows = [
        "1,A,1977-04-29,5,x", "2,A,1977-04-29,5,y", "3,A,1977-06-01,5,z", "4,A,1978-03-01,7,",
        "5,B,1977-01-09,NA,", "6,B,1978-05-05,2,", "7,B,1979-05-05,3,", "8,B,1980-05-05,4,",
    ]  # fmt: skip
    header = "id,station,date,value,flag"
    plain = read(write("\n".join([header, *rows]), "plain.csv"))
    random.Random(seed).shuffle(rows)

    def read_from(folder, step):
        files = [write("\n".join([header, *rows[at::2]]), f"{folder}/{at}.csv") for at in (0, 1)]
        return read(files[::step])

    here, there = read_from("here", 1), read_from("floods [2024]/deeper", -1)
    assert plain.site_ids == ["A", "B"]
    pd.testing.assert_frame_equal(here.maxima, plain.maxima)
    for table in ("maxima", "set_aside", "account"):
        pd.testing.assert_frame_equal(getattr(here, table), getattr(there, table))
    assert here.notes == there.notes
