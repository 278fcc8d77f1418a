"""The `repeat` check: copies of what a moderator rejected, and floods of one text."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import timedelta

from sqlalchemy import Connection

from werdykt.pipelines.checks.repeat import copy_key, is_near_copy, near_keys
from werdykt.pipelines.checks.subject import Hit, Subject
from werdykt.pipelines.policy import SPAM, TOXICITY
from werdykt.store import fingerprints
from werdykt.store.database import Database
from werdykt.store.tables import now
from werdykt.store.verdicts import VerdictRow
from werdykt.text.markup import render
from werdykt.text.normalise import normalise
from werdykt.text.passage import Passage
from werdykt.verdict import MOST_CHARACTERS, Verdict

_FLOOD, _WITHIN = 4, timedelta(hours=1)  # the fourth copy within an hour is held
_AT_A_TIME = 100


class RepeatCheck:
    """For one request, whose own comments count towards a flood although none is stored yet."""

    def __init__(self, database: Database, site: str) -> None:
        self._database, self._site = database, site
        self._keys: dict[str, int] = {}
        self._refs: dict[int, list[str | None]] = defaultdict(list)

    def __call__(self, subject: Subject) -> Iterator[Hit]:
        words, verdict = _words(subject.passage), subject.verdict
        if not (keys := near_keys(words)):
            return
        with self._database.reading() as db:
            candidates = fingerprints.rejected(db, keys)
            flood = self._count(db, verdict, copy_key(words)) >= _FLOOD
        # An edit is no repeat of itself, and has rules of its own.
        others = (row for row in candidates if not self._is_same(verdict, row.site, row.ref))
        if original := next((r for r in others if is_near_copy(words, _words_of(r))), None):
            yield Hit("rejected", original.standing.rule or TOXICITY)
        elif flood:
            yield Hit("flood", SPAM)

    def remember(self, db: Connection, stored: Iterable[Verdict]) -> None:
        keyed = (verdict for verdict in stored if verdict.text in self._keys)
        fingerprints.add_recent(db, {v.verdict_id or "": self._keys[v.text] for v in keyed})

    def _count(self, db: Connection, verdict: Verdict, key: int | None) -> int:
        """How many comments have lately had this text, this one included."""
        if key is None:
            return 0
        self._keys[verdict.text] = key
        self._refs[key].append(verdict.ref)
        stored = fingerprints.recent_copies(db, key, now() - _WITHIN)
        copies = [*stored, *((self._site, ref) for ref in self._refs[key][-_AT_A_TIME:])]
        return sum(not ref for _, ref in copies) + len({copy for copy in copies if copy[1]})

    def _is_same(self, verdict: Verdict, site: str, ref: str | None) -> bool:
        return bool(ref) and (site, ref) == (self._site, verdict.ref)


def remember_rejection(db: Connection, row: VerdictRow) -> None:
    fingerprints.add_rejected(db, row, near_keys(_words_of(row)))


def tidy_up(database: Database) -> int:
    """Forget old floods, and fingerprint some rejections from before an upgrade; say how many."""
    with database.writing() as db:
        fingerprints.forget_recent(db, now() - _WITHIN)
        earlier = fingerprints.not_made_yet(db, _AT_A_TIME)
        for row in earlier:
            remember_rejection(db, row)
    return len(earlier)


def _words(passage: Passage) -> list[str]:
    """Links and quotes count too: a scam is often little else."""
    plain = passage.visible.text == passage.prose.text
    read = passage.normalised if plain else normalise(passage.visible.text)
    return [word.form for word in read.words]


def _words_of(row: VerdictRow) -> list[str]:
    comment = row.comment
    visible = render(comment.text[:MOST_CHARACTERS], comment.format).visible
    return [word.form for word in normalise(visible.text).words]
