import io
import sys

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from distributions.oracles import LLANO, LLANO_FILE
from regfreq import fit, from_lmoments, index_flood_with_history, lmoments, pwms
from regfreq.cli import main
from regfreq.cli.fit.command import Table
from regfreq.distributions import FAMILIES


@pytest.fixture
def run(monkeypatch, capsys):
    def run(path, options=""):
        monkeypatch.setattr(sys, "argv", ["regfreq", "fit", str(path), *options.split()])
        with pytest.raises(SystemExit) as stop:
            main()
        return (stop.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def table(run):
    def table(name, options="", path=LLANO_FILE):
        code, out, err = run(path, f"--csv --show {name} {options}")
        assert code == 0, err
        return pd.read_csv(io.StringIO(out), dtype={"site_id": str})

    return table


def write(path, **sites):
    rows = [(site, 1950 + at, value) for site, values in sites.items() for at, value in enumerate(values)]
    pd.DataFrame(rows, columns=["site_id", "year", "value"]).to_csv(path, index=False)
    return path


@pytest.fixture
def network(tmp_path):
    return write(tmp_path / "network.csv", a=LLANO[:44], b=LLANO[44:], dry=[0] * 9 + [40])


def test_one_site_gets_its_fits_side_by_side(run):
    code, out, err = run(LLANO_FILE)
    assert code == 0
    assert "88 annual maxima" in err
    headings = [block.split()[0] for block in out.split("\n\n")]
    assert headings == ["lmoments", "quantiles", "criteria", "pearson", "warnings"]
    rows = [line.split() for line in out.splitlines()]
    assert ["gev", "lmom", "0,0", "ok", "516.2", "2291", "5658", "8003", "17173"] in rows
    assert "the likelihood has no maximum" in out


def test_every_family_fits_from_trimmed_lmoments(table):
    quantiles = table("quantiles", "--family all --trim 1,1 --trim 2,0 --return-period 2.5,100")
    assert len(quantiles) == 2 * len(FAMILIES)
    gev = quantiles.set_index(["family", "trim"]).loc[("gev", "2,0")]
    assert [gev["q2.5"], gev["q100"]] == approx(fit(LLANO, "gev", trim=(2, 0)).ppf([0.6, 0.99]))
    failed = quantiles["status"] == "failed"
    assert quantiles["q100"].isna().equals(failed)
    assert quantiles.loc[failed, "reason"].notna().all()


def test_every_method_is_reachable(table):
    quantiles = table("quantiles", "--family ln3,lp3 --method all")
    assert set(quantiles["method"]) == {"lmom", "pwm", "log_lmom", "moments", "mle", "stedinger"}
    for row in quantiles.itertuples():
        assert row.q100 == approx(fit(LLANO, row.family, row.method).ppf(0.99))


def test_sample_moments_of_any_order(table):
    row = table("lmoments", "--nmom 7 --trim 1,1").iloc[0]
    assert row[["l1", "l2", "t3", "t4", "t5", "t6", "t7"]].tolist() == approx(lmoments(LLANO, 7, (1, 1)))
    assert (row["site_id"], row["t"]) == ("08150000", approx(row["l2"] / row["l1"]))
    assert table("pwms")["b2"].tolist() == approx([pwms(LLANO)[2], pwms(LLANO, plotting_position=True)[2]])


def test_the_other_lambda_solutions_are_reported(table):
    parameters = table("parameters", "--family gld")
    assert parameters["solution"].tolist() == [1, 2]
    assert parameters["parameters"][0].startswith("xi=4384.27")
    assert parameters["t5"][0] == approx(fit(LLANO, "gld").lmoments(5)[4])


def test_the_pearson_and_its_warnings(table):
    options = "--family pe3 --method moments,lmom"
    assert table("pearson", options)["cs"][0] == approx(stats.skew(LLANO, bias=False))
    assert table("warnings", options)["code"].tolist() == ["negative_lower_bound"] * 2


def test_risk(table):
    row = table("risk", "--return-period 100 --design-life 30 --at-least 2").iloc[0]
    assert (row["risk"], row["mean_wait"]) == approx((stats.binom.sf(1, 30, 0.01), 200))
    assert row["median_wait"] == stats.nbinom(2, 0.01).median() + 2


def test_correlations(table, network):
    logs = np.log(LLANO)
    assert table("lag1", path=network)["log"][0] == approx(np.corrcoef(logs[:43], logs[1:44])[0, 1])
    pairs = table("correlation", path=network)
    assert pairs["common_years"].tolist() == [44, 10, 10]
    assert pairs["log"][0] == approx(np.corrcoef(logs[:44], logs[44:])[0, 1])


def test_history_enters_the_positions_and_the_index_flood(table):
    largest = table("positions", "--historical-years 43 --threshold 9033").iloc[0]
    assert (largest["year"], largest["return_period"]) == approx((1935, 132))
    options = "--historical-years 43 --historical-flood 12000 --threshold 8000 --growth-curve gev,0.66,0.48"
    rows, growth = table("index_flood", options).set_index("estimator"), from_lmoments("gev", [1, 0.66, 0.48])
    index = index_flood_with_history(growth, LLANO, [12000], 8000, 43)
    assert rows.loc["mean", "index_flood"] == approx(LLANO.mean())
    assert rows.loc["likelihood_with_history", "q100"] == approx(index * growth.ppf(0.99))


def test_a_file_gives_its_own_historic_floods(table, shared):
    path = shared / "samples" / "usgs_06214500_annual_peak_flow.rdb"
    positions = table("positions", "--historical-years 10", path)
    assert positions.loc[positions["record"] == "historical", "value"].tolist() == [78100]
    assert len(positions) == 99


def test_a_network_is_summed_and_a_site_can_be_picked(run, table, network):
    options = "--family gev --method lmom,moments"
    assert "\nnetwork:" in run(network, options)[1]
    summary = table("network", options, network)
    assert summary[["fitted", "failed"]].to_numpy().tolist() == [[2, 1], [2, 1]]
    assert summary["best_omega"].sum() == 2
    assert table("lmoments", "--site b", network)["l1"].tolist() == approx([LLANO[44:].mean()])


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_awkward_sites_stop_nothing(run, tmp_path):
    sites = {
        "flat": [5] * 10,
        "zeros": [0] * 10,
        "dry": [0] * 9 + [40],
        "one": [3],
        "low": [-4, -2, -1, 0, 3, 1],
    }
    path, folder = write(tmp_path / "awkward.csv", **sites), tmp_path / "out"
    options = "--show all --family gev,gum,ln2 --method lmom --growth-curve gev,0.3,0.2"
    assert run(path, options)[0] == run(path, f"{options} --out {folder}")[0] == 0
    assert {file.name for file in folder.iterdir()} == {f"fit_{name}.csv" for name in Table}
    quantiles = pd.read_csv(folder / "fit_quantiles.csv").query("site_id != 'low'")
    assert set(quantiles["status"]) == {"failed"}
    assert quantiles["reason"].notna().all()
    assert "short_record" in (folder / "fit_warnings.csv").read_text()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--family gevv", "Did you mean gev?"),
        ("--method ml", "Did you mean mle?"),
        ("--family gev,kap --method mle", "kap cannot be fitted by mle"),
        ("--method mle --trim 1,1", "--trim applies to L-moments"),
        ("--trim 1", "such as 1,1"),
        ("--return-period 0.01", "over 1"),
        ("--return-period nan", "over 1"),
        ("--return-period ten", "give numbers"),
        ("--nmom 1", "--nmom 1"),
        ("--seed -1", "--seed -1"),
        ("--show plots", "Choose from lmoments"),
        ("--csv", "prints one table"),
        ("--site 8150000", "Did you mean 08150000?"),
        ("--show index_flood", "add --growth-curve"),
        ("--growth-curve gev,0.2", "Give the family, then t, t3"),
        ("--threshold 100", "add --historical-years"),
        ("--historical-years 40", "needs --historical-flood"),
        ("--historical-years 40 --historical-flood 50 --threshold 100", "lower it"),
        ("--historical-years 0 --threshold 100", "give 1 or more"),
        ("--value peak", "peak"),
    ],
)
def test_a_mistake_names_its_option(run, options, message):
    code, out, err = run(LLANO_FILE, options)
    assert (code, out) == (1, "")
    assert message in err.partition("error: ")[2]


def test_mistakes_with_files(run, network, tmp_path):
    assert "name it with --site" in run(network, "--historical-years 9 --threshold 5")[2]
    assert "--out: cannot write" in run(network, f"--show risk --out {network}")[2]
    (moments := tmp_path / "moments.csv").write_text("site_id,n,l1,t,t3,t4,t5\na,30,100,0.2,0.1,0.1,0\n")
    assert "holds L-moments" in run(moments)[2]
    assert run(tmp_path / "absent.csv")[0] == 1


@pytest.fixture
def changing(tmp_path):
    """Two sites whose floods follow an index, in a shuffled file, and a table of that index."""
    rng = np.random.default_rng(3)
    index = pd.DataFrame({"year": range(1961, 2031), "nao": rng.normal(size=70).round(2)})
    rows = pd.concat([index[:60].assign(site_id="a"), index[10:50].assign(site_id="b")])
    rows["flow"] = rng.gumbel(100 + 15 * rows["nao"], 20).round(1)
    rows["date"] = rows["year"].astype(str) + "-11-05"
    shuffled = rows.sample(frac=1, random_state=1)
    shuffled.drop(columns="date").to_csv(tmp_path / "by_year.csv", index=False)
    shuffled.drop(columns="year").to_csv(tmp_path / "by_date.csv", index=False)
    shuffled.drop(columns=["date", "nao"]).to_csv(tmp_path / "plain.csv", index=False)
    index.to_csv(tmp_path / "index.csv", index=False, sep=";", decimal=",")
    return rows[rows["site_id"] == "b"], index


@pytest.mark.parametrize(
    ("name", "options"),
    [("by_year", ""), ("by_date", "--year-start-month 10"), ("plain", "--covariate-table {}/index.csv")],
)
def test_each_flood_meets_its_own_covariate(table, changing, tmp_path, name, options):
    site = changing[0]
    options = f"--covariate nao --scale-covariate year {options.format(tmp_path)}"
    found = table("coefficients", options, tmp_path / f"{name}.csv").query("site_id == 'b'")
    expected = fit(site["flow"], "gev", covariates=site["nao"], scale_covariates=site["year"])
    assert found["standard_error"].tolist()[1] == approx(expected.terms[1].standard_error)
    assert found["p_value"].dropna().tolist() == approx([expected.terms[at].p_value for at in (1, 3)])


def test_floods_are_given_for_the_conditions_asked_for(table, changing, tmp_path):
    (site, index), path = changing, tmp_path / "plain.csv"
    options = f"--site b --covariate nao --covariate-table {tmp_path}/index.csv"
    assert table("changing_quantiles", options, path)["year"].tolist() == [1971, 2010]
    found = table("changing_quantiles", f"{options} --at year=2030 --at nao=9", path)
    fitted = fit(site["flow"], "gev", covariates=site["nao"])
    assert found["q100"].tolist() == approx([fitted.at(nao=x).ppf(0.99) for x in (index["nao"][69], 9)])
    assert found["extrapolated"][1] == "nao"


def test_a_site_without_a_changing_fit_has_its_reason(table, tmp_path):
    path = write(tmp_path / "two.csv", a=np.random.default_rng(1).gumbel(9, 2, 40), dry=[0] * 9 + [40])
    found = table("likelihood_ratio", "--covariate year", path).set_index("site_id")
    assert found["status"].to_dict() == {"a": "ok", "dry": "failed"}
    assert "all values but one" in found["reason"]["dry"]


def test_fremantle_is_fitted_from_its_file(table, shared):
    found = table("likelihood_ratio", "--covariate year,soi", shared / "worked/trend/fremantle.csv")
    assert found["log_likelihood"].round(3).tolist() == [53.899]


@pytest.mark.parametrize(
    ("options", "rows", "message"),
    [
        ("--covariate soi", "", "has no such column"),
        ("--covariate year --family pe3", "", "apply to the gev by mle"),
        ("--at year=2030", "", "name them with --covariate"),
        ("--covariate year --at 2030", "", "NAME=NUMBER"),
        ("--covariate year --at soi=1", "", "not among the covariates"),
        ("--covariate nao --at year=2050", "", "year=2050,nao=0"),
        ("--show coefficients", "", "add --covariate"),
        ("--covariate nao", "1961,1\n1962,\n1964,2", "no value for 1962, 1963, 1965"),
        ("--covariate nao", "1961,1\n1961,2", "line 2 and own.csv, line 3"),
        ("--covariate nao", "1961,1\n1962,2\n1963,high", "line 4: 'high'"),
    ],
)
@pytest.mark.usefixtures("changing")
def test_a_mistake_with_covariates_is_named(run, tmp_path, options, rows, message):
    if rows:
        (tmp_path / "own.csv").write_text(f"year,nao\n{rows}\n")
        options += f" --covariate-table {tmp_path}/own.csv"
    code, out, err = run(tmp_path / "by_year.csv", options)
    assert (code, out) == (1, "")
    assert message in err.partition("error: ")[2]


def test_where_chooses_the_rows_of_floods_and_of_covariates(table, changing, tmp_path):
    site = changing[0].drop(columns="date")
    rows = pd.concat([site.assign(kind="H", nao=0, flow=1), site.assign(kind="Q")])
    rows.to_csv(tmp_path / "kinds.csv", index=False)
    found = table("likelihood_ratio", "--covariate nao --where kind=Q", tmp_path / "kinds.csv")
    assert found["p_value"].item() == approx(fit(site["flow"], "gev", covariates=site["nao"]).p_value)


def test_each_duration_is_fitted_on_its_own(run, table, tmp_path):
    short = np.random.default_rng(1).gumbel(12, 3, (2, 25)).round(1)
    depths = {"10min": short.ravel(), "1h": 2 * short.ravel()}
    keys = {"site_id": np.repeat(["a", "b"], 25), "year": [*range(1990, 2015)] * 2}
    pd.DataFrame(keys | depths).to_csv(path := tmp_path / "rain.csv", index=False)
    found = table("quantiles", "--family gum --method lmom", path)
    assert found.iloc[:, :2].to_numpy().tolist() == [["a", 10], ["a", 60], ["b", 10], ["b", 60]]
    assert found["q100"].tolist() == approx([fit(f * x, "gum").ppf(0.99) for x in short for f in (1, 2)])
    assert table("lmoments", "--durations 1h", path)["l1"].tolist() == approx(2 * short.mean(axis=1))
    options = "--show all --family gev --method mle --covariate year"
    assert run(path, options)[0] == run(path, f"{options} --out {tmp_path}/out")[0] == 0
    lacking = [file.name for file in (tmp_path / "out").iterdir() if "duration" not in pd.read_csv(file)]
    assert lacking == ["fit_risk.csv"]
    assert "one duration" in run(path, "--site a --historical-years 9 --threshold 99")[2]


@pytest.mark.parametrize("name", ["charlottetown_maxima.csv", "idf_v-3.20_*_CHARLOTTETOWN_A.txt"])
def test_charlottetown_has_its_published_depths(table, shared, name):
    """Environment and Climate Change Canada's table 2a, which is rounded to 0.1 mm."""
    folder = shared / "worked/idf"
    published = pd.read_csv(folder / "charlottetown_published_gumbel_mm.csv", index_col="minutes")
    options = "--family gum --method moments --return-period 2,5,10,25,50,100"
    found = table("quantiles", options, folder / name).set_index("duration").filter(regex=r"^q\d")
    assert found.index.tolist() == published.index.tolist()
    assert found.to_numpy() == approx(published.to_numpy(), abs=0.05)
