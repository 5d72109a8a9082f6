"""The workbook and the GeoPackage."""

import tempfile

import geopandas
import numpy as np
import openpyxl
import pandas as pd
import pyogrio
import pytest

from regfreq.pipeline.jobs.job import export
from regfreq.report import wording
from regfreq.report import workbook as workbook_module
from regfreq.report.geopackage import write_geopackage
from regfreq.report.view import View
from regfreq.report.xlsx import write_xlsx


def sheets(study):
    export(study.job, "workbook")
    return openpyxl.load_workbook(study.folder / "study.xlsx")


def frame(sheet):
    header, *rows = sheet.values
    return pd.DataFrame(rows, columns=header)


@pytest.fixture(params=["hostile", "bare", "published", "influence"])
def any_study(request):
    return request.getfixturevalue(request.param)


def read_quickly(study):
    export(study.job, "workbook")
    return pd.read_excel(study.folder / "study.xlsx", None, engine="calamine", dtype=object)


def test_the_workbook_holds_the_tables_and_no_formula(any_study):
    book, simulated = sheets(any_study), any_study.config.simulated
    for name, columns in {
        "design_floods": ["site_id", "quantile", "method"],
        "quantiles": ["site_id", "region", "quantile"],
        "estimates": ["site_id", "upper"],
    }.items():
        assert frame(book[name])[columns].to_numpy().tolist() == any_study[name][columns].to_numpy().tolist()
        assert ("simulated" in frame(book[name])) == simulated
    assert frame(book["sites"])["site_id"].tolist() == any_study["sites"]["site_id"].tolist()
    assert not any(cell.data_type == "f" or cell.hyperlink for sheet in book for row in sheet for cell in row)
    assert (wording.SIMULATED in frame(book["about"])["value"].tolist()) == simulated
    assert ("validation_forward" in book) == ("validation" in book) == any_study.config.validation.enabled
    assert book.active.title == "design_floods"


def test_cells_come_back_as_they_were_with_no_temporary_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    texts = ["=1+1", " a\nb ", "<r>&amp;</r>", "_x0041_", "\x07bell", "007", "河😀", "x" * 40_000]
    rows = 5008  # more than a block
    random = np.random.default_rng(1)
    numbers = random.normal(size=rows) * 10.0 ** random.integers(-30, 30, rows)
    table = pd.DataFrame(
        {"text": texts * (rows // 8), "number": numbers, "whole": range(rows), "truth": numbers > 0}
    )
    gaps = pd.DataFrame(
        [[np.inf, "", None, True, *range(26)], [np.nan, "a", 1.5, None, *range(26)]]
    ).add_prefix("c")
    write_xlsx(tmp_path / "a.xlsx", [("long", table), ("gaps", gaps)], "A & B", "<me>", "")
    back = pd.read_excel(tmp_path / "a.xlsx", engine="calamine", dtype={"text": str})
    assert back["text"][:8].tolist() == [*texts[:7], "x" * 32_767]
    assert back.iloc[:, 1:].to_numpy().tolist() == table.iloc[:, 1:].to_numpy().tolist()
    book = openpyxl.load_workbook(tmp_path / "a.xlsx", read_only=True)
    assert list(book["gaps"].values)[1:] == [
        (None, None, None, True, *range(26)),
        (None, "a", 1.5, None, *range(26)),
    ]
    assert (book.properties.title, book.properties.creator) == ("A & B", "<me>")


def test_the_engineers_words_and_the_features_travel_with_both(hostile):
    book, report = read_quickly(hostile), hostile.config.report
    export(hostile.job, "geopackage")
    layers = {
        name: pyogrio.read_dataframe(hostile.folder / "study.gpkg", name) for name in ("about", "sites")
    }
    for tables in (book, layers):
        facts, sites = tables["about"].set_index("item")["value"], tables["sites"].set_index("site_id")
        assert facts[["author", "project", "notes"]].tolist() == [report.author, report.project, report.notes]
        assert sites.at["=SUM(A1)", "site_note"] == report.site_notes["=SUM(A1)"]
        assert sites["area"].tolist() == hostile["sites"]["area"].tolist()


def test_the_workbook_gains_suspects_and_the_optional_tables(coded, options):
    assert "04000005" in read_quickly(coded)["suspects"]["site_id"].tolist()
    book = read_quickly(options)
    for name in ("changing_floods", "change_slopes", "bulletin_17c", "peaks", "threshold_sites"):
        assert len(book[name]) == len(options[name]) > 0
    assert "hydrographs" not in book


def test_several_durations_have_a_row_each(rain):
    book = read_quickly(rain)
    assert list(book)[:3] == ["design_floods", "ddf", "about"]
    assert book["ddf"]["intensity"].tolist() == rain["ddf"]["intensity"].tolist()
    export(rain.job, "geopackage")
    layer = geopandas.read_file(rain.folder / "study.gpkg", layer="sites").set_index(["site_id", "duration"])
    depths = rain["ddf"].query("return_period == 100").set_index(["site_id", "duration"])["depth"]
    assert layer["design100"].dropna().to_dict() == depths.to_dict()


def test_a_feature_never_takes_the_name_of_a_result(example, tmp_path):
    tables = dict(example.results.tables)
    for name in ("sites", "ungauged"):
        tables[name] = tables[name].assign(Q100=1.0, fid=2.0, units=3.0)
    write_geopackage(View(example.config, tables, tables.__getitem__), tmp_path / "a.gpkg")
    first = geopandas.read_file(tmp_path / "a.gpkg", layer="sites").iloc[0]
    assert first[["Q100_", "fid_", "units_", "units"]].tolist() == [1, 2, 3, "m3/s"]
    assert first["q100"] == example["quantiles"].query("return_period == 100")["quantile"].iloc[0]


def test_a_table_too_long_for_a_sheet_goes_on_in_the_next(published, monkeypatch):
    monkeypatch.setattr(workbook_module, "ROWS_A_SHEET", 50)
    book = sheets(published)
    parts = [frame(book[name]) for name in ("quantiles", "quantiles_2")]
    assert pd.concat(parts)["quantile"].tolist() == published["quantiles"]["quantile"].tolist()


def test_the_geopackage_holds_every_site_with_its_floods(any_study):
    export(any_study.job, "geopackage")
    path, sites = any_study.folder / "study.gpkg", any_study["sites"]
    layer = geopandas.read_file(path, layer="sites")
    assert layer.crs == "EPSG:4326"
    assert layer["site_id"].tolist() == sites["site_id"].tolist()
    assert layer.geometry.x.tolist() == pytest.approx(sites["lon"].tolist(), nan_ok=True)
    assert ("simulated" in layer) == any_study.config.simulated
    layer = layer.set_index("site_id")
    for row in any_study["quantiles"].itertuples():
        column = f"q{row.return_period:g}".replace(".", "_")
        assert (layer.at[row.site_id, column], layer.at[row.site_id, f"{column}_upper"]) == (
            row.quantile,
            row.upper,
        )
        assert set(row.flags.split(";")) - {""} <= set(layer.at[row.site_id, "flags"].split(";"))
    for row in any_study.job.view.design_floods.query("site_id in @layer.index").itertuples():
        column = f"design{row.return_period:g}".replace(".", "_")
        assert (layer.at[row.site_id, column], layer.at[row.site_id, "attention"]) == (
            row.quantile,
            row.attention,
        )
    assert layer.columns[1].startswith("design")
    expected = {"sites", "regions", "about"} | ({"ungauged"} if len(any_study["ungauged"]) else set())
    assert set(pyogrio.list_layers(path)[:, 0]) == expected


def test_a_region_is_its_gauges_and_an_ungauged_site_has_floods(example):
    export(example.job, "geopackage")
    regions = geopandas.read_file(example.folder / "study.gpkg", layer="regions")
    assert regions.count_geometries().tolist() == example["regions"]["n_sites"].tolist()
    floods = example["estimates"].query("method == 'ungauged' and return_period == 100")
    ungauged = geopandas.read_file(example.folder / "study.gpkg", layer="ungauged")
    assert ungauged["q100"].tolist() == floods["quantile"].tolist()


@pytest.mark.parametrize(("job", "file"), [("workbook", "study.xlsx"), ("geopackage", "study.gpkg")])
def test_the_same_results_give_the_same_bytes(bare, job, file):
    export(bare.job, job)
    first = (bare.folder / file).read_bytes()
    export(bare.job, job)
    assert (bare.folder / file).read_bytes() == first
