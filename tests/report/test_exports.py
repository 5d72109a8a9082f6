"""The workbook and the GeoPackage."""

import geopandas
import openpyxl
import pandas as pd
import pyogrio
import pytest

from regfreq.pipeline.jobs.job import export
from regfreq.report import wording
from regfreq.report import workbook as workbook_module


def sheets(study):
    export(study.job, "workbook")
    return openpyxl.load_workbook(study.folder / "study.xlsx")


def frame(sheet):
    header, *rows = sheet.values
    return pd.DataFrame(rows, columns=header)


def test_the_workbook_holds_the_tables_and_no_formula(any_study):
    book, simulated = sheets(any_study), any_study.config.simulated
    for name, columns in {
        "quantiles": ["site_id", "region", "quantile"],
        "estimates": ["site_id", "upper"],
    }.items():
        assert frame(book[name])[columns].to_numpy().tolist() == any_study[name][columns].to_numpy().tolist()
        assert ("simulated" in frame(book[name])) == simulated
    assert frame(book["sites"])["site_id"].tolist() == any_study["sites"]["site_id"].tolist()
    assert not any(cell.data_type == "f" or cell.hyperlink for sheet in book for row in sheet for cell in row)
    assert (wording.SIMULATED in frame(book["about"])["value"].tolist()) == simulated
    assert ("validation" in book) == any_study.config.validation.enabled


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
