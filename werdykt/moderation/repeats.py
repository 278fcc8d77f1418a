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
from werdykt.text.normalise import Normalised, normalise
from werdykt.text.passage import Passage
from werdykt.verdict import MOST_CHARACTERS, Verdict

_FLOOD, _WITHIN = 4, timedelta(hours=1)  # the fourth copy within an hour is held
_MOST_COUNTED = 100  # of a request's own copies; more would only cost time
_AT_A_TIME = 100


class RepeatCheck:
    """For one request, whose own comments count towards a flood although none is stored yet."""

    def __init__(self, database: Database, site: str) -> None:
        self._database, self._site = database, site
        self._keys: dict[str, int] = {}
        self._refs: dict[int, list[str | None]] = defaultdict(list)

    def __call__(self, subject: Subject) -> Iterator[Hit]:
        passage, verdict = subject.passage, subject.verdict
        own = _own_words(passage)
        endorsed = [_forms(passage.normalised)] if passage.reply else []
        with self._database.reading() as db:
            originals = (self._original(db, verdict, words) for words in (own, *endorsed))
            original = next(filter(None, originals), None)
            flood = self._count(db, verdict, copy_key(own)) >= _FLOOD
        if original:
            yield Hit("rejected", original.standing.rule or TOXICITY)
        elif flood:
            yield Hit("flood", SPAM)

    def flood_keys(self, stored: Iterable[Verdict]) -> dict[str, int]:
        """By the ids of the verdicts, for later comments to be counted against."""
        return {v.verdict_id or "": self._keys[v.text] for v in stored if v.text in self._keys}

    def _original(self, db: Connection, verdict: Verdict, words: list[str]) -> VerdictRow | None:
        """An edit is no repeat of itself: it has rules of its own."""
        keys = near_keys(words)
        for row in fingerprints.rejected(db, keys) if keys else ():
            is_edit = verdict.ref and (row.site, row.ref) == (self._site, verdict.ref)
            if not is_edit and _repeats(words, row):
                return row
        return None

    def _count(self, db: Connection, verdict: Verdict, key: int | None) -> int:
        """How many comments have lately had this text, this one included."""
        if key is None:
            return 0
        self._keys[verdict.text] = key
        self._refs[key].append(verdict.ref)
        stored = fingerprints.recent_copies(db, key, now() - _WITHIN)
        copies = [*stored, *((self._site, ref) for ref in self._refs[key][-_MOST_COUNTED:])]
        return sum(not ref for _, ref in copies) + len({copy for copy in copies if copy[1]})


def remember_rejection(db: Connection, row: VerdictRow) -> None:
    fingerprints.add_rejected(db, row, near_keys(_own_words(_passage(row))))


def tidy_up(database: Database) -> int:
    """Forget old floods, and fingerprint some rejections from before an upgrade; say how many."""
    with database.writing() as db:
        fingerprints.forget_recent(db, now() - _WITHIN)
        earlier = fingerprints.not_made_yet(db, _AT_A_TIME)
        for row in earlier:
            remember_rejection(db, row)
    return len(earlier)


def _repeats(words: list[str], rejected: VerdictRow) -> bool:
    """Not if it has come back without the insult, or the number, that it was rejected for."""
    passage, verdict, rule = _passage(rejected), rejected.machine_verdict, rejected.standing.rule
    cited = (span for found in verdict.findings if found.rule == rule for span in found.spans)
    spans = [*cited, *(verdict.spans if rule == TOXICITY else ())]
    offending = {form for span in spans for form in _forms(normalise(passage.shown(span)))}
    offends_still = not offending or len(offending & set(words)) > len(offending) / 2
    return offends_still and is_near_copy(words, _own_words(passage))


def _own_words(passage: Passage) -> list[str]:
    """With links, since a scam is often little else; without quotes, which many replies share."""
    if passage.reply and (reply := _forms(normalise(passage.reply.text))):
        return reply
    if passage.reply or passage.visible.text == passage.prose.text:
        return _forms(passage.normalised)
    quoted = {at for aside in passage.asides for at in aside.starts}
    return _forms(normalise(passage.visible.without(quoted.__contains__, " ").text))


def _passage(row: VerdictRow) -> Passage:
    comment = row.comment
    return Passage.of(comment.text[:MOST_CHARACTERS], row.language, comment.format)


def _forms(read: Normalised) -> list[str]:
    return [word.form for word in read.words]
