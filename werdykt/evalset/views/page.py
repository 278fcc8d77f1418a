"""A report as one HTML page, with no script and nothing to fetch."""

import re
from collections.abc import Iterator
from pathlib import PurePath

from werdykt.evalset.report import Report, ShownComment
from werdykt.evalset.views import wording
from werdykt.evalset.views.plots import COLOURS, plots
from werdykt.evalset.views.tables import tables
from werdykt.evalset.voice import ENGLISH
from werdykt.verdict import Tongue


def html_page(report: Report, language: Tongue = "en") -> str:
    from jinja2 import Environment, PackageLoader, StrictUndefined  # most servers never need it

    say = ENGLISH.speaking(language)
    templates = Environment(
        loader=PackageLoader("werdykt.evalset.views"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.globals |= {"colours": COLOURS, "wording": wording, "pieces": _pieces, "say": say}
    page = templates.get_template("report.html")
    return page.render(report=report, plots=plots(report, say), chapters=tables(report, say))


def file_name(report: Report, ending: str) -> str:
    """After the data set, and unlike it, so that saving a report overwrites no input."""
    stem = re.sub(r"[^\w.-]+", "-", PurePath(report.dataset).stem).strip(".-")
    return f"{stem}-werdykt.{ending}"


def _pieces(comment: ShownComment) -> Iterator[tuple[str, bool]]:
    """The comment in order, each piece with whether it is highlighted."""
    position = 0
    for span in comment.spans:
        yield comment.text[position : span.start], False
        yield span.text, True
        position = span.end
    yield comment.text[position:], False
