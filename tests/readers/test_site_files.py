"""NRFA descriptors, tables of sites in many files, and ids that have no header."""

import shutil

import pytest

from regfreq.config.inputs import RecordsSettings, SitesSettings
from regfreq.errors import InputError
from regfreq.pipeline.study_files import existing
from regfreq.readers import read_inputs, read_sites

CD3 = """\
[FILE FORMAT]
TYPE,CD3
VERSION,3.0
[END]
[STATION NUMBER]
 99001
[END]
[CDS DETAILS]
NAME,Alder
LOCATION,Mill, upper
NOMINAL AREA,  120.00
[END]
[DESCRIPTORS]
IHDTM NGR,GB     ,400000,300000
CENTROID NGR,GB,410000,305000
DTM AREA,  118.25
RMED-1H,  8.8
SAAR, 947
URBCONC2000,-9.999
[END]
[SUITABILITY]
QMED,Yes
POOLING,NO
[END]
"""
IRISH = CD3.replace("99001", "299002").replace("GB     ,400000,300000", "Ireland,200000,250000")


@pytest.mark.parametrize("name", ["nrfa", "nrfa/*.CD3", "nrfa.zip"])
def test_descriptors_from_a_folder_a_glob_or_a_zip(write, made_up, tmp_path, name):
    write(CD3, "nrfa/099001.CD3")
    write(IRISH, "nrfa/299002.CD3")
    shutil.copy(made_up / "made_up_99001.am", tmp_path / "nrfa")
    packed = shutil.make_archive(tmp_path / "nrfa", "zip", tmp_path / "nrfa")
    inputs = read_inputs(RecordsSettings(path=packed), SitesSettings(path=tmp_path / name))
    assert len(inputs.records.maxima) == 4
    sites = inputs.sites.frame.set_index("site_id")
    facts = sites.loc["99001", ["name", "area", "rmed_1h", "saar", "centroid_x", "suitable_for_pooling"]]
    assert facts.tolist() == ["Alder at Mill, upper", "118.25", "8.8", "947", "410000", "no"]
    assert sites["urbconc2000"].isna().all() and sites.loc["99001", "file"].endswith("099001.CD3")
    # Each lies on the central meridian of its grid: 400 km north of 49 N, and at Ireland's true origin.
    assert sites.loc["99001", ["lon", "lat"]].tolist() == pytest.approx([-2, 49 + 400 / 111.2], abs=0.005)
    assert sites.loc["299002", ["lon", "lat"]].tolist() == pytest.approx([-8, 53.5], abs=0.005)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CD3.replace("947", "9x7"), "line 18: '9x7' is not a number"),
        (CD3.replace("GB     ", "UTM"), "line 14: .* is no grid reference"),
        (CD3[: CD3.index("47")], "cut short"),
        (CD3 + CD3, "site 99001 has two rows"),
    ],
    ids=["number", "grid", "cut", "twice"],
)
def test_faulty_descriptors_are_refused(write, text, message):
    with pytest.raises(InputError, match=message):
        read_sites(SitesSettings(path=write(text, "a.CD3")))


def test_nrfa_files_in_each_others_place_are_named(read, made_up):
    with pytest.raises(InputError, match=r"the \.CD3 files in sites\.path"):
        read(CD3)
    with pytest.raises(InputError, match=r"without \[DESCRIPTORS\]"):
        read_sites(SitesSettings(path=made_up / "made_up_99001.am"))


@pytest.mark.parametrize("header", ['""', "Unnamed: 0"])
def test_row_names_are_ids_unless_they_count_the_rows(write, header):
    text = header + ',"area"\n"{}",283.4\n"{}",596.7\n'
    assert read_sites(SitesSettings(path=write(text.format(21, 25)))).frame["site_id"].tolist() == [
        "21",
        "25",
    ]
    for first in (0, 1):
        with pytest.raises(InputError, match="counts the rows"):
            read_sites(SitesSettings(path=write(text.format(first, first + 1))))


def test_the_shared_row_names(shared):
    records, sites = (
        shared / f"samples/misread/made_up_rownames_{name}.csv" for name in ("records", "sites")
    )
    inputs = read_inputs(RecordsSettings(path=records), SitesSettings(path=sites))
    assert inputs.sites.frame["site_id"].tolist() == inputs.records.site_ids
    assert len(inputs.records.site_ids) == 6


def test_the_pipeline_watches_every_file_of_a_glob(write, tmp_path):
    files = [write(CD3, "a.CD3"), write(IRISH, "b.CD3")]
    assert existing({"sites.path": tmp_path / "*.CD3"}) == files
