"""A report as tables of text, which the terminal, the HTML page and the dashboard all show."""

from werdykt.evalset.report import Report
from werdykt.evalset.views.tables.accuracy import accuracy_tables
from werdykt.evalset.views.tables.peers import peer_tables
from werdykt.evalset.views.tables.review import review_tables
from werdykt.evalset.views.tables.scores import score_tables
from werdykt.evalset.views.tables.site import site_tables
from werdykt.evalset.views.tables.table import Table
from werdykt.evalset.views.tables.traffic import traffic_tables
from werdykt.evalset.voice import Voice

__all__ = ["Table", "tables"]

_CHAPTERS = {
    "chapter_traffic": traffic_tables,
    "chapter_accuracy": accuracy_tables,
    "chapter_peers": peer_tables,
    "chapter_site": site_tables,
    "chapter_scores": score_tables,
    "chapter_review": review_tables,
}


def tables(report: Report, say: Voice) -> dict[str, list[Table]]:
    """By chapter. What the data set cannot show is left out."""
    filled = {key: [t for t in make(report, say) if t.rows] for key, make in _CHAPTERS.items()}
    return {say(key): each for key, each in filled.items() if each}
