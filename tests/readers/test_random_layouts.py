"""Random networks in random layouts, with extra columns and gap marks, read back exactly or are refused.

A refusal must offer a setting, and applying it must give the exact records.
"""

import os
import random
import re

import pandas as pd
import pytest
import yaml

from regfreq.errors import InputError

SEEDS = int(os.environ.get("REGFREQ_LAYOUT_SEEDS", "40"))
IDS = [["01AF007", "02BC001", "05AA023"], ["Avon", "Tay", "Le Rhône"], ["00123", "4711", "39001"]]
SITE_NAMES = ["site", "Station number", "Cod_estacao", "camels_id", "asema", "Messstellen-Nr."]
TIME_NAMES = {"year": ["year", "Jahr", "vuosi"], "date": ["date", "Data", "MESS_DATUM"]}
VALUE_NAMES = ["flow", "Q (m3/s)", "virtaama", "value"]
MARKS = ["", "NA", "-1", "-999", "99999.9", "-28316.8", "-777", "Lücke"]
OTHER_SERIES = [
    ("variable", "flow", "stage"),
    ("Typ", "Q", "W"),
    ("what", "max", "min"),
    ("stat", "max", "mean"),
]
OFFER = re.compile(r"records\.(?P<key>[\w.]+): (?P<given>\{.*?\}|\[.*?\])")


def network(choose):
    """A row for each site and year, in which the value is NaN for a gap."""
    rows = []
    for site in choose.choice(IDS)[: choose.randint(2, 3)]:
        first, size = choose.randint(1980, 1985), choose.choice([3, 40, 500])
        for year in range(first, first + choose.randint(12, 20)):
            value = round(size * choose.lognormvariate(0, 0.4), 2) if choose.random() > 0.08 else None
            rows.append((site, year, f"{year}-{choose.randint(1, 12):02}-{choose.randint(2, 28):02}", value))
    return pd.DataFrame(rows, columns=["site", "year", "date", "value"])


def long_table(rows, choose):
    when = choose.choice(["year", "date"])
    names = {"site": choose.choice(SITE_NAMES), when: choose.choice(TIME_NAMES[when])}
    names["value"] = choose.choice(VALUE_NAMES)
    table = rows[list(names)]
    hazard = choose.choice(["none", "series", "rejected"])
    if hazard == "series":
        name, wanted, other = choose.choice(OTHER_SERIES)
        table = pd.concat([table.assign(**{name: wanted}), table.assign(value="1.5", **{name: other})])
    elif hazard == "rejected":
        wrong = table.sample(3, random_state=1).assign(value="7777.7", rejected="TRUE")
        table = pd.concat([table.assign(rejected="FALSE"), wrong])
    extras = {
        "remark": [choose.choice(["", "ice", "from a chart"]) for _ in table.index],
        "observer": [choose.choice(["AB", "CD"]) for _ in table.index],
        "area": [len(site) * 11.5 for site in table["site"]],
        "agency": "Survey",
    }
    table = table.assign(**dict(choose.sample(list(extras.items()), choose.randint(0, 3))))
    if choose.random() < 0.5:
        table = table.sample(frac=1, random_state=2)
    return table[choose.sample(list(table), len(table.columns))].rename(columns=names)


def laid_out(rows, choose):
    layout = choose.choice(["long", "long", "long", "site_columns", "year_columns", "pairs", "no header"])
    if layout == "long":
        return long_table(rows, choose), True
    if layout == "no header":
        return rows[["site", choose.choice(["year", "date"]), "value"]], False
    if layout == "pairs":
        parts = [own[["year", "value"]].rename(columns={"value": site}) for site, own in rows.groupby("site")]
        return pd.concat([part.astype(str).reset_index(drop=True) for part in parts], axis=1), True
    index, columns = ("year", "site") if layout == "site_columns" else ("site", "year")
    return rows.pivot(index=index, columns=columns, values="value").reset_index(), True


@pytest.mark.parametrize("seed", range(SEEDS))
def test_a_network_reads_back_exactly_or_after_the_advice(read, seed):
    choose = random.Random(seed)
    rows, mark = network(choose), choose.choice(MARKS)
    cells = [mark if pd.isna(value) else f"{value:.2f}" for value in rows["value"]]
    table, has_header = laid_out(rows.assign(value=cells), choose)
    text = choose.choice(["", "", "Annual floods\n", "# exported on 2020-03-04\n"])
    text += table.to_csv(index=False, header=has_header, sep=choose.choice(",;\t"))
    settings = {}
    for _ in range(3):
        try:
            records = read(text, **settings)
            break
        except InputError as refusal:
            offer = OFFER.search(str(refusal))
            assert offer, f"{refusal}\n{text[:400]}"
            *section, key = offer["key"].split(".")
            (settings.setdefault(section[0], {}) if section else settings)[key] = yaml.safe_load(
                offer["given"]
            )
    else:
        pytest.fail(f"the advice does not help: {settings}\n{text[:400]}")
    expected = rows.dropna()[["site", "year", "value"]].itertuples(index=False, name=None)
    assert records.values == sorted(expected), f"{settings}\n{text[:400]}"
