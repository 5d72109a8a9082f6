import pytest

from regfreq.config.change import CovariateSettings
from regfreq.errors import InputError
from regfreq.readers.covariate import read_covariate


def read(folder, text, **settings):
    (folder / "heat.csv").write_text(text, encoding="utf-8")
    return read_covariate(CovariateSettings(path=folder / "heat.csv", **settings))


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        ("year,heat\n2001,0.5\n2000,-1\n2002,\n", {}),
        ("Jahr;other;Heat\n2000;3;-1,0\n2001;4;0,5\n", {"column": "heat"}),
        (
            "Global means\nYear,J-D,DJF\n1999,***,1\n2000,-1,2\n2001,.5,3\n",
            {"column": "J-D", "missing_values": "***"},
        ),
    ],
)
def test_years_with_a_value_are_read_in_order(tmp_path, text, settings):
    assert read(tmp_path, text, **settings).to_dict("list") == {"year": [2000, 2001], "value": [-1, 0.5]}


def test_no_covariate_is_an_empty_table():
    assert read_covariate(None).to_dict("list") == {"year": [], "value": []}


@pytest.mark.parametrize(
    ("text", "settings", "message"),
    [
        ("year,a,b\n2000,1,2\n", {}, "Set change.covariate.column to one of: a, b"),
        ("year,a\n2000,1\n", {"column": "b"}, "no single column is called 'b'"),
        ("when,a\n2000,1\n", {"column": "a"}, "no column of years"),
        (
            "year,a\n2000,1\n2000,2\n",
            {},
            "line 2 and heat.csv, line 3: the covariate has two values for 2000",
        ),
        ("year,a\n2000,1\n2001,warm\n", {}, "line 3: 'warm' under 'a' is no number"),
        ("year,a\n2000,1\n2000.5,2\n", {}, "line 3: '2000.5' under 'year' is no year"),
        ("year,a,b\n2000,,1\n", {"column": "a"}, "has no values"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(tmp_path, text, settings, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text, **settings)
