"""The report: one page that carries its own data, scripts and styles, and asks nothing of the network.

Whatever concerns the whole study is written here, through the templates. The map and the views of sites and
regions are drawn in the browser, by the scripts, from the data of `payload`.
"""

import base64
import hashlib
import json
from collections import Counter
from pathlib import Path

import jinja2
from markdown_it import MarkdownIt
from markupsafe import Markup

from regfreq import __version__
from regfreq.distributions import FAMILIES
from regfreq.report import wording
from regfreq.report.geography import NO_MAP
from regfreq.report.page import account, checks, estimators, scores, summary
from regfreq.report.page.payload import payload
from regfreq.report.page.references import References
from regfreq.report.view import View

_HERE = Path(__file__).parent
# They share one scope, in this order.
_SCRIPTS = ["study", "format", "dom", "markers", "chart", "region_charts", "region_members", "region_view"]
_SCRIPTS += ["site_charts", "download", "site_floods", "site_features", "site_options", "site_peaks"]
_SCRIPTS += ["site_durations", "site_view", "validation", "map_layers", "map", "search", "lists", "main"]
_STYLES = ("page", "navigation", "summary", "views", "tables", "charts", "print")


def report_page(results: View, changes: str) -> str:
    """`changes` is Markdown."""
    data, scripts = payload(results), [_library(), _own_scripts()]
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_HERE / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {
        "counted": wording.counted,
        "decimals": wording.decimals,
        "duration": wording.duration_label,
        "capitalised": wording.capitalised,
        "percent": wording.percent,
        "period": wording.period_label,
        "thousands": "{:,}".format,
    }
    main, words = results.main, results.words
    templates.globals |= {"config": results.config, "results": main, "references": References()}
    templates.globals |= {"methods": results.methods, "flood": words.one, "floods": words.many}
    raised = Counter(flag for flags in data["layers"][data["main_layer"]]["sites"]["flags"] for flag in flags)
    return templates.get_template("report.html").render(
        version=__version__,
        wording=wording,
        families=FAMILIES,
        durations=results.durations,
        at_duration=f" at {wording.duration_label(main.duration)}" if main.duration else "",
        no_map="" if data["map"] else NO_MAP,
        design_method=scores.design_method(results),
        is_chosen=scores.design_method(results) == results.config.design.method != "recommended",
        attention=summary.attention(results, data["sites"]),
        performance=summary.performance(results),
        findings=checks.findings(main),
        flags={name: flag | {"sites": raised[name]} for name, flag in data["flags"].items() if raised[name]},
        account=account.account(results),
        scores=scores.scores(results) if scores.is_scored(results) else None,
        estimators=estimators.that_ran(results),
        changes=_from_markdown(changes, words),
        styles=Markup("\n".join(_text(f"styles/{name}.css") for name in _STYLES)),
        scripts=[Markup(script) for script in scripts],
        script_hashes=" ".join(map(_hash, scripts)),
        data=Markup(_embeddable(data)),
        licence=_text("vendor/LICENSE"),
    )


def _text(name: str) -> str:
    return (_HERE / name).read_text(encoding="utf-8")


def _library() -> str:
    modules = json.loads(_text("vendor/package.json"))["dependencies"]
    return "\n".join(_text(f"vendor/{name}.min.js") for name in modules)


def _own_scripts() -> str:
    body = "\n".join(_text(f"scripts/{name}.js") for name in _SCRIPTS)
    return f'(() => {{\n"use strict";\n{body}\n}})();'


def _hash(script: str) -> str:
    """For the page's security policy, under which no other script can run."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"


def _embeddable(data: dict) -> str:
    """JSON in which no name can end the element that holds it."""
    text = json.dumps(data, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
    return text.replace("<", "\\u003c")


def _from_markdown(text: str, words: wording.Words) -> Markup:
    """No HTML, links or images, as the text holds the user's names. Its title gives way to the page's."""
    parser = MarkdownIt("zero").enable(["heading", "list", "table", "escape", "backticks", "emphasis"])
    tokens = parser.parse(text)
    if tokens and tokens[0].tag == "h1":
        tokens = tokens[3:]
    for at, token in enumerate(tokens):
        if token.type.startswith("heading_"):
            token.tag = "h3"
        if tokens[at - 1].tag != "td":  # a table of settings keeps their keys
            for part in token.children or ():
                part.content = words.say(part.content)
    return Markup(parser.renderer.render(tokens, parser.options, {}))
