"""A few small studies that between them hold every awkward case, and a browser to open their reports."""

import os
import re
import shutil
from importlib import import_module
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

from regfreq.pipeline.jobs.job import export
from studies import example_config, run_study

DATA = Path(__file__).parents[2] / "data"
REPORT = re.compile(r"file://[^#]*/report\.html(#|$)")
HOSTILE_IDS = [
    "</script><script>alert(1)</script>",
    "=SUM(A1)",
    "../x",
    "a\"b'c,d",
    "$x^$ `y` %41 &amp;",
    "Обь",
    "<r>&</r>",
    "__proto__",
    "2.10",
    "2.1",
]
HOSTILE_REGIONS = ["<img src=x onerror=alert(1)>", "_$a$/../+b"]
HOSTILE_CHANGES = (
    "# Changes\n\n## Sites\n\n- <script>alert(1)</script> ![a](x.png)\n\n| a |\n| --- |\n| b\\|c |\n"
)


def _written(folder, config, changes="# Changes\n\nThis is the first run.\n"):
    study = run_study(folder, config)
    (study.folder / "changes.md").write_text(changes, encoding="utf-8")
    export(study.job, "report")
    return study


def _gauges(count):
    sites = pd.read_csv(DATA / "sites.csv").head(count)
    records = pd.read_csv(DATA / "records.csv")
    return sites, records[records["site_id"].isin(sites["site_id"])].reset_index(drop=True)


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    return _written(
        tmp_path_factory.mktemp("example"), example_config(ungauged={"path": DATA / "ungauged.csv"})
    )


@pytest.fixture(scope="session")
def hostile(tmp_path_factory):
    """Also: an outline across the antimeridian, a site with no position and one left out, zero flows, a
    removed trend, historical floods, trimming, the median as index flood, and no 100-year flood."""
    folder, (sites, records) = tmp_path_factory.mktemp("hostile"), _gauges(14)
    records.loc[records.index[records["site_id"] == "SIM002"][::3], "value"] = 0
    rising = records["site_id"] == "SIM003"
    records.loc[rising, "value"] *= 1.02 ** pd.RangeIndex(rising.sum()).to_numpy()
    records = records.drop(records.index[records["site_id"] == "SIM014"][4:])
    names = dict(zip(sites["site_id"], HOSTILE_IDS, strict=False))
    sites = sites.assign(
        name=["<b>Ñandú</b> <!-- 河", "@cmd", *sites["name"][2:]],
        basin=HOSTILE_REGIONS * 7,
        lon=(sites["lon"] - sites["lon"].median()) % 360 - 180,
    )
    sites.loc[11, ["lon", "lat"]] = None
    sites.replace({"site_id": names}).to_csv(folder / "sites.csv", index=False)
    records.replace({"site_id": names}).to_csv(folder / "records.csv", index=False)
    history = {"site_id": HOSTILE_IDS[0], "year": [1890, 1925], "value": [640, 600]}
    pd.DataFrame(history).to_csv(folder / "history.csv", index=False)
    halves = [shapely.box(179.5, 40.2, 180, 41), shapely.box(-180, 40.2, -179.5, 41)]
    geopandas.GeoSeries(halves, crs=4326).to_crs(3832).to_file(folder / "outline.gpkg")
    config = {
        "title": "</title><script>alert(1)</script> & $x$",
        "records": {"path": "records.csv", "units": "<i>$u$"},
        "sites": {"path": "sites.csv"},
        "historical": {"path": "history.csv"},
        "screening": {"trend": "detrend"},
        "lmoments": {"trim": [1, 1]},
        "index_flood": "median",
        "regions": {"method": "column", "column": "basin"},
        "return_periods": [1.2, 2.33, 50],
        "confidence": 0.8,
        "report": {
            "outline": "outline.gpkg",
            "site_figures": [*HOSTILE_IDS[:3], "SIM014"],
            "design_life": 30,
            "author": "<i>A</i> & B",
            "project": "{{ 7 * 7 }} <img src=x>",
            "notes": "<script>alert(1)</script>\n*records.path*",
            "site_notes": {"=SUM(A1)": "</script><img src=x onerror=alert(1)>"},
        },
    }
    return _written(folder, config, HOSTILE_CHANGES)


@pytest.fixture(scope="session")
def bare(tmp_path_factory):
    """One site with no site table or units, so that H and D are not defined; and one return period."""
    folder = tmp_path_factory.mktemp("bare")
    _gauges(1)[1].to_csv(folder / "records.csv", index=False)
    config = {"records": {"path": "records.csv"}, "return_periods": [25], "report": {"site_figures": "all"}}
    return _written(folder, config)


@pytest.fixture(scope="session")
def published(tmp_path_factory, example):
    """A table of L-moments in place of records. They count as trimmed, so two estimators are missing."""
    folder = tmp_path_factory.mktemp("published")
    table = example["sites"].head(8)[["site_id", "n", "l1", "t", "t3", "t4", "t5"]]
    table.to_csv(folder / "lmoments.csv", index=False)
    config = {"records": {"path": "lmoments.csv"}, "lmoments": {"trim": [1, 0]}}
    return _written(folder, config | {"report": {"site_figures": ["SIM001"]}})


@pytest.fixture(scope="session")
def influence(tmp_path_factory):
    """Pooling groups, with ungauged sites and validation."""
    folder, (sites, records) = tmp_path_factory.mktemp("influence"), _gauges(12)
    records.to_csv(folder / "records.csv", index=False)
    sites.to_csv(folder / "sites.csv", index=False)
    config = example_config(
        records={"path": "records.csv"},
        sites={"path": "sites.csv"},
        regions={"method": "influence", "station_years": 300},
        ungauged={"path": DATA / "ungauged.csv"},
        validation={"enabled": True, "splits": 2},
        design={"sites": {"SIMU02": "at_site"}},  # which does not exist without a gauge
        report={"site_figures": ["SIMU01"]},
    )
    return _written(folder, config)


@pytest.fixture(scope="session")
def coded(tmp_path_factory):
    """Peaks with USGS codes, on the shore of Lake Michigan, with an engineer's choices and a slip.

    The first gauge loses most of its peaks as regulated, and the second all. A feature is called `t`.
    """
    folder, (sites, records) = tmp_path_factory.mktemp("coded"), _gauges(12)
    ids = {site: f"040{number:05}" for number, site in enumerate(sites["site_id"])}
    sites = sites.assign(
        site_no=list(ids.values()), lon=sites["lon"] - 56.5, lat=sites["lat"] + 2.5, t=sites["map"]
    )
    sites[["site_no", "lon", "lat", "area", "t"]].to_csv(folder / "sites.csv", index=False)
    peaks = pd.DataFrame(
        {"site_no": records["site_id"].map(ids), "peak_dt": records["date"].str[:4] + "-04-01"}
    )
    peaks = peaks.assign(peak_va=(records["value"] * 35).round(), peak_cd="")
    first = peaks.index[peaks["site_no"] == "04000000"]
    peaks.loc[first[:-12].union(peaks.index[peaks["site_no"] == "04000001"]), "peak_cd"] = "6"
    peaks.loc[first[0], "peak_va"] = 33000
    peaks.loc[peaks.index[peaks["site_no"] == "04000005"][3], "peak_va"] *= 1000
    peaks = peaks.drop(peaks.index[peaks["site_no"] == "04000011"][5:])
    peaks.to_csv(folder / "peaks.csv", index=False)
    config = {
        "records": {"path": "peaks.csv", "units": "ft3/s"},
        "sites": {"path": "sites.csv"},
        "regions": {"method": "single", "features": ["log(area)", "t"]},
        "screening": {"exclude": ["04000010"]},
        "design": {"sites": {"04000007": "at_site"}},
    }
    return _written(folder, config)


@pytest.fixture(scope="session")
def options(tmp_path_factory):
    """Daily flows, with changing floods, peaks over a threshold and Bulletin 17C, which is the design."""
    folder, sites = tmp_path_factory.mktemp("options"), _gauges(5)[0]
    days, random = pd.date_range("2001-01-01", "2016-12-31"), np.random.default_rng(1)
    storms = random.exponential(size=(len(days), 5)) * (random.random((len(days), 5)) < 0.03)
    flows = pd.DataFrame((1 + 20 * storms) * np.sqrt(sites["area"].to_numpy()), days, sites["site_id"])
    flows.round(1).rename_axis("date").to_csv(folder / "daily.csv")
    sites.to_csv(folder / "sites.csv", index=False)
    config = {
        "records": {"path": "daily.csv", "units": "m3/s"},
        "sites": {"path": "sites.csv"},
        "change": {"enabled": True, "years": [2010, 2050]},
        "threshold": {"enabled": True},
        "bulletin_17c": {"enabled": True},
        "design": {"method": "bulletin_17c"},
        "distribution": {"default": "glo"},
    }
    return _written(folder, config)


@pytest.fixture(scope="session")
def rain(tmp_path_factory):
    """Three durations. The first gauge is read once a day."""
    folder, (sites, records) = tmp_path_factory.mktemp("rain"), _gauges(8)
    day = 50 * records["value"] / records.groupby("site_id")["value"].transform("mean")
    noise = np.random.default_rng(1).uniform(0.8, 1.1, (2, len(day)))
    short = {"10min": 0.2 * day * noise[0], "1h": 0.45 * day * noise[1]}
    depths = records[["site_id"]].assign(year=records["date"].str[:4], **short, **{"24h": day}).round(1)
    depths.loc[depths["site_id"] == "SIM001", list(short)] = None
    depths.to_csv(folder / "depths.csv", index=False)
    sites[["site_id", "lon", "lat"]].to_csv(folder / "sites.csv", index=False)
    config = {
        "variable": "rainfall",
        "records": {"path": "depths.csv", "units": "mm"},
        "sites": {"path": "sites.csv"},
    }
    return _written(folder, config, "# Changes\n\n## Design floods\n\n- No design flood moved.\n")


@pytest.fixture(params=["example", "hostile", "bare", "published", "influence"])
def any_study(request):
    return request.getfixturevalue(request.param)


@pytest.fixture(params=["example", "hostile", "bare", "published", "influence", "coded", "options", "rain"])
def any_report(request):
    return request.getfixturevalue(request.param)


@pytest.fixture(scope="package")
def browser():
    program = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if program is None:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("the report is tested in Chromium, and there is none on PATH")
    with import_module("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture(scope="package")
def tab(browser):
    """One for all the tests, since each new one starts a process. With it comes a list of what went wrong."""
    page, troubles = browser.new_page(), []
    page.set_default_timeout(60_000)
    page.on("console", lambda message: troubles.append(message.text))
    page.on("pageerror", lambda error: troubles.append(error.stack))
    page.on("dialog", lambda dialog: (troubles.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: REPORT.match(request.url) or troubles.append(request.url))
    return page, troubles


@pytest.fixture
def opened(tab):
    """Opens a study's report from disk. The test fails on any console message, dialog or further request."""
    page, troubles = tab
    troubles.clear()

    def open_report(study, width=1280, address="", height=900):
        page.goto("about:blank")
        page.set_viewport_size({"width": width, "height": height})
        page.goto((study.folder / "report.html").as_uri() + address)
        assert troubles == []
        return page

    yield open_report
    assert troubles == []


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One worker takes all that use these studies, so that each runs once."""
    for item in items:
        if item.path.parent == Path(__file__).parent:
            item.add_marker(pytest.mark.xdist_group("report"))
