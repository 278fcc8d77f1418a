"""A period's moderation in figures, for a transparency report. See docs/reference/notices.md."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from datetime import UTC, date, datetime, time, timedelta
from statistics import median
from typing import Any

from werdykt.errors import RefusedError
from werdykt.moderation.backend import Backend
from werdykt.pipelines.policy import TOXICITY
from werdykt.records import (
    AppealFigures,
    Entry,
    MedianHours,
    NoticeFigures,
    RemovalFigures,
    Transparency,
)
from werdykt.store import periods

_BY_A_PERSON = ("decided", "imported")


def transparency(backend: Backend, site: str | None, since: date, until: date) -> Transparency:
    """Both days count, in UTC."""
    if since > until:
        raise RefusedError(422, "bad_period", "The period ends before it begins. Swap the dates.")
    start, end = (datetime.combine(day, time(), UTC) for day in (since, until + timedelta(1)))
    tally = _Tally(start)
    with backend.database.reading() as db:
        comments = periods.comments(db, site, start, end)
        for lines in periods.eventful(db, site, start, end):
            tally.add(lines)
    counts, notices, appeals = tally.counts, tally.notices, tally.appeals
    return Transparency(
        since=since,
        until=until,
        site=site,
        comments=comments,
        decided_by_machine=round(1 - counts["by a person"] / comments, 4) if comments else None,
        held=counts["held"],
        notices=NoticeFigures(
            received=notices.total(),
            illegal=counts["illegal"],
            by_rule=tally.notices_by_rule,
            **{name: notices[name] for name in ("removed", "kept", "undecided")},
        ),
        removals=RemovalFigures(
            total=tally.removals.total(), by_machine=counts["by machine"], by_rule=tally.removals
        ),
        appeals=AppealFigures(
            received=appeals.total(),
            **{name: appeals[name] for name in ("reversed", "upheld", "undecided")},
        ),
        median_hours=MedianHours(**{name: tally.median(name) for name in MedianHours.model_fields}),
    )


def flattened(figures: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Each figure with its path, such as `removals.by_rule.spam`."""
    for name, value in figures.items():
        if isinstance(value, Mapping):
            yield from flattened(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value


class _Tally:
    """Of comments' histories, which end with the period but may begin before it."""

    def __init__(self, start: datetime) -> None:
        self._start = start
        self._hours = defaultdict[str, list[float]](list)
        self.counts = Counter[str]()
        self.notices, self.notices_by_rule = Counter[str](), Counter[str]()
        self.removals, self.appeals = Counter[str](), Counter[str]()

    def add(self, lines: list[Entry]) -> None:
        earlier = [line for line in lines if line.at < self._start or line.kind == "imported"]
        before, after = _in_force(earlier), _in_force(lines)
        if after and _removes(after) and not _removes(before):
            self.removals[after.rule or _last_rule(lines)] += 1
            self.counts["by machine"] += after.kind not in _BY_A_PERSON
        sent = [line for line in lines if line.kind == "analysed" and line.at >= self._start]
        self.counts["by a person"] += bool(sent and after and after.kind == "decided")
        if held := next((line for line in sent if line.action == "hold"), None):
            self.counts["held"] += 1
            self._time("held", held, _answer(held, lines))
        self._add_notices(lines, _removes(after))
        self._add_appeals(lines)

    def median(self, name: str) -> float | None:
        return round(median(self._hours[name]), 2) if self._hours[name] else None

    def _add_notices(self, lines: list[Entry], removed: bool) -> None:
        for notice in lines:
            if notice.kind == "reported" and notice.at >= self._start:
                answer = _answer(notice, lines)
                self.notices["removed" if removed else "kept" if answer else "undecided"] += 1
                self.notices_by_rule[notice.rule or "none"] += 1
                self.counts["illegal"] += bool(notice.illegal)
                self._time("notice", notice, answer)

    def _add_appeals(self, lines: list[Entry]) -> None:
        for appeal, contested, answer in _appeals(lines):
            if appeal.at >= self._start:
                changed = answer and _shows(answer) != _shows(contested)
                self.appeals["reversed" if changed else "upheld" if answer else "undecided"] += 1
                self._time("appeal", appeal, answer)

    def _time(self, name: str, asked: Entry, answer: Entry | None) -> None:
        if answer:
            self._hours[name].append((answer.at - asked.at) / timedelta(hours=1))


def _in_force(lines: list[Entry]) -> Entry | None:
    """The line that gave the comment its last action. An undo goes back to the one before."""
    standing: list[Entry] = []
    for line in lines:
        if line.kind == "undone":
            standing = standing[:-1]
            if not standing or standing[-1].action != line.action:
                standing.append(line)
        elif line.action and not (standing and _leaves_standing(line, standing[-1])):
            standing.append(line)
    return standing[-1] if standing else None


def _leaves_standing(line: Entry, standing: Entry) -> bool:
    """No model overrules a person, and an edit that is held does not bring a comment back."""
    if line.kind == "reanalysed" and standing.kind in _BY_A_PERSON:
        return True
    return line.kind == "analysed" and line.action == "hold" and _removes(standing)


def _answer(asked: Entry, lines: list[Entry]) -> Entry | None:
    """The first decision after it that was not undone."""
    answers: list[Entry] = []
    for line in lines[lines.index(asked) :]:
        if line.kind == "decided":
            answers.append(line)
        elif line.kind == "undone":
            answers = answers[:-1]
    return answers[0] if answers else None


def _appeals(lines: list[Entry]) -> Iterator[tuple[Entry, Entry | None, Entry | None]]:
    """Each dispute that opened a case, with what it contested and the decision that answered it."""
    open_until, appealed = 0, set[str]()
    for place, line in enumerate(lines):
        if line.kind != "disputed" or place < open_until:
            continue
        contested, later = _in_force(lines[:place]), lines[place:]
        if contested and contested.kind in _BY_A_PERSON:
            if line.verdict_id in appealed:
                continue
            appealed.add(line.verdict_id)
            later = [
                each for each in later if not each.via or each.by not in (each.via, contested.by)
            ]
        answer = _answer(line, later)
        open_until = lines.index(answer) if answer else len(lines)
        yield line, contested, answer


def _removes(line: Entry | None) -> bool:
    return bool(
        line and (line.action == "reject" or (line.kind, line.action) == ("expired", "hold"))
    )


def _shows(line: Entry | None) -> bool:
    return bool(line and line.action == "publish")


def _last_rule(lines: list[Entry]) -> str:
    analyses = (line for line in reversed(lines) if line.kind in ("analysed", "reanalysed"))
    return next((line.rule for line in analyses if line.rule), TOXICITY)
