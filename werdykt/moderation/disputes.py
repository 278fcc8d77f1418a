"""Somebody says that a verdict is wrong."""

from dataclasses import replace

from sqlalchemy import Connection

from werdykt.moderation import standing
from werdykt.moderation.backend import PHRASES, Backend
from werdykt.moderation.submit import submit
from werdykt.records import Dispute, Reanalysis
from werdykt.store import cases, history, verdicts
from werdykt.store.cases import Ballot
from werdykt.store.tables import now
from werdykt.store.verdicts import Kept, Standing
from werdykt.verdict import Comment, Side

_MOST_RECORDED = 10


def dispute(backend: Backend, by: str, verdict_id: str, objection: Dispute) -> Reanalysis:
    """Put the case before a person. The first dispute, and only that, also looks deeper."""
    with backend.database.writing() as db:
        before = verdicts.get_current(db, verdict_id)
        _record(db, before, by, objection)
        _refer(db, before)
        verdicts.update(db, before, hard=True, disputed_at=before.row["disputed_at"] or now())
    if not before.row["disputed_at"]:
        _reanalyse(backend, before, objection)
    with backend.database.reading() as db:
        return Reanalysis(before=before.verdict, after=verdicts.get(db, verdict_id).verdict)


def suggest(backend: Backend, by: str, comment: Comment, label: Side) -> None:
    """Another system's word on a comment. A person confirms it before any model learns it."""
    (verdict,) = submit(backend, by, [comment], judged=False)
    with backend.database.writing() as db:
        kept = verdicts.get(db, verdict.verdict_id or "")
        history.append(db, kept, "suggested", by, label=label)
        if verdict.label != label and not kept.standing.by_a_person:
            cases.open_or_add_to(db, kept, PHRASES.speaking(verdict.language).notice("suggested"))
            verdicts.update(db, kept, hard=True)


def _record(db: Connection, kept: Kept, by: str, objection: Dispute) -> None:
    entries = [entry for entry in history.of(db, kept) if entry.verdict_id == kept.verdict_id]
    earlier = [(entry.label, entry.reason) for entry in entries if entry.kind == "disputed"]
    repeated = kept.waiting and (objection.label, objection.reason) in earlier
    if not repeated and len(earlier) < _MOST_RECORDED:
        history.append(db, kept, "disputed", by, label=objection.label, reason=objection.reason)


def _refer(db: Connection, kept: Kept) -> None:
    """A moderator's decision can be appealed once, and the appeal goes to somebody else."""
    say = PHRASES.speaking(kept.row["language"])
    if not kept.standing.by_a_person:
        cases.open_or_add_to(db, kept, say.notice("disputed"))
    elif not kept.row["appealed"]:
        cases.open_or_add_to(db, kept, say.notice("appeal"))
        verdicts.update(db, kept, appealed=True)
        bar_deciders(db, kept, kept.standing)


def bar_deciders(db: Connection, kept: Kept, appealed: Standing) -> None:
    for name in appealed.deciders or ():
        cases.cast(db, kept, Ballot(name, None, None))


def _reanalyse(backend: Backend, before: Kept, objection: Dispute) -> None:
    comment = before.comment.but(id=before.verdict.id)
    (deep,) = backend.pipeline().analyze(
        [comment],
        deep=True,
        objection=objection.reason,
        explain_in=objection.explain_in,
        deadline=backend.settings.judge_deadline,
    )
    with backend.database.writing() as db:
        kept = verdicts.by_ids(db, [before.verdict_id])[before.verdict_id]
        if kept.row["erased"] or kept.row["superseded_by"] or deep.error:
            return
        if before.verdict.opinion and not deep.opinion:  # a failed judge must not undo its own word
            deep = before.machine_verdict.but(sentences=deep.sentences, warnings=deep.warnings)
        verdicts.update(db, kept, **verdicts.result_columns(deep))
        facts = history.facts_of(deep)
        if kept.standing.by_a_person:
            history.append(db, kept, "reanalysed", "werdykt", **facts)
            return
        # The reason is a stranger's text, so what it leads to can hold a comment but not free one.
        held = kept.standing.action == "publish" and deep.action != "publish"
        new = replace(Standing.of(deep), action="hold" if held else kept.standing.action)
        standing.change(db, kept, new, "reanalysed", "werdykt", **facts)
