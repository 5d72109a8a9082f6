"""Tables that leave a doubt are read rightly or refused, with the place and the remedy."""

import pandas as pd
import pytest

from regfreq.errors import InputError

HEADER = "site,year,value\n"
TWO_YEARS = [("A", 1977, 66.5), ("A", 1978, 7)]


@pytest.mark.parametrize(
    "text",
    [
        "site,year,value,\nA,1977,66.5,\nA,1978,7,\n",
        "site,year,value\nA,1977,66.5,\nA,1978,7,\n",
        "site,year,value\nA,1977,66.5,\nA,1978,7\n",
        "sep=;\nsite;year;value\nA;1977;66,5\nA;1978;7\n",
        "# site year value\nA 1977 66.5\nA 1978 7\n",
        '"site" "year" "value"\n"1" "A" 1977 66.5\n"2" "A" 1978 7\n',
        ",site,year,value\n0,A,1977.0,66.5\n1,A,1978.0,7.0\n",
        "id,station,year,value\n31,A,1977,66.5\n4,A,1978,7\n",
        "site,year,month,day,value\nA,1977,4,29,66.5\nA,1978,May,1,7\n",
        "site,year,value\nA,1977,66.5\n\ufeffsite,year,value\nA,1978,7\n",
        'site,year,value,note\nA,1977,66.5,"ice,\nthen rain"\nA,1978,7,\n',
        'site,year,value,note\nA,1977,66.5,"stray\nA,1978,7,\n',
        "site,year,value\nA,1977,6.65E+1\nA,1978,+7\nTotal,,73.5\n",
        "site,area,X1977,X1978,Mean\nA,100,66.5,7,36.75\n",
    ],
)
def test_odd_but_clear_tables(read, text):
    assert read(text).values == TWO_YEARS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + "A,1977,5\nA,1978,about 6\n", "line 3: the value is not a number, 'about 6'"),
        (HEADER + "A,1977,inf\n", "line 2: the value is not a number"),
        (HEADER + "A,1977,1e999\n", "line 2: the value is not a number"),
        (HEADER + "A,1977,5\nA,19778,6\n", "line 3: the year cannot be read"),
        (HEADER + "A,1977,5\n,1978,6\n", "line 3: no site id"),
        (HEADER + "A,1977,5\nNA,1978,6\n", "line 3: no site id"),
        (HEADER + "3.85E+14,1977,5\n", "line 2: a spreadsheet rounded the site id"),
        (HEADER + "A,1977,66,5\n", "line 2: the cells do not line up"),
        ("site,year,value,flag\nA,1977,987,\nA,1978,1,234,\n", "line 3: the cells do not line up"),
        ("site year value\nA 1977 1 340\nA 1978 980\n", "line 2: the cells do not line up"),
        ("site;year;value\nA;1977;1,340\nA;1978;980\n", "line 2.*records.decimal"),
        ("site;year;value\nA;1977;1.340\nA;1978;980\n", "line 2.*records.decimal"),
        ("site;year;value\nA;1977;1,5\nA;1978;2,5\nA;1979;3.5\n", "line 4: the value is not a number"),
        (HEADER + "A,1977,5\nA,1977,6\n", "line 2 and .*line 3: site A has two values for 1977"),
        ("site,year,flow,peak\nA,1977,1,2\n", "any of these columns: flow, peak"),
        ("year,North,South\n1977,1,2\n", "any of these columns: North, South"),
        ("year,A,A\n1977,1,2\n", "several columns are headed 'A'"),
        ("year,A,year,B\n1977,1,1980,2\n", "2 columns are called 'year'"),
        ("site,value\nA,1\n", "no column of dates or years"),
        ("catchment,year,value\nA,1977,1\nB,1978,2\n", "the rows differ in 'catchment'"),
        ("site,year,variable,value\nA,1977,flow,66\nA,1978,stage,2\n", "the rows differ in 'variable'"),
        ("Avon\nyear,value\n1977,1\nTay\nyear,value\n1980,3\n", "line 4: 'Tay' may head the rows of another"),
        ("year,value\n1950,1\n1951,2\n1952,2\n" + HEADER + "B,1977,3\n", "line 2: rows of data stand above"),
        (HEADER, "no rows below the header"),
    ],
)
def test_doubtful_tables_are_refused(read, text, message):
    with pytest.raises(InputError, match=f"records.csv.*{message}"):
        read(text)


@pytest.mark.parametrize(("decimal", "value"), [(",", 1.34), (".", 1340)])
def test_the_decimal_mark_can_be_set(read, decimal, value):
    assert read("site;year;value\nA;1977;1,340\n", decimal=decimal).values == [("A", 1977, value)]


def test_every_row_is_used_or_listed_with_its_line(read):
    rows = "A,1977,5\n\nA,1978,NA\nA,1977,5\n#A,1979,6\nA,,7\nA,1980,ice\nA,1981,888\nA,1982,<2\nMean,,5\n"
    records = read(f"Floods\n{HEADER}{rows}", unreadable_rows="set_aside", missing_values=["888"])
    assert records.values == [("A", 1977, 5), ("A", 1982, 2)]
    assert records.maxima["flags"].tolist() == ["", "less than"]
    assert records.reasons == {
        5: "no value (NA)",
        6: "repeats another row",
        7: "commented out",
        8: "no year",
        9: "the value is not a number",
        10: "no value (888)",
        12: "a summary row",
    }
    assert records.account.loc[0, ["rows_read", "rows_used"]].tolist() == [9, 2]
    assert "the text above line 2 is a title" in records.said


@pytest.mark.parametrize(("conflicts", "values"), [("largest", [("A", 1977, 6)]), ("set_aside", [])])
def test_two_values_for_one_year_follow_the_setting(read, conflicts, values):
    records = read(HEADER + "A,1977,5\nA,1977,6\n", conflicts=conflicts)
    assert (records.values, records.site_ids) == (values, ["A"])


def test_named_columns_and_an_id_in_parts(read):
    text = "major;minor;when;daily;crest\n2;10;27.04.1990;6.25;9\n"
    records = read(text, columns={"site_id": ["major", "minor"], "date": "when", "value": "daily"})
    assert records.values == [("2.10", 1990, 6.25)]
    assert "these columns are not read: crest" in records.said
    with pytest.raises(InputError, match="Did you mean 'daily'"):
        read(text, columns={"date": "when", "value": "dayly"})


def test_sites_in_columns_keep_their_names(read):
    assert read("year,Site L,Site M,Site M_flag\n1977,1,2,0\n").values == [
        ("Site L", 1977, 1),
        ("Site M", 1977, 2),
    ]


def test_a_file_per_site_is_named_by_file_or_folder(read, write, tmp_path):
    for name in ("flat/007.csv", "flat/2.10.csv", "deep/Avon/flow.csv", "deep/Tay/flow.csv"):
        write("1977,5\n1978,6\n", name)
    assert read(tmp_path / "flat/*.csv").site_ids == ["007", "2.10"]
    assert read(tmp_path / "deep/**/*.csv").site_ids == ["Avon", "Tay"]


def test_a_sheet_per_site(read, tmp_path):
    path = tmp_path / "book.xlsx"
    with pd.ExcelWriter(path) as book:
        pd.DataFrame({"About this workbook": ["floods"]}).to_excel(book, sheet_name="cover", index=False)
        for site, value in {"Avon": 1.234, "Tay": 987}.items():
            table = pd.DataFrame({"date": pd.to_datetime(["1977-04-05"]), "flow": [value]})
            table.to_excel(book, sheet_name=site, index=False)
    records = read(path)
    assert records.values == [("Avon", 1977, 1.234), ("Tay", 1977, 987)]
    assert "sheet 'cover' is left out" in records.said
    assert read(path, sheets="Tay").site_ids == ["Tay"]
    with pytest.raises(InputError, match="cover, Avon, Tay"):
        read(path, sheets="Dee")


def test_units_are_converted_or_refused(read, write):
    metric = write("site,year,Q (m3/s)\nA,1977,2\n", "a.csv")
    imperial = write("site,year,flow_cfs\nB,1977,1000\n", "b.csv")
    unstated = write(HEADER + "C,1977,3\n", "c.csv")
    depth = write("site,year,value,units\nD,1977,3,mm\n", "d.csv")
    for other in (imperial, unstated):
        with pytest.raises(InputError, match="may not be in the same units"):
            read([metric, other])
    converted = read([metric, imperial, unstated], units="m3/s")
    assert converted.maxima["value"].tolist() == pytest.approx([2, 28.316846592, 3], rel=1e-12)
    with pytest.raises(InputError, match="mm, which cannot be converted to m3/s"):
        read([metric, depth], units="m3/s")


def test_ids_that_look_alike_stay_apart(read):
    records = read(HEADER + "007,1977,1\n7,1977,2\n")
    assert records.site_ids == ["007", "7"]
    assert "007 and 7" in records.said


def test_lmoments_in_place_of_records(read, write):
    text = "site_id,n,mean,l2,t3,t4,area\n01,30,200,50,0.2,0.15,12\n02,25,100,30,NA,0.1,9\n"
    records = read(text)
    assert records.lmoments.drop(columns="t5").values.tolist() == [["01", 30, 200, 0.25, 0.2, 0.15]]
    assert (records.reasons, records.site_ids) == ({3: "no t3"}, ["01", "02"])
    assert records.sites["area"].tolist() == ["12", "9"]
    with pytest.raises(InputError, match="line 2: '20' is no possible t3"):
        read(text.replace("0.2,", "20,"))
    with pytest.raises(InputError, match="holds L-moments but"):
        read([write(text), write(HEADER + "A,1977,1\n", "more.csv")])


def test_one_name_in_two_encodings_or_with_unseen_signs_is_one_site(read):
    text = f"{HEADER}Le Rhône,1977,1\nLe\u00a0 Rhône\u200b,1978,2\n".encode() + "Le Rhône,1979,3\n".encode(
        "cp1252"
    )
    assert read(text).site_ids == ["Le Rhône"]


def test_the_encoding_can_be_set(read):
    assert read(f"{HEADER}Łódź,1977,1\n".encode("cp1250"), encoding="cp1250").site_ids == ["Łódź"]


def test_a_footer_below_a_column_per_year_is_no_site(read):
    records = read("site,1977,1978\nA,66.5,7\nSource: the agency, 2020\n")
    assert (records.values, records.reasons) == (TWO_YEARS, {3: "a note or a summary row"})


@pytest.mark.parametrize("gap", ["\t", "   "])
def test_spaces_inside_cells_do_not_shift_the_columns(read, gap):
    by_year = "Site No.|1977|1978\nUpper Avon|66.5|7\n".replace("|", gap)
    assert read(by_year).values == [("Upper Avon", 1977, 66.5), ("Upper Avon", 1978, 7)]
    by_site = "Date|Site 1|Tay\n1977-04-29 06:00|1|2\n".replace("|", gap)
    assert read(by_site).values == [("Site 1", 1977, 1), ("Tay", 1977, 2)]


@pytest.mark.parametrize(
    "text",
    [
        "site  year value\nA     1977  66.5\nA     1978     7\n",
        "site  year  flow stage\nA     1977  66.5 340\nA     1978     7 120\n",
        "site\tyear value\nA\t1977 66.5\nA\t1978 7\n",
        "   site   year   value\n1     A   1977    66.5\n2     A   1978     7.0\n",
    ],
)
def test_columns_aligned_with_spaces(read, text):
    assert read(text).values == TWO_YEARS
