"""A report as one HTML page, with no script and nothing to fetch."""

from collections.abc import Iterator

from jinja2 import Environment, PackageLoader, StrictUndefined

from werdykt.evalset.report import Report, ShownComment
from werdykt.evalset.views import wording
from werdykt.evalset.views.plots import COLOURS, plots
from werdykt.evalset.views.tables import tables


def html_page(report: Report) -> str:
    templates = Environment(
        loader=PackageLoader("werdykt.evalset.views"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.globals |= {"colours": COLOURS, "wording": wording, "pieces": _pieces}
    page = templates.get_template("report.html")
    return page.render(report=report, plots=plots(report), chapters=tables(report))


def _pieces(comment: ShownComment) -> Iterator[tuple[str, bool]]:
    """The comment in order, each piece with whether it is highlighted."""
    position = 0
    for span in comment.spans:
        yield comment.text[position : span.start], False
        yield span.text, True
        position = span.end
    yield comment.text[position:], False
