"""Writes what is for people to read: the figures, the page, the workbook and the GeoPackage.

Each function imports its own libraries, since a job calls only one.
"""

import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from regfreq.report import outputs
from regfreq.report.view import View
from regfreq.storage import files, layout


def write_all(view: View, folder: Path) -> None:
    for write in (figures, validation_figure, workbook, geopackage, report):
        if write is not validation_figure or "validation" in view:
            write(view, folder)


def remove_earlier(folder: Path, tables: Iterable[str]) -> None:
    drawn = [
        path for pattern in ("sites/site-*", "regions/region-*") for path in folder.glob(f"figures/{pattern}")
    ]
    for path in [*drawn, *(folder / name for name in [*tables, *outputs.both_formats(outputs.VALIDATION)])]:
        path.unlink(missing_ok=True)


def figure_batch(view: View, folder: Path, batch: int = 0, batches: int = 1) -> None:
    """The figures of a share of the regions and sites."""
    from regfreq.report.figures import canvas, region, site

    folder.mkdir(parents=True, exist_ok=True)
    for place, stems, kind in [
        (outputs.SITE_FIGURES, site.site_stems(view), site.SiteFigure),
        (outputs.REGION_FIGURES, region.region_stems(view), region.RegionFigure),
    ]:
        if share := list(stems)[batch::batches]:
            with canvas.house_style():
                figure: Any = kind(view)
                for name in share:
                    canvas.save(figure.drawn(name), folder / place / stems[name])


def figures(view: View, folder: Path, drawn: Iterable[Path] | None = None) -> None:
    """With those of the regions and sites, which are drawn now or copied from the folders `drawn`."""
    from regfreq.report.figures import canvas, gauge_map, index_flood, region, site, study
    from regfreq.report.figures.network import whole_network
    from regfreq.report.palette import region_styles

    for place, key, stems in [
        (outputs.SITE_FIGURES, "site_id", site.site_stems(view)),
        (outputs.REGION_FIGURES, "region", region.region_stems(view)),
    ]:
        index = pd.DataFrame([(name, f"{stem}.png") for name, stem in stems.items()], columns=[key, "file"])
        files.write(folder / place / "index.csv", index)
    network = whole_network(view)
    styles = region_styles(network)
    with canvas.house_style():
        canvas.save(gauge_map.map_figure(network, styles), folder / outputs.MAP)
        canvas.save(study.diagram_figure(view.main, styles), folder / outputs.DIAGRAM)
        canvas.save(study.growth_figure(view.main, styles), folder / outputs.GROWTH_CURVES)
        canvas.save(index_flood.index_figure(view.main, styles), folder / outputs.INDEX_FLOOD)
    if drawn is None:
        figure_batch(view, folder)
    for batch in drawn or ():
        for figure in batch.glob("figures/*/[!.]*"):
            with files.atomic(folder / figure.relative_to(batch)) as partial:
                shutil.copyfile(figure, partial)


def validation_figure(view: View, folder: Path) -> None:
    from regfreq.report.figures import canvas, validation

    with canvas.house_style():
        canvas.save(validation.validation_figure(view), folder / outputs.VALIDATION)


def workbook(view: View, folder: Path) -> None:
    from regfreq.report.workbook import write_workbook

    with files.atomic(folder / outputs.WORKBOOK) as partial:
        write_workbook(view, partial)


def geopackage(view: View, folder: Path) -> None:
    from regfreq.report.geopackage import write_geopackage

    with files.atomic(folder / outputs.GEOPACKAGE) as partial:
        write_geopackage(view, partial)


def report(view: View, folder: Path) -> None:
    from regfreq.report.page import report_page

    changes = folder / layout.CHANGES
    text = changes.read_text(encoding="utf-8") if changes.exists() else "It is compared with no earlier run."
    files.write(folder / outputs.REPORT, report_page(view, text))
