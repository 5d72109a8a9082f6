"""Damaged and oversized files get a message that names them, never another exception."""

import io
import random
import zipfile

import pandas as pd
import pytest
import xlsxwriter

from regfreq.config.inputs import SitesSettings
from regfreq.errors import InputError
from regfreq.readers import limits, read_sites

TABLE = pd.DataFrame({"site": ["A", "A", "B"], "year": [1977, 1978, 1977], "value": [1.5, 2.5, 3.5]})
TEXTS = {
    "long": 'site,date,value,flag\nA,1977-04-29 06:30,"1,234.5",e\nA,3 May 1978,7,\n',
    "site columns": "Floods\nyear;A;B\n1975/76;1,5;-\n1976/77;1 340;2\n",
    "year columns": "site 1977 1978\nA 1.5 2\nB 3 NA\n",
    "L-moments": "site_id,n,l1,t,t3,t4,lon,lat\nA,30,200,0.25,0.2,0.15,8,50\n",
    "USGS": "site_no\tpeak_dt\tpeak_va\tpeak_cd\n15s\t10d\t8s\t33s\n01234567\t1918-00-00\t900\t2,7\n",
    "WATSTORE": "H04999000       4630360900430002626053SW04020101200\n304999000       19550411   36202\n",
    "NRFA": "[STATION NUMBER]\n99001\n[END]\n[AM Rejected]\n2001,2002\n[END]\n[AM Values]\n"
    "03 Dec 1970, 7.310, 0.910\n[END]\n",
    "GRDC": "# GRDC-No.: 999\n# Latitude (DD): 50.25\nYYYY-MM-DD;hh:mm; Value\n2000-11-01;--:--; 12.635\n",
}


def packed(kind):
    file = io.BytesIO()
    (TABLE.to_excel if kind == "workbook" else TABLE.to_parquet)(file, index=False)
    return file.getvalue()


def damaged(whole, choose):
    data = bytearray(whole)
    if choose.random() < 0.4:
        return whole[: choose.randrange(len(whole))]
    for _ in range(choose.randint(1, 4)):
        at = choose.randrange(len(data))
        data[at : at + choose.randint(0, 3)] = choose.choices(
            b'\n\t ,;"#-./:0199eE[]\xff', k=choose.randint(0, 2)
        )
    return bytes(data)


@pytest.mark.parametrize("kind", TEXTS)
def test_damaged_text_is_accounted_for_or_refused(read, kind):
    """A cut between two rows leaves a good table, so not every damage can be seen."""
    choose = random.Random(kind)
    refusals = []
    for _ in range(25):
        try:
            read(damaged(TEXTS[kind].encode(), choose))
        except InputError as error:
            refusals.append(str(error))
    assert refusals
    assert all("records.csv" in refusal for refusal in refusals)


def test_damaged_site_tables_are_accounted_for_or_refused(write):
    choose = random.Random(1)
    whole = 'id,name,lon,lat,area\n007,"Avon, upper",8°30\'E,50.25,812\n008,Tay,9,51,NA\n'.encode()
    for _ in range(40):
        try:
            table = read_sites(SitesSettings(path=write(damaged(whole, choose), "sites.csv")))
        except InputError as error:
            assert "sites.csv" in str(error)
        else:
            assert table.rows_read == len(table.frame) + len(table.set_aside)


@pytest.mark.parametrize("kind", ["workbook", "parquet"])
def test_truncated_workbooks_and_parquet_are_refused(read, kind):
    whole = packed(kind)
    assert len(read(whole).values) == 3
    for length in range(0, len(whole), len(whole) // 25):
        with pytest.raises(InputError, match=r"records\.csv"):
            read(whole[:length])


def test_a_truncated_nrfa_file_is_refused(read):
    whole = TEXTS["NRFA"].strip()
    for length in range(len(whole)):
        with pytest.raises(InputError, match=r"records\.csv"):
            read(whole[:length])


@pytest.mark.parametrize("start", [b"", b"\xff\xfe", b"PK\x03\x04", b"PAR1", b"\xd0\xcf\x11\xe0"])
def test_random_bytes_are_refused(read, start):
    for seed in range(20):
        with pytest.raises(InputError, match=r"records\.csv"):
            read(start + random.Random(seed).randbytes(2 ** (seed % 14)))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b" \n", "empty"),
        (b"<!DOCTYPE html><title>404</title>", "a web page"),
        (b"site,year,value\nA,1977,1\0\0\0", "damaged"),
        ("site,year,value\nA,1977,12".encode("utf-16")[:-1], "not utf-16"),
    ],
    ids=["blank", "html", "zeros", "half a character"],
)
def test_other_content_is_named(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_path_that_names_no_file(read, tmp_path):
    with pytest.raises(InputError, match="no file matches"):
        read(tmp_path / "*.am")
    with pytest.raises(InputError, match="is a folder"):
        read(tmp_path)


@pytest.mark.parametrize(
    ("limit", "kind", "what"),
    [
        ("FILE_BYTES", "text", "bytes"),
        ("TABLE_CELLS", "text", "cells"),
        ("TABLE_CELLS", "parquet", "cells"),
        ("SITES", "text", "sites"),
        ("COLUMNS", "text", "columns"),
    ],
)
def test_limits(read, monkeypatch, limit, kind, what):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match=f"{what} is above the limit of 1"):
        read(TABLE.to_csv(index=False) if kind == "text" else packed(kind))


def test_a_workbook_that_expands_too_far_is_not_unpacked(read, monkeypatch):
    monkeypatch.setattr(limits, "WORKBOOK_BYTES", 1_000_000)
    file = io.BytesIO(packed("workbook"))
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet2.xml", bytes(2_000_000))
    with pytest.raises(InputError, match="bytes when unpacked is above the limit"):
        read(file.getvalue())


def test_a_stray_cell_in_the_far_corner_is_refused(read, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "site")
        sheet.write("ZZ100000", 1)
    with pytest.raises(InputError, match="column ZZ and row 100000"):
        read(tmp_path / "book.xlsx")


def test_a_cell_of_endless_digits_is_refused(read):
    with pytest.raises(InputError, match="line 3: the value is not a number"):
        read(f"site,year,value\nA,1977,5\nA,1978,{'1' * 200_000}x\n")
