"""Ids with a dot on WATSTORE cards, and NRFA peaks on the first day of the water year."""

import pytest


def test_watstore_ids_may_have_a_dot(read):
    cards = "309900200.10    19750507   41.0\n309900200.1     19750508   43.0\n"
    assert read(cards).values == [("09900200.1", 1975, 43), ("09900200.10", 1975, 41)]


@pytest.mark.parametrize(
    ("dates", "years"),
    [
        (["04 Apr 2018", "01 Oct 2019", "20 Feb 2020"], [2018, 2019, 2020]),
        (["04 Apr 2019", "01 Oct 2019", "20 Feb 2021"], [2019, 2020, 2021]),
        (["04 Apr 2018", "01 Oct 2019", "20 Feb 2021"], [2018, 2020, 2021]),
        (["01 Oct 2018", "01 Oct 2019", "20 Feb 2020"], [2018, 2019, 2020]),
        (["01 Oct 2018", "01 Oct 2019", "20 Feb 2021"], [2019, 2020, 2021]),
    ],
)
def test_a_bare_first_of_october_moves_only_to_make_room(read, dates, years):
    values = "".join(f"{date}, {flow}, 1\n" for flow, date in enumerate(dates, 1))
    records = read(f"[STATION NUMBER]\n9\n[END]\n[AM Values]\n{values}[END]\n")
    assert records.values == [("9", year, flow) for flow, year in enumerate(years, 1)]


def test_the_shared_samples(read, shared):
    folder = shared / "samples/misread"
    cards = read(folder / "made_up_watstore_dotted_ids.txt")
    assert cards.site_ids == ["09900100.00", "09900100.10"]
    assert (len(cards.values), len(cards.historical)) == (7, 1)
    assert cards.maxima["value"].sum() == pytest.approx(61167.8)
    peaks = read(folder / "made_up_bare_first_october.am")
    assert [row[1:] for row in peaks.values] == [(2018, 500), (2019, 520), (2020, 900), (2021, 800)]
