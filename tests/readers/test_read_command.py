import subprocess
import sys

TEXT = "site,date,value\nB,1977-11-02,0.123456789012\n007,1978-03-01,NA\n007,1976-03-01,1234567.5\n"


def test_maxima_go_to_the_output_and_the_account_to_standard_error(regfreq, write, tmp_path):
    result = regfreq("read", write(TEXT), "--year-start-month", 10, "--set-aside", tmp_path / "left.csv")
    assert (result.status, result.out) == (
        0,
        "site_id,year,value\n007,1976,1234567.5\nB,1978,0.123456789012\n",
    )
    assert "3 rows read = 2 used + 1 set aside" in result.err
    assert "no value (NA) [records.csv, line 3]" in result.err
    assert "years start in October" in result.err
    listed = (tmp_path / "left.csv").read_text().splitlines()
    assert listed == ["file,line,site_id,reason", "records.csv,3,007,no value (NA)"]


def test_an_input_is_never_overwritten(regfreq, write):
    path = write(TEXT)
    assert regfreq("read", path, "--set-aside", path).status == 1
    assert path.read_text() == TEXT


def test_remedies_name_flags(regfreq, write):
    result = regfreq("read", write("site;year;value\nA;1977;1,340\n"))
    assert (result.status, result.out) == (1, "")
    assert "Set --decimal" in result.err
    assert "--year-start-month 13" in regfreq("read", write(TEXT), "--year-start-month", 13).err


def test_no_usable_row_is_a_failure(regfreq, write):
    result = regfreq("read", write("site,year,value\nA,1977,NA\n"))
    assert result.status == 1
    assert "no row gives an annual maximum" in result.err


def test_plain_tables_need_neither_geopandas_nor_scipy(write):
    script = """
import sys
from regfreq.config.inputs import RecordsSettings, SitesSettings
from regfreq.readers import read_inputs
read_inputs(RecordsSettings(path=sys.argv[1]), SitesSettings(path=sys.argv[2]))
print(sorted({"geopandas", "pyproj", "scipy"} & set(sys.modules)))
"""
    files = [write(TEXT), write("id,lon,lat\nB,8,50\n", "sites.csv")]
    result = subprocess.run(
        [sys.executable, "-c", script, *files], capture_output=True, text=True, check=True
    )
    assert result.stdout.strip() == "[]"
