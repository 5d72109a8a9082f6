from pathlib import Path

import pandas as pd
import pytest
import yaml

from regfreq import InputError
from regfreq.cli import app

CASES = Path(__file__).parents[1] / "cases"
CASE = CASES / "excluded_site_in_ungauged"
UNGAUGED = {"path": str(CASE / "ungauged.csv")}


@pytest.fixture
def check(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*options, **changes):
        study = {name: {"path": str(CASE / f"{name}.csv")} for name in ("records", "sites")} | changes
        Path("config.yaml").write_text(yaml.safe_dump(study))
        app(["check", "config.yaml", *options], standalone_mode=False)
        return capsys.readouterr().out

    return run


def test_the_summary_comes_first_and_then_the_suspects(check):
    said = check(ungauged=UNGAUGED)
    places = [
        said.index(words) for words in ("Usable: 16", "Suspects: 1 site", "Ungauged: 1", "  S05", "Read:")
    ]
    assert places == sorted(places)


def test_a_grid_is_described(check):
    assert "Grid" in check(grid={"path": str(CASE / "sites.csv")})


def test_with_several_durations_each_site_counts_once(check):
    records = pd.read_csv(CASE / "records.csv").query("site_id != 'S05'")
    records = records.assign(min60=records["value"], min120=1.3 * records.pop("value"))
    records.loc[0, "min120"] /= 2
    records.to_csv("depths.csv", index=False)
    said = check(records={"path": "depths.csv"}, ungauged=UNGAUGED)
    assert "Usable: 15 of 16 sites." in said and "Regions: 1." in said
    assert "S00, 1981 (durations_disagree)" in said


def test_a_long_account_of_the_files_waits_to_be_asked_for(check):
    for year, rows in pd.read_csv(CASE / "records.csv").groupby("year"):
        rows.to_csv(f"year{year}.csv", index=False)
    records = {"path": "year*.csv"}
    assert len(check(records=records).splitlines()) < 20
    assert check("--detail", records=records).count(".csv (") == 40


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"regions": {"pin": {"S01": "R99"}}}, "regions.pin: there is no region 'R99'"),
        ({"distribution": {"R99": "glo"}}, "distribution: there is no region 'R99'"),
        ({"design": {"sites": {"nowhere": "at_site"}}}, "design.sites: there is no site 'nowhere'"),
        ({"ungauged": UNGAUGED, "screening": {"exclude": [f"S0{n}" for n in range(9)]}}, "at least 9 gauges"),
        ({"report": {"site_notes": {"nowhere": "Moved"}}}, "report.site_notes: there is no site 'nowhere'"),
        ({"grid": {"path": "warmth.csv"}}, "warmth.csv"),
        ({"threshold": {"enabled": True}}, "need a daily or finer series"),
        ({"change": {"enabled": True, "covariate": {"path": "warmth.csv"}}}, "has no value for"),
        ({"validation": {"enabled": True}, "records": {"path": "short.csv"}}, "too short"),
        ({"tests": {"nsim": 10**12}}, "tests.nsim: .* 10000000,"),
        ({"bounds": {"nsim": 10**12}}, "bounds.nsim: .* 1000000,"),
        ({"validation": {"splits": 10**12}}, "validation.splits: .* 10000,"),
        ({"regions": {"station_years": 10**30}}, "regions.station_years"),
    ],
)
def test_what_a_run_would_refuse_is_found(check, changes, cause):
    Path("warmth.csv").write_text(
        "year,value\n" + "".join(f"{year},{year / 99}\n" for year in range(2000, 2024))
    )
    pd.read_csv(CASE / "records.csv").groupby("site_id").head(10).to_csv("short.csv", index=False)
    with pytest.raises(InputError, match=cause):
        check(**changes)


def test_a_history_that_starts_before_all_history_is_refused(check):
    Path("old.csv").write_text("site_id,year,value,start_year\nS00,1900,900,-999999999\n")
    with pytest.raises(InputError, match="start_year"):
        check(historical={"path": "old.csv"})
