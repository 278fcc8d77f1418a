"""A report as tables of text, which the terminal, the HTML page and the dashboard all show."""

from werdykt.evalset.report import Report
from werdykt.evalset.views.tables.accuracy import accuracy_tables
from werdykt.evalset.views.tables.peers import peer_tables
from werdykt.evalset.views.tables.review import review_tables
from werdykt.evalset.views.tables.scores import score_tables
from werdykt.evalset.views.tables.site import site_tables
from werdykt.evalset.views.tables.table import Table
from werdykt.evalset.views.tables.traffic import traffic_tables

__all__ = ["Table", "tables"]

_CHAPTERS = {
    "A site's day": traffic_tables,
    "Accuracy": accuracy_tables,
    "Beside other systems": peer_tables,
    "On a site": site_tables,
    "Scores and highlights": score_tables,
    "Review": review_tables,
}


def tables(report: Report) -> dict[str, list[Table]]:
    """By chapter. What the data set cannot show is left out."""
    filled = {title: [t for t in make(report) if t.rows] for title, make in _CHAPTERS.items()}
    return {title: each for title, each in filled.items() if each}
