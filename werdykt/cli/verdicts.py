"""Verdicts as a person reads them in a terminal."""

from rich.table import Table
from rich.text import Text

from werdykt.cli.terminal import out, printable
from werdykt.verdict import Verdict

_COLOURS = {"toxic": "red", "borderline": "yellow", "non-toxic": "green", None: "magenta"}


def show(verdict: Verdict) -> None:
    """One row of a table whose columns are fixed, so that it can be printed as it comes."""
    colour = _COLOURS[verdict.label]
    score = "" if verdict.score is None else f"{verdict.score:.2f}"
    row = Table.grid(padding=(0, 2))
    for width in (10, 4, 7):
        row.add_column(width=width)
    row.add_column(overflow="fold")
    label = Text(verdict.label or "failed", f"bold {colour}")
    row.add_row(label, score, verdict.action, _highlighted(verdict, colour))
    for note in _notes(verdict):
        row.add_row("", "", "", Text(printable(note), "dim"))
    out.print(row)


def _highlighted(verdict: Verdict, colour: str) -> Text:
    text = Text(printable(verdict.text))
    for span in verdict.spans:
        text.stylize(f"bold underline {colour}", span.start, span.end)
    for excerpt in (excerpt for finding in verdict.findings for excerpt in finding.spans):
        text.stylize("underline", excerpt.start, excerpt.end)
    return text if verdict.id is None else Text(f"{printable(str(verdict.id))}: ") + text


def _notes(verdict: Verdict) -> list[str]:
    notes = [verdict.rationale, *(n.message for n in (verdict.error, *verdict.warnings) if n)]
    notes += [f"{f.check} ({f.action}): {f.message}" for f in verdict.findings]
    if reader := verdict.models.second_reader:
        notes.append(f"second reader: {reader}")
    notes += [r.message for r in verdict.review_reasons if r.code == "other_language"]
    notes += [f"{s.score:.2f}  {verdict.text[s.start : s.end]}" for s in verdict.sentences or ()]
    notes += [
        f"{s.score_without:.2f}  − {s.text}" for s in verdict.spans if s.score_without is not None
    ]
    return [note for note in notes if note]
