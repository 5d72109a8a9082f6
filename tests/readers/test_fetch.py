"""`regfreq fetch usgs`, through the real dataretrieval, against a stand-in for the service on loopback."""

import datetime
import json
import os
import re
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

import pytest

from regfreq.config.inputs import RecordsSettings, SitesSettings
from regfreq.readers import read_inputs

dataretrieval = pytest.importorskip("dataretrieval")

PAGE = 2
SITES = {"USGS-06999001": ("Kansas", [-98.5, 38.25], 120.5), "USGS-08999002": ("Texas", [-99.0, 30.0], None)}
PEAKS = [
    ("USGS-06999001", "00060", "1903-01-01", 1903, "90000", ["MONTHUNKNOWN", "HISTORIC"]),
    ("USGS-06999001", "00060", "1976-11-02", 1977, "500", None),
    ("USGS-06999001", "00065", "1976-11-02", 1977, "912.5", None),
    ("USGS-06999001", "00060", "1978-10-01", 1978, "640", ["ESTIMATED"]),  # 30 September by local time
    ("USGS-06999001", "00060", "1979-05-01", 1979, "70", ["REGULATED", "URBAN"]),
    ("USGS-06999001", "00060", "1980-05-01", 1980, None, None),
    ("USGS-08999002", "00060", "1977-04-15", 1977, "0.5", None),
]


def peak_features(query):
    names = ("monitoring_location_id", "parameter_code", "time", "water_year", "value", "qualifier")
    for number, peak in enumerate(PEAKS):
        facts = dict(zip(names, peak, strict=True), unit_of_measure="ft^3/s" if peak[1] == "00060" else "ft")
        known = facts | {"state_name": SITES[peak[0]][0]}
        if all(known[name] in query[name].split(",") for name in query.keys() & known.keys()):
            yield {"type": "Feature", "id": str(number), "properties": facts, "geometry": None}


def site_features(request):
    for site, (state, position, area) in SITES.items():
        if site in request:
            facts = {"monitoring_location_name": "MADE-UP R, US", "state_name": state, "drainage_area": area}
            point = {"type": "Point", "coordinates": position}
            yield {"type": "Feature", "id": site, "properties": facts, "geometry": point}


class StandIn(BaseHTTPRequestHandler):
    def do_GET(self):
        address = urlsplit(self.path)
        query = dict(parse_qsl(address.query))
        body = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        self.server.requests.append(self.path)
        if self.server.failing and self.server.failing in self.path:
            return self.send(*self.server.failure)
        if address.path.endswith("/schema"):
            return self.send(200, json.dumps({"properties": {"monitoring_location_id": {}, "value": {}}}))
        features = list(
            peak_features(query) if "/peaks/" in address.path else site_features(self.path + body)
        )
        start = int(query.get("offset", 0))
        following = f"{self.server.url}{address.path}?{urlencode(query | {'offset': start + PAGE})}"
        links = [{"rel": "next", "href": following}] if start + PAGE < len(features) else []
        return self.send(200, json.dumps({"features": features[start : start + PAGE], "links": links}))

    do_POST = do_GET

    def send(self, status, text):
        self.send_response(status)
        self.send_header("Content-Length", str(len(text)))
        self.end_headers()
        self.wfile.write(text.encode())

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def service(monkeypatch, tmp_path, write):
    for name in list(os.environ):
        if name.lower().endswith("_proxy") or name.startswith("API_USGS_"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("DATARETRIEVAL_CONFIG", str(write("", "dataretrieval.toml")))
    monkeypatch.chdir(tmp_path)
    with ThreadingHTTPServer(("127.0.0.1", 0), StandIn) as server:
        server.url, server.requests, server.failing = f"http://127.0.0.1:{server.server_port}", [], None
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        settings = dataretrieval.waterdata.WaterdataConfiguration(base_url=server.url, retries=0)
        with dataretrieval.configure(settings):
            yield server
        server.shutdown()


def downloaded():
    return read_inputs(RecordsSettings(path="usgs/peaks.csv"), SitesSettings(path="usgs/sites.csv"))


def test_every_page_of_flows_is_saved_and_reads_back(regfreq, service, tmp_path):
    before = datetime.datetime.now(datetime.UTC).date()
    result = regfreq("fetch", "usgs", "6999001,08999002", "01000000")
    assert result.status == 0, result.err
    assert "no peak flows for USGS-01000000" in result.err
    assert sum("/peaks/" in request for request in service.requests) == 3
    for name in ("peaks.csv", "sites.csv"):
        stamp = re.search(r"Retrieved: (\S+)", (tmp_path / "usgs" / name).read_text())[1]
        assert datetime.date.fromisoformat(stamp) >= before

    inputs = downloaded()
    records, sites = inputs.records, inputs.sites.frame
    assert records.maxima[["site_id", "year", "value", "flags"]].values.tolist() == [
        ["06999001", 1977, 500, ""],
        ["06999001", 1978, 640, "2"],
        ["08999002", 1977, 0.5, ""],
    ]
    assert records.historical.values.tolist() == [["06999001", 1903, 90000]]
    assert (records.units, len(records.set_aside)) == ("ft3/s", 3)
    assert sites.loc[0, ["site_id", "lon", "lat", "area"]].tolist() == ["06999001", -98.5, 38.25, "120.5"]
    assert sites["area"].isna().tolist() == [False, True]


def test_a_state_and_a_second_download(regfreq):
    assert regfreq("fetch", "usgs", "--state", "tx").status == 0
    assert "--overwrite" in regfreq("fetch", "usgs", "--state", "KS").err
    assert downloaded().records.site_ids == ["08999002"]
    assert regfreq("fetch", "usgs", "--state", "Kansas", "--overwrite").status == 0
    assert downloaded().records.site_ids == ["06999001"]


@pytest.mark.parametrize(
    ("failing", "failure"),
    [
        ("/peaks/", (429, "{}")),
        ("/peaks/", (400, '{"code": "InvalidQuery", "description": "no"}')),
        ("/peaks/", (200, "<html>down for maintenance</html>")),
        ("offset=2", (503, "")),
        ("/monitoring-locations/", (500, "")),
    ],
)
def test_a_failed_download_saves_nothing(regfreq, service, tmp_path, failing, failure):
    service.failing, service.failure = failing, failure
    result = regfreq("fetch", "usgs", "06999001")
    assert result.status == 1
    assert "nothing was saved" in result.err
    assert not (tmp_path / "usgs").exists()


def test_a_gauge_without_peaks(regfreq):
    assert "has no peak flows for USGS-01000000" in regfreq("fetch", "usgs", "01000000").err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "either gauges or --state"),
        (["06999001", "--state", "KS"], "either gauges or --state"),
        (["Llano"], "no USGS gauge number"),
        (["--state", "Atlantis"], "no US state"),
    ],
)
def test_mistakes_are_refused_before_any_request(regfreq, service, arguments, message):
    result = regfreq("fetch", "usgs", *arguments)
    assert (result.status, service.requests) == (1, [])
    assert message in result.err


def test_the_extra_is_named_where_it_is_missing(regfreq, monkeypatch):
    monkeypatch.setitem(sys.modules, "dataretrieval", None)
    assert 'pip install ".[usgs]"' in regfreq("fetch", "usgs", "06999001").err
