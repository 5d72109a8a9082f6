import gzip
import io
import random
import tracemalloc
import zipfile

import pandas as pd
import pytest

from regfreq.config.inputs import SitesSettings
from regfreq.errors import InputError
from regfreq.readers import read_historical, read_sites
from regfreq.readers.files import archive

RECORDS = "site,year,flow\nA,2001,5\nA,2002,7\n"
VALUES = [("A", 2001, 5), ("A", 2002, 7)]
SITES = "site,lon,lat,area\nA,10,60,35\n"


def zipped(members, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as packed:
        for name, content in members.items():
            packed.writestr(name, content)
    return file.getvalue()


def saved(kind):
    file = io.BytesIO()
    frame = pd.read_csv(io.StringIO(RECORDS))
    getattr(frame, {"xlsx": "to_excel"}.get(kind, f"to_{kind}"))(file, index=False)
    return file.getvalue()


@pytest.mark.parametrize("kind", ["csv", "xlsx", "parquet"])
def test_any_kind_of_file_reads_the_same_when_packed(read, write, kind):
    assert read(write(gzip.compress(saved(kind)), f"a.{kind}.gz")).values == VALUES
    assert read(write(zipped({f"a.{kind}": saved(kind)}), "a.zip")).values == VALUES


def test_joined_gzip_files_are_read_to_the_end(read):
    assert read(gzip.compress(RECORDS.encode()) + gzip.compress(b"B,2001,9\n")).values[-1] == ("B", 2001, 9)


def test_members_without_records_are_named_and_left_out(read, write):
    members = {"data/": "", "data/a.csv": RECORDS, "data/sites.csv": SITES, "README.txt": "1990, 2020"}
    records = read(write(zipped(members | {"__MACOSX/data/._a.csv": b"\0\5"}), "all.zip"))
    assert records.values == VALUES
    assert "left out all.zip/README.txt" in records.said and "left out all.zip/data/sites.csv" in records.said
    assert "MACOSX" not in records.said


def test_a_fault_in_a_member_stops_the_reading_and_names_it(read, write):
    with pytest.raises(InputError, match=r"all\.zip/b\.csv, line 3: the value is not a number"):
        read(write(zipped({"a.csv": RECORDS, "b.csv": RECORDS.replace("7", "7x")}), "all.zip"))


@pytest.mark.parametrize(
    "files",
    [
        {"A.csv.gz": None, "B.csv.gz": None},
        {"A/flow.csv.gz": None, "B/flow.csv.gz": None},
        {"A.zip": ["flow.csv"], "B.zip": ["flow.csv", "readme.md"]},
        {"all.zip": ["data/A.csv", "data/B.csv"]},
        {"all.zip": ["data/A/flow.csv", "data/B/flow.csv"]},
    ],
)
def test_sites_are_named_as_if_the_files_were_unpacked(read, write, files):
    text = b"year,flow\n2001,5\n"
    paths = [
        write(zipped(dict.fromkeys(members, text)) if members else gzip.compress(text), name)
        for name, members in files.items()
    ]
    assert read(paths).site_ids == ["A", "B"]


def test_one_zip_serves_as_records_and_as_sites(read, write):
    path = write(zipped({"records.csv": RECORDS, "sites.csv": SITES}), "study.zip")
    table = read_sites(SitesSettings(path=path))
    assert table.frame[["site_id", "lon", "area", "file"]].to_numpy().tolist() == [
        ["A", 10, "35", "study.zip/sites.csv"]
    ]
    assert "it holds records" in "".join(table.notes)
    assert read(path).values == VALUES


def test_other_tables_may_be_packed(write):
    point = '{"type":"Feature","properties":{"id":"A"},"geometry":{"type":"Point","coordinates":[10,60]}}'
    for name, text in {"s.csv.gz": SITES, "s.geojson.gz": point}.items():
        assert read_sites(SitesSettings(path=write(gzip.compress(text.encode()), name))).frame["lat"][0] == 60
    floods = "site_id,year,value,threshold,start_year,end_year\nA,1900,90,80,1850,1950\n"
    assert read_historical(write(zipped({"old.csv": floods}), "old.zip"))["value"].tolist() == [90]


@pytest.mark.parametrize("pack", [gzip.compress, lambda data: zipped({"a": data[::2], "b": data[::2]})])
def test_an_archive_above_the_limit_is_refused_without_being_held(read, write, monkeypatch, pack):
    monkeypatch.setattr(archive, "UNPACKED_BYTES", 12_000_000)
    path = write(pack(b"1" * 16_000_000))
    tracemalloc.start()
    with pytest.raises(InputError, match="when unpacked is above the limit of 12,000,000"):
        read(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 6_000_000


def test_a_member_larger_than_it_says_is_refused(read, write):
    content = bytearray(zipped({"a.csv": RECORDS}))
    content[content.index(b"PK\x01\x02") + 24] -= len("A,2002,7\n")
    with pytest.raises(InputError, match="cannot be unpacked"):
        read(write(bytes(content), "a.zip"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (zipped({}), "none of its files"),
        (zipped({"sites.csv": SITES}), "none of its files can be read.\nleft out a.zip/sites.csv"),
        (zipped({"b.zip": zipped({"a.csv": RECORDS})}), "an archive inside an archive"),
        (zipped({"a.csv": RECORDS}, zipfile.ZIP_BZIP2), "usual method"),
        (gzip.compress(b"a.csv".ljust(257, b"\0") + b"ustar\x0000"), "a tar archive"),
    ],
    ids=["empty", "no records", "nested", "method", "tar"],
)
def test_refusals(read, write, content, message):
    with pytest.raises(InputError, match=message):
        read(write(content, "a.zip"))


@pytest.mark.parametrize("name", ["a.zip", "a.csv.gz"])
def test_a_damaged_archive_reads_right_or_is_refused(read, write, name):
    whole = zipped({"a.csv": RECORDS}) if name == "a.zip" else gzip.compress(RECORDS.encode(), mtime=0)
    chance = random.Random(1)
    refused = 0
    for _ in range(40):
        at = chance.randrange(4, len(whole))
        damaged = whole[:at] + chance.choice([b"", bytes([whole[at] ^ 0x55]) + whole[at + 1 :]])
        try:
            assert read(write(damaged, name)).values == VALUES
        except InputError:
            refused += 1
    assert refused > 20


def test_the_shared_sample(read, shared):
    path = shared / "samples/misread/made_up_records.zip"
    assert read(path).values == read(zipfile.ZipFile(path).read("a.csv")).values
