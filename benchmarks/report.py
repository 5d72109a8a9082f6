"""A report's size, the processor time to write it, and the time until it shows a site's design floods.

    python benchmarks/report.py [NETWORK ...]

It needs Chromium on PATH, and exits non-zero on a miss.
"""

import argparse
import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

import regfreq
from networks import FEATURES, require_shared, settings_of
from regfreq.report.page import report_page
from regfreq.report.view import View

MOST_MEGABYTES = 8
MOST_SECONDS_TO_WRITE = {"great_plains": 2}
MOST_SECONDS = 3
PAINTED = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"
LAST_SITE = "JSON.parse(document.getElementById('study-data').textContent).sites.site_id.at(-1)"


def one_visit(browser: Browser, report: Path) -> tuple[float, float]:
    """Seconds until the page is drawn and listens, and then for a search to open another site."""
    page = browser.new_page()
    start = time.perf_counter()
    page.goto(report.as_uri())
    page.locator("html[data-ready]").wait_for()
    page.evaluate(PAINTED)
    usable = time.perf_counter() - start

    site = page.evaluate(LAST_SITE)
    start = time.perf_counter()
    page.fill("#search", site)
    page.press("#search", "Enter")
    page.locator("#site-view h3", has_text=site).wait_for()
    page.evaluate(PAINTED)
    found = time.perf_counter() - start
    page.close()
    return usable, found


def measure(network: str, report: Path, browser: Browser, visits: int) -> bool:
    """Whether every target is met."""
    results = regfreq.Study(**settings_of(network)).run()
    tables = dict(results.tables)
    start = time.process_time()
    report.write_text(report_page(View(results.config, tables, tables.__getitem__), ""), encoding="utf-8")
    written = time.process_time() - start
    usable, found = zip(*(one_visit(browser, report) for _ in range(visits)), strict=True)
    figures = {
        "size, MB": (report.stat().st_size / 1e6, MOST_MEGABYTES),
        "processor seconds to write": (written, MOST_SECONDS_TO_WRITE.get(network)),
        "seconds until usable (median)": (statistics.median(usable), MOST_SECONDS),
        "seconds for a search (median)": (statistics.median(found), None),
    }
    for name, (figure, most) in figures.items():
        print(f"{network}: {name}: {figure:.2f}" + (f" (at most {most})" if most else ""))
    return all(figure <= most for figure, most in figures.values() if most)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument(
        "networks", nargs="*", default=["great_plains", "central_europe"], help=", ".join(FEATURES)
    )
    parser.add_argument("--visits", type=int, default=5)
    arguments, chromium = parser.parse_args(), shutil.which("chromium")
    if unknown := set(arguments.networks) - set(FEATURES):
        parser.error(f"there is no network {min(unknown)}")
    if chromium is None:
        print("Skipped: there is no chromium on PATH.")
        return 0
    require_shared()
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser, report = playwright.chromium.launch(executable_path=chromium), Path(folder, "report.html")
        met = [measure(network, report, browser, arguments.visits) for network in arguments.networks]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
