"""The main tables as one workbook, led by the design floods."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from regfreq.report import wording
from regfreq.report.about import about, labelled, with_site_notes
from regfreq.report.view import View
from regfreq.report.xlsx import write_xlsx

ROWS_A_SHEET = 1_048_575  # Excel's limit, less the header
_LEADING = {
    "design_floods": "The floods to design for, and what asks for attention at each site",
    "ddf": "The same by duration in minutes, as depths and as intensities per hour",
}
_FOLLOWING = {
    "quantiles": "Floods by the index flood method with the GEV",
    "estimates": "Floods by every estimator",
    "idf": "Intensity per hour = a * T^m / (minutes + b)^c, with the formula's errors as fractions",
    "sites": "Every gauge, with its features, and its L-moments or the reason why it was left out",
    "suspects": "Records that look wrong. They were used as they are",
    "regions": "Heterogeneity H, goodness of fit Z and the selected distribution",
    "growth_curves": "Growth factors with bounds for the regional curve, and for any site in the region",
    "parameters": "Parameters of the regional distributions",
    "trends": "Tests for trend and step change",
    "historical": "Floods from outside the gauged record",
    "ungauged": "Index floods at ungauged sites, with their features",
    "ungauged_gauges": "The gauges that weigh most at each ungauged site",
    "changing_floods": "Floods under the conditions of a year, and their risk over a design life",
    "change_slopes": "Change of the index flood in the network, its regions and its sites",
    "bulletin_17c": "Moments of the base-10 logarithms, low outliers and skews by Bulletin 17C",
    "threshold_sites": "Each site's threshold, rate of peaks and fit",
    "threshold_regions": "The pooled shape and heterogeneity of the peaks over a threshold",
    "threshold_sensitivity": "How the estimate moves with the threshold",
    "peaks": "Independent peaks over the threshold",
    "missing_estimates": "Why a site lacks an estimate",
    "set_aside": "Rows and sites that were not used",
    "notes": "What was assumed",
    "validation": "Scores on held-out years",
    "validation_forward": "Scores on the years after each cut",
    "validation_ungauged": "Each gauge's mean flood, as estimated from all the others",
}
_IN_UNITS = {*_LEADING, "quantiles", "estimates", "idf", "sites", "trends", "historical", "ungauged", "peaks"}
_IN_UNITS |= {
    "changing_floods",
    "bulletin_17c",
    "threshold_sites",
    "threshold_sensitivity",
    "validation_ungauged",
}


def write_workbook(results: View, path: Path) -> None:
    config = results.config
    title, author = (wording.printable(text, 250) for text in (config.title, config.report.author))
    write_xlsx(path, _sheets(results), title, author, wording.SIMULATED * config.simulated)


def _sheets(results: View) -> Iterator[tuple[str, pd.DataFrame]]:
    scored, say = results.config.validation.enabled, results.words.say
    contents = {
        name: say(text)
        for name, text in (_LEADING | _FOLLOWING).items()
        if name in results and (scored or not name.startswith("validation")) and len(results[name])
    }
    listed = pd.DataFrame(
        [(f"sheet {name}", text) for name, text in contents.items()], columns=["item", "value"]
    )
    yield from _tables(results, [name for name in _LEADING if name in contents])
    yield "about", pd.concat([about(results), listed])
    yield from _tables(results, [name for name in _FOLLOWING if name in contents])
    meanings = [(name, say(flag.meaning)) for name, flag in wording.FLAGS.items()]
    yield "flags", pd.DataFrame(meanings, columns=["flag", "meaning"])


def _tables(results: View, names: list[str]) -> Iterator[tuple[str, pd.DataFrame]]:
    for name in names:
        table = results.design_floods if name == "design_floods" else results[name]
        if name in ("design_floods", "sites", "ungauged"):
            table = with_site_notes(results, table)
        for part, start in enumerate(range(0, len(table), ROWS_A_SHEET), 1):
            rows = labelled(results, table.iloc[start : start + ROWS_A_SHEET], name in _IN_UNITS)
            yield name if part == 1 else f"{name}_{part}", rows
