"""What came of a dispute, in sentences: who read it, what is new, and who decides now."""

from collections.abc import Iterator

from werdykt.moderation import PHRASES
from werdykt.phrasebook import Phrasebook
from werdykt.pipelines import checks, evidence
from werdykt.pipelines.rationale import quoted
from werdykt.records import Reanalysis
from werdykt.verdict import Notice, Tongue, Verdict


def compared(
    before: Verdict, after: Verdict, deep: Verdict | None, tongue: Tongue | None
) -> Reanalysis:
    """`deep` is what the pipeline said, if this dispute set it to work."""
    say = PHRASES.speaking(tongue or after.language)
    changes = list(_changes(before, after, say))
    label_changed, action_changed = before.label != after.label, before.action != after.action
    notes = [*_readers(before, deep, bool(changes), say), *changes]
    if not (label_changed or action_changed):
        notes.append(say.notice("verdict_stands" if changes else "nothing_changed"))
    return Reanalysis(
        before=before,
        after=after,
        label_changed=label_changed,
        action_changed=action_changed,
        notes=[*notes, *map(say.notice, _what_next(after, deep))],
    )


def _readers(
    before: Verdict, deep: Verdict | None, changed: bool, say: Phrasebook
) -> Iterator[Notice]:
    if deep is None or deep.error:
        yield say.notice("reading_failed" if deep else "not_read_again")
        return
    reader, judge = deep.models.second_reader, deep.models.judge
    if reader and reader != before.models.second_reader:
        yield say.notice("read_by_second_reader", model=reader)
    elif reader:
        yield say.notice("reread_by_second_reader" if changed else "already_read", model=reader)
    elif not judge:
        yield say.notice("read_by_screen")
    if judge:
        yield say.notice("read_by_judge", model=judge)
    elif deep.judge_failed:
        yield say.notice("judge_silent")


def _changes(before: Verdict, after: Verdict, say: Phrasebook) -> Iterator[Notice]:
    old, new = _facts(before, say), _facts(after, say)
    for name in old:
        if old[name] != new[name]:
            yield say.notice(f"{name}_changed", before=old[name], after=new[name])
    wording = evidence.PHRASES.speaking(say.tongue)
    for change, one, other in (("added", after, before), ("dropped", before, after)):
        known = _findings(other, say)
        for finding in _findings(one, say):
            if finding not in known:
                yield say.notice(f"finding_{change}", finding=finding)
        marked = {(span.start, span.end) for span in other.spans}
        if spans := [span for span in one.spans if (span.start, span.end) not in marked]:
            yield say.notice(f"highlights_{change}", words=quoted(spans, wording))


def _facts(verdict: Verdict, say: Phrasebook) -> dict[str, str]:
    return {
        "score": "–" if verdict.score is None else say.number(verdict.score),
        "label": say(f"is_{verdict.label or 'unlabelled'}"),
        "action": say(f"is_{verdict.action}"),
    }


def _findings(verdict: Verdict, say: Phrasebook) -> list[str]:
    messages = (checks.message(found.check, found.kind, say.tongue) for found in verdict.findings)
    return list(dict.fromkeys(messages))


def _what_next(after: Verdict, deep: Verdict | None) -> list[str]:
    if after.decided_by == "moderator":
        return ["another_person_decides" if after.needs_review else "decision_stands"]
    would_free = deep is not None and deep.action == "publish" and after.action != "publish"
    return ["only_a_person_frees", "person_decides"] if would_free else ["person_decides"]
