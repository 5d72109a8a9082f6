"""The size of a report, and the time from opening it to a site's design floods on the screen.

    python benchmarks/report.py [RESULTS/report.html]

It needs Chromium on PATH. It exits non-zero over 15 MB or 3 s, the limits for Great Plains (1,101 gauges).
"""

import argparse
import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from networks import great_plains_config, require_shared
from pipeline import regfreq

MOST_MEGABYTES = 15
MOST_SECONDS = 3
PAINTED = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"
LAST_SITE = "JSON.parse(document.getElementById('study-data').textContent).sites.at(-1).site_id"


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


def measure(report: Path, chromium: str, visits: int) -> int:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        usable, found = zip(*(one_visit(browser, report.resolve()) for _ in range(visits)), strict=True)
    megabytes = report.stat().st_size / 1e6
    print(f"size: {megabytes:.1f} MB")
    for name, seconds in {"usable after": usable, "a search takes": found}.items():
        print(f"{name}: {statistics.median(seconds):.2f} s (median; slowest {max(seconds):.2f} s)")
    return int(megabytes > MOST_MEGABYTES or statistics.median(usable) > MOST_SECONDS)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("report", type=Path, nargs="?", help="default: that of a new run of Great Plains")
    parser.add_argument("--visits", type=int, default=5)
    arguments, chromium = parser.parse_args(), shutil.which("chromium")
    if chromium is None:
        print("Skipped: there is no chromium on PATH.")
        return 0
    if arguments.report:
        if not arguments.report.is_file():
            parser.error(f"there is no file {arguments.report}")
        return measure(arguments.report, chromium, arguments.visits)
    require_shared()
    with tempfile.TemporaryDirectory() as folder:
        results = Path(folder, "results")
        regfreq("run", great_plains_config(Path(folder)), "--out", results)
        return measure(results / "report.html", chromium, arguments.visits)


if __name__ == "__main__":
    sys.exit(main())
