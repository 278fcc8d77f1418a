"""The life of a case. Every transition is here, as a pure function of a state and an event.

Whatever the order of events:

- danger stays at the top of the queue until a person decides it;
- only a person frees what a person rejected;
- nobody hears an appeal against their own decision;
- the last announcement gives the action in force.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

from werdykt.access.roles import OWNER
from werdykt.case import Ballot, CaseState, Standing, Tier, tier_of
from werdykt.errors import RefusedError
from werdykt.moderation import PHRASES
from werdykt.pipelines.checks import DANGERS, likely_rule, usual_rule
from werdykt.pipelines.policy import TOXICITY, Policy
from werdykt.pipelines.review import is_doubt_alone
from werdykt.records import Caller, Choice, Decision, Entry
from werdykt.verdict import LIKELY, Notice, Side, Verdict, strictest

EDIT_HOLDS = ("edited_after_rejection", "edited_after_alert", "edited_after_report")

_FOLLOW_AN_EDIT = {"appeal", "disputed", "reported", "many_reports", "voted"}
_MOST_OBJECTIONS = 10
_MOST_REPORTS = 100  # in the history, apart from notices of illegal content
_REANALYSIS_TAKES = timedelta(minutes=10)  # at the very most; after that, it was cut off
_US = "werdykt"


# Events


@dataclass(frozen=True)
class Claim:
    by: Caller
    until: datetime


@dataclass(frozen=True)
class Release:
    by: Caller


@dataclass(frozen=True)
class Vote:
    by: Caller
    label: Choice
    rule: str | None = None
    reason: str | None = None
    unseen: bool = False  # cast in bulk, on the sight of another comment


@dataclass(frozen=True)
class Withdrawal:
    by: Caller


@dataclass(frozen=True)
class Undo:
    by: Caller
    revision: int | None = None  # of the decision that is meant; None means whichever stands
    reason: str | None = None


@dataclass(frozen=True)
class SiteDecision:
    """A person decided in the site's own software, and the site has acted on it."""

    via: str  # the caller that passes it on
    decision: Decision

    @property
    def by(self) -> str:
        return (self.decision.moderator or "").strip() or self.via


@dataclass(frozen=True)
class Edit:
    by: str
    verdict: Verdict
    late: bool = False  # it was sent before the present wording, but analysed after it


class Objection(NamedTuple):
    label: str | None
    reason: str | None


@dataclass(frozen=True)
class Dispute:
    by: str
    objection: Objection
    earlier: tuple[Objection, ...] = ()
    earlier_deciders: frozenset[str] = frozenset()  # who last decided on an earlier wording


@dataclass(frozen=True)
class Reanalysis:
    verdict: Verdict


@dataclass(frozen=True)
class Suggestion:
    by: str
    label: Side


@dataclass(frozen=True)
class Report:
    by: str  # the caller that passes it on
    rule: str | None = None
    reason: str | None = None
    illegal: bool = False  # for the first time, from this reader
    repeated: bool = False  # by a reader who has reported it before


@dataclass(frozen=True)
class Expiry:
    pass


@dataclass(frozen=True)
class Erasure:
    pass


Event = (
    Claim | Release | Vote | Withdrawal | Undo | SiteDecision | Edit | Dispute | Reanalysis
    | Suggestion | Report | Expiry | Erasure
)  # fmt: skip


# What comes of them


class Announcement(NamedTuple):
    type: str
    verdict_id: str
    standing: Standing | None
    details: dict[str, Any]


class Count(NamedTuple):
    day: date
    measure: str
    amount: int = 1


@dataclass(frozen=True)
class Step:
    state: CaseState
    history: list[Entry] = field(default_factory=list)
    announcements: list[Announcement] = field(default_factory=list)
    counts: list[Count] = field(default_factory=list)
    new_wording: "Step | None" = None  # of an edit: the first step of its own verdict


def begin(verdict: Verdict, by: str, at: datetime) -> Step:
    """A new comment's first step."""
    return _first_step(_first_state(verdict, at), by, at)


def recall(verdict: Verdict, decision: Decision, made_at: datetime, by: str, at: datetime) -> Step:
    """A past comment, with the decision that was made then. It is no work and no news."""
    state = replace(_closed(_first_state(verdict, at)), reasons=(), flagged=True)
    standing = _standing(state, _as_ballot(decision, by, verdict), deciders=None)
    facts = {"label": standing.label, "action": standing.action, "rule": standing.rule}
    entry = _analysis(state, at, "imported", by).but(**facts)
    return Step(replace(state, standing=standing, decided_at=made_at), [entry])


def advance(state: CaseState, event: Event, policy: Policy, at: datetime) -> Step:
    """Raises `RefusedError` if the event cannot happen now."""
    if state.superseded_by and not isinstance(event, Erasure | Release):
        remedy = f"Use its new verdict, {state.superseded_by}."
        raise RefusedError(409, "superseded", f"The comment has been edited. {remedy}")
    step = _TRANSITIONS[type(event)](state, event, policy, at)
    if step.state.waiting and not state.waiting:
        return replace(step, counts=[*step.counts, Count(at.date(), "queued")])
    return step


def p_normal(score: float | None) -> float:
    return 0 if score is None else round(1 - score, 4)


def is_plausible_report(score: float | None, policy: Policy) -> bool:
    """After Chai and Liu, the model weeds out false reports."""
    return p_normal(score) < policy.report_normal_below


# Moderators


def _claim(state: CaseState, claim: Claim, _policy: Policy, at: datetime) -> Step:
    _check_may_hear(state, claim.by, at)
    if not state.waiting:
        raise RefusedError(409, "not_waiting", "This comment does not wait for a person.")
    return Step(replace(state, claimed_by=claim.by.name, lease_until=claim.until))


def _release(state: CaseState, release: Release, _policy: Policy, _at: datetime) -> Step:
    return Step(_unclaimed(state) if state.claimed_by == release.by.name else state)


def _vote(state: CaseState, vote: Vote, policy: Policy, at: datetime) -> Step:
    ballot = _ballot(vote, state.machine, policy)
    if _is_repeat(state, ballot):
        return Step(state)
    _check_may_hear(state, vote.by, at)
    if vote.unseen and state.tier == Tier.DANGER and (not ballot.rule or state.about_self_harm):
        raise RefusedError(409, "danger", "This comment may be dangerous. Read it first.")
    if not state.waiting:
        state = _opened(state, at, "voted")
    others = (other for other in state.ballots if other.voter != ballot.voter)
    state = replace(_unclaimed(state), ballots=(*others, ballot), flagged=True)
    facts = {"label": ballot.label, "rule": ballot.rule, "reason": vote.reason}
    voted = _entry(state, at, "voted", ballot.voter, **facts)

    # An appeal bars moderators, and may leave too few of them to vote.
    final = state.escalated or (bool(state.barred) and vote.by.role == "admin")
    if not final and len(state.ballots) < policy.votes_needed:
        return Step(state, [voted])
    if winners := _majority((ballot,) if final else state.ballots):
        settled = _settle(state, winners, at)
        return replace(settled, history=[voted, *settled.history])
    escalation = [] if state.escalated else [_entry(state, at, "escalated", _US)]
    return Step(replace(state, escalated=True), [voted, *escalation])


def _withdrawal(state: CaseState, withdrawal: Withdrawal, policy: Policy, at: datetime) -> Step:
    """Take back a vote that settled nothing, and the escalation that it caused."""
    name = withdrawal.by.name
    _check_free(state, withdrawal.by, at)
    others = tuple(ballot for ballot in state.ballots if ballot.voter != name)
    if not state.waiting or others == state.ballots:
        return Step(state)
    escalated = state.escalated and len(others) >= policy.votes_needed
    entry = _entry(state, at, "withdrawn", name)
    return Step(replace(state, ballots=others, escalated=escalated), [entry])


def _ballot(vote: Vote, verdict: Verdict, policy: Policy) -> Ballot:
    policy.check_rule(vote.rule)
    if vote.label == "unsure":
        return Ballot(vote.by.name, "unsure", None)
    if vote.rule and vote.rule != TOXICITY:
        return Ballot(vote.by.name, vote.label, vote.rule)
    rule = vote.rule or usual_rule(verdict)
    return Ballot(vote.by.name, vote.label, rule if vote.label == "toxic" else None)


def _is_repeat(state: CaseState, ballot: Ballot) -> bool:
    """A retry, or a second click. An admin's earlier vote may settle an escalated case, though."""
    if state.waiting:
        return ballot in state.ballots and (not state.escalated or ballot.label == "unsure")
    return ballot in state.ballots and state.standing.by_a_person


def _check_free(state: CaseState, caller: Caller, at: datetime) -> None:
    if not state.waiting and state.standing.by_a_person:
        raise RefusedError(409, "decided", "A moderator has decided this case. Undo that first.")
    if (holder := state.holder(at)) not in (None, caller.name):
        raise RefusedError(409, "claimed", f"{holder} is reading this case. Take another.")


def _check_may_hear(state: CaseState, caller: Caller, at: datetime) -> None:
    _check_free(state, caller, at)
    if state.escalated and caller.role != "admin":
        raise RefusedError(403, "escalated", "This case has gone to an admin.")
    _check_not_barred(state.barred, caller)


def _check_not_barred(barred: frozenset[str], caller: Caller) -> None:
    """Alone at the machine, the owner has nobody else to hear an appeal."""
    if caller.name in barred and caller != OWNER:
        message = "This appeal is against your decision, so another moderator must hear it."
        raise RefusedError(403, "own_decision", message)


def _majority(ballots: tuple[Ballot, ...]) -> list[Ballot]:
    """The ballots for an outcome that more than half chose; empty if there is none."""
    for rejects in (True, False):
        side = [b for b in ballots if b.label != "unsure" and (b.rule is not None) == rejects]
        if 2 * len(side) > len(ballots):
            return side
    return []


def _settle(state: CaseState, winners: list[Ballot], at: datetime) -> Step:
    ((outcome, _),) = Counter((b.label, b.rule) for b in winners).most_common(1)
    ballot = next(b for b in winners if (b.label, b.rule) == outcome)
    step = _decide(state, _standing(state, ballot, [b.voter for b in winners]), at)
    return replace(step, state=_closed(step.state))


def _standing(state: CaseState, ballot: Ballot, deciders: list[str] | None) -> Standing:
    rule = ballot.rule
    on_toxicity = rule in (None, TOXICITY)
    side: Side = "toxic" if ballot.label == "toxic" else "non-toxic"
    # Such a rejection may be for the threat that was edited away, and must not teach these words.
    ambiguous = rule and "edited_after_alert" in state.codes and state.machine.action == "publish"
    # Nor may self-harm teach that despair is toxic, or that violent words are harmless.
    teaches = on_toxicity and not ambiguous and not state.about_self_harm
    return Standing(
        label=side if on_toxicity else state.machine.label,
        action="reject" if rule else "publish",
        decided_by="moderator",
        rule=rule,
        decision=side if teaches else None,
        deciders=deciders,
    )


def _decide(state: CaseState, decided: Standing, at: datetime, **facts: Any) -> Step:
    measures = _measures(state, decided)
    hard = state.hard or "overturned" in measures
    state = replace(
        _revised(state), previous=state.standing, decided_at=at, hard=hard, flagged=True
    )
    step = _put_in_force(state, decided, at, "decided", ", ".join(decided.deciders or ()), **facts)
    return replace(step, counts=[Count(at.date(), measure) for measure in measures])


def _counts_taken_back(state: CaseState) -> list[Count]:
    """Of the decision that stands. An imported one names nobody, and was never counted."""
    if not (state.decided_at and state.standing.deciders):
        return []
    return [Count(state.decided_at.date(), name, -1) for name in _measures(state, state.standing)]


def _measures(state: CaseState, decided: Standing) -> list[str]:
    score = state.machine.score
    opposite = "non-toxic" if (score or 0) >= LIKELY else "toxic"
    overturns = score is not None and decided.decision == opposite
    return ["decided", "overturned"] if overturns else ["decided"]


def _undo(state: CaseState, undo: Undo, _policy: Policy, at: datetime) -> Step:
    """Go back to what stood before the last decision or fallback, and open the case again."""
    if undo.revision not in (None, state.revision):
        message = "That decision no longer stands. Look at the case again."
        raise RefusedError(409, "decision_changed", message)
    if not state.previous and not state.standing.by_a_person:
        message = "Nobody has decided this case. Vote on it instead."
        raise RefusedError(409, "nothing_to_undo", message)
    restored = state.previous or _automatic(state)
    barred = state.barred | set(restored.deciders or ())
    _check_not_barred(barred, undo.by)

    appeal = restored.by_a_person
    undone = replace(
        _revised(_closed(state)),
        previous=None,
        decided_at=state.decided_at if appeal else None,
        appealed=state.appealed or appeal,
        barred=barred,
    )
    step = _put_in_force(undone, restored, at, "undone", undo.by.name, reason=undo.reason)
    unanswered = (reason for reason in state.reasons if reason.code == "illegal")
    reopened = _opened(step.state, at, *unanswered, "appeal" if appeal else "undone")
    return replace(step, state=reopened, counts=_counts_taken_back(state))


# Authors, readers and the site


def _site_decision(state: CaseState, event: SiteDecision, policy: Policy, at: datetime) -> Step:
    """It stands whatever stood before, since the site shows it already."""
    decision, old = event.decision, state.standing
    policy.check_rule(decision.rule)
    new = _standing(state, _as_ballot(decision, event.by, state.machine), [event.by])
    settles = _site_may_settle(state, event)
    same = old.by_a_person and old.action == new.action and decision.rule in (None, old.rule)
    # Their own word again may be a retry, and must not answer a notice that has come since.
    if same and (event.by in (old.deciders or ()) or not (state.waiting and settles)):
        return Step(state)

    step = _decide(state, new, at, via=event.via, reason=decision.reason)
    after = _closed(step.state) if settles else step.state
    if old.by_a_person and not (_under_appeal(state) and settles):  # a change of mind, no appeal
        after = replace(after, previous=state.previous)
        step = replace(step, counts=[*_counts_taken_back(state), *step.counts])
    if _under_appeal(state) and not settles:
        after = replace(after, barred=after.barred | {event.by})
    return replace(step, state=after)


def _as_ballot(decision: Decision, by: str, verdict: Verdict) -> Ballot:
    if decision.action == "publish":
        return Ballot(by, "non-toxic", None)
    return Ballot(by, "toxic", decision.rule or likely_rule(verdict))


def _site_may_settle(state: CaseState, event: SiteDecision) -> bool:
    """Danger needs a named person, and an appeal another one than before."""
    named = event.by != event.via
    if _under_appeal(state):
        return named and event.by not in state.barred
    return named or state.tier != Tier.DANGER


def _under_appeal(state: CaseState) -> bool:
    """A dispute over an edit of a rejected comment is one too, and bars as one does."""
    appealed = "appeal" in state.codes or ("disputed" in state.codes and bool(state.barred))
    return state.waiting and appealed


def _edit(old: CaseState, edit: Edit, _policy: Policy, at: datetime) -> Step:
    """The new wording gets its own verdict, but shakes off nothing that was held against it."""
    if edit.late:
        return _late_edit(old, edit, at)
    pending = old.reasons if old.waiting else ()
    carried = [r for r in pending if r.code in _FOLLOW_AN_EDIT or tier_of(r) == Tier.DANGER]
    if _has_a_vote_to_reject(old):
        carried.append(_notice(old, "voted"))
    grounds = _grounds_to_hold_edit(old, edit.verdict)
    new = replace(_first_state(edit.verdict, at), reports=_unanswered_reports(old))
    if carried or grounds:
        new = _opened(new, at, *carried, *grounds)
        barred = old.barred if new.codes & {"appeal", "disputed"} else frozenset()
        new = replace(new, standing=_automatic(new), barred=barred)
    return Step(
        replace(_closed(old), superseded_by=new.verdict_id, reports=0, reanalysis_due=None),
        [_entry(old, at, "superseded", edit.by)],
        [_superseding(new, old)],
        new_wording=_first_step(new, edit.by, at),
    )


def _grounds_to_hold_edit(old: CaseState, verdict: Verdict) -> list[str]:
    reworded = verdict.text != old.machine.text  # else it is a failed analysis, tried again
    if not reworded and old.codes.isdisjoint(EDIT_HOLDS):
        return []
    hidden_danger = old.waiting and old.tier == Tier.DANGER and old.standing.action != "publish"
    grounds = {
        "edited_after_rejection": _rejected_by_a_person(old),
        "edited_after_alert": hidden_danger,
        "edited_after_report": _unanswered_reports(old) > 0,
    }
    return [code for code, applies in grounds.items() if applies]


def _late_edit(current: CaseState, edit: Edit, at: datetime) -> Step:
    """The present wording stays. The late one only passes on its danger, as it would have."""
    alarm = _danger_in(edit.verdict)
    if alarm:
        hidden = ["edited_after_alert"] if edit.verdict.action != "publish" else []
        current = _opened(current, at, *alarm, *hidden)
        if hidden and current.standing.action == "publish" and not current.standing.by_a_person:
            current = replace(current, standing=_automatic(current))
    # Its sender may act on the reply, while showing either wording.
    action = strictest([edit.verdict.action, current.standing.action])
    warnings = [*edit.verdict.warnings, _notice(current, "superseded")]
    late = _first_state(edit.verdict.but(action=action, warnings=warnings), at)
    late = replace(_closed(late), superseded_by=current.verdict_id)
    history = [_analysis(late, at, "analysed", edit.by), _entry(late, at, "superseded", edit.by)]
    announcements = [_superseding(current, late), *_alerts(current, alarm)]
    return Step(current, announcements=announcements, new_wording=Step(late, history))


def _dispute(state: CaseState, dispute: Dispute, _policy: Policy, at: datetime) -> Step:
    """A moderator's decision can be appealed once, and the appeal goes to somebody else."""
    repeated = state.waiting and dispute.objection in dispute.earlier
    recorded = not repeated and len(dispute.earlier) < _MOST_OBJECTIONS
    entry = _entry(state, at, "disputed", dispute.by, **dispute.objection._asdict())
    if not state.standing.by_a_person:
        state = _opened(state, at, "disputed")
        if _rejected_by_a_person(state):  # an edit of a rejected comment: an appeal in all but name
            state = replace(state, barred=state.barred | dispute.earlier_deciders)
    elif not state.appealed:
        barred = frozenset(state.standing.deciders or ())
        state = replace(_opened(state, at, "appeal"), appealed=True, barred=barred)
    if not state.disputed_at:
        state = replace(state, disputed_at=at, reanalysis_due=at + _REANALYSIS_TAKES)
    return Step(replace(state, hard=True), [entry] if recorded else [])


def _reanalysis(state: CaseState, reanalysis: Reanalysis, _policy: Policy, at: datetime) -> Step:
    deep = reanalysis.verdict.but(verdict_id=state.verdict_id)
    if not state.reanalysis_due:
        return Step(state)
    if deep.error:
        hopeful = state.waiting and not state.machine.error
        return Step(replace(state, reanalysis_due=at + _REANALYSIS_TAKES if hopeful else None))
    if state.machine.opinion and not deep.opinion:  # a failed judge must not undo its own word
        deep = state.machine.but(sentences=deep.sentences, warnings=deep.warnings)
    state = replace(state, machine=deep, reanalysis_due=None)
    entry = _analysis(state, at, "reanalysed", _US)
    if state.standing.by_a_person:
        return Step(state, [entry])
    if alarm := [reason for reason in _danger_in(deep) if reason.code not in state.codes]:
        state = _opened(state, at, *alarm)
    # The objection is a stranger's text, so what it leads to can hold a comment but not free one.
    held = state.standing.action == "publish" and deep.action != "publish"
    new = replace(Standing.of(deep), action="hold" if held else state.standing.action)
    step = _put_in_force(state, new, at, "reanalysed", _US, score=entry.score, model=entry.model)
    return replace(step, announcements=[*step.announcements, *_alerts(step.state, alarm)])


def _suggestion(state: CaseState, suggestion: Suggestion, _policy: Policy, at: datetime) -> Step:
    """Another system's word. A person confirms it before any model learns it."""
    entry = _entry(state, at, "suggested", suggestion.by, label=suggestion.label)
    if state.standing.label != suggestion.label and not state.standing.by_a_person:
        state = replace(_opened(state, at, "suggested"), hard=True)
    return Step(state, [entry])


def _report(state: CaseState, report: Report, policy: Policy, at: datetime) -> Step:
    """A notice of illegal content reaches a person, whatever a model or a moderator has said."""
    if report.repeated and not report.illegal:
        return Step(state)
    state = replace(state, reports=state.reports + (not report.repeated))
    facts = {"rule": report.rule, "reason": report.reason, "illegal": report.illegal}
    entry = _entry(state, at, "reported", report.by, **facts)
    if report.illegal:
        known = state.waiting and "illegal" in state.codes
        state = _opened(state, at, notice := _notice(state, "illegal"))
        return Step(state, [entry], [] if known else _alerts(state, [notice]))
    signs = {
        "reported": is_plausible_report(state.machine.score, policy),
        "many_reports": state.reports >= policy.reports_needed,
    }
    codes = [code for code, present in signs.items() if present]
    history = [entry] if state.reports <= _MOST_REPORTS else []
    if state.standing.deciders:  # an imported approval has none, and may mean that nobody looked
        return Step(state, history)
    alarm = _reported_danger(state, report.rule)
    if codes or alarm:
        state = _opened(state, at, *codes, *alarm)
    return Step(state, history, _alerts(state, alarm))


def _reported_danger(state: CaseState, rule: str | None) -> list[Notice]:
    """The model cannot weed these out: they matter most when it has missed the danger."""
    if rule not in DANGERS or (state.waiting and rule in state.codes):
        return []
    return [_notice(state, f"reported_{rule}").but(code=rule)]


# Time, and erasure


def _expiry(state: CaseState, _: Expiry, policy: Policy, at: datetime) -> Step:
    """Close a case that has waited too long. A held comment gets the policy's fallback."""
    overdue = state.opened_at and at - state.opened_at > timedelta(hours=policy.wait_hours)
    if not overdue or state.tier >= Tier.APPEAL or state.holder(at):
        return Step(state)
    old = new = state.standing
    objected = _rejected_by_a_person(state) or _has_a_vote_to_reject(state)
    must_stay_hidden = objected or state.machine.score is None
    if old.action == "hold" and not (must_stay_hidden and policy.fallback == "publish"):
        new = replace(old, action=policy.fallback, decided_by="policy")
    step = _put_in_force(_revised(replace(_closed(state), previous=old)), new, at, "expired", _US)
    again = state.previous is not None and state.previous.action == "hold"
    unread = old.action == "hold" and not again
    return replace(step, counts=[Count(at.date(), "expired_unread")] if unread else [])


def _erasure(state: CaseState, _: Erasure, _policy: Policy, _at: datetime) -> Step:
    owed = {"reports": state.reports} if state.waiting and state.reports else {}
    gone = Announcement("verdict.erased", state.verdict_id, None, owed)
    erased = replace(_closed(state), erased=True, reanalysis_due=None)
    return Step(erased, announcements=[] if state.superseded_by else [gone])


_TRANSITIONS: dict[type, Callable[[CaseState, Any, Policy, datetime], Step]] = {
    Claim: _claim,
    Release: _release,
    Vote: _vote,
    Withdrawal: _withdrawal,
    Undo: _undo,
    SiteDecision: _site_decision,
    Edit: _edit,
    Dispute: _dispute,
    Reanalysis: _reanalysis,
    Suggestion: _suggestion,
    Report: _report,
    Expiry: _expiry,
    Erasure: _erasure,
}


# What the transitions share


def _first_state(verdict: Verdict, at: datetime) -> CaseState:
    codes = [reason.code for reason in verdict.review_reasons]
    noticed = verdict.needs_review or verdict.action != "publish"
    return CaseState(
        verdict_id=verdict.verdict_id or "",
        machine=verdict,
        standing=Standing.of(verdict),
        opened_at=at if verdict.needs_review else None,
        reasons=tuple(verdict.review_reasons),
        flagged=noticed and not is_doubt_alone(verdict.action, codes),
    )


def _first_step(state: CaseState, by: str, at: datetime) -> Step:
    entry = _analysis(state, at, "analysed", by).but(action=state.standing.action)
    return Step(state, [entry], _alerts(state, _danger_in(state.machine)))


def _opened(state: CaseState, at: datetime, *reasons: Notice | str) -> CaseState:
    """Waiting for a person, for these reasons as well as those it has had."""
    added = (_notice(state, each) if isinstance(each, str) else each for each in reasons)
    outdated = set() if state.waiting else {"voted", "undone", "illegal"}
    if state.standing.action != "hold":
        outdated.add("held")
    kept = (reason for reason in state.reasons if reason.code not in outdated)
    by_code = {reason.code: reason for reason in (*kept, *added)}
    return replace(
        state,
        opened_at=state.opened_at or at,
        reasons=tuple(by_code.values()),
        ballots=state.ballots if state.waiting else (),
        flagged=True,
    )


def _closed(state: CaseState) -> CaseState:
    return replace(_unclaimed(state), opened_at=None, escalated=False)


def _unclaimed(state: CaseState) -> CaseState:
    return replace(state, claimed_by=None, lease_until=None)


def _revised(state: CaseState) -> CaseState:
    return replace(state, revision=state.revision + 1)


def _put_in_force(
    state: CaseState, new: Standing, at: datetime, kind: str, by: str, **facts: Any
) -> Step:
    entry = _entry(state, at, kind, by, label=new.label, action=new.action, rule=new.rule, **facts)
    details: dict[str, Any] = {
        "previous_action": state.standing.action,
        "decided_by": new.decided_by,
    }
    if entry.via:  # so that the site does not act on its own news
        details["by_site"] = True
    if state.reports and kind in ("decided", "expired"):  # the site owes these readers an answer
        details |= {"reports": state.reports, "rule": new.rule}
    announcement = Announcement(f"verdict.{kind}", state.verdict_id, new, details)
    return Step(replace(state, standing=new), [entry], [announcement])


def _automatic(state: CaseState) -> Standing:
    """What stands while no person has decided."""
    standing = Standing.of(state.machine)
    if standing.action == "publish" and not state.codes.isdisjoint(EDIT_HOLDS):
        return replace(standing, action="hold", decided_by="policy")
    return standing


def _rejected_by_a_person(state: CaseState) -> bool:
    """In this wording, or in an earlier one with no person's word since."""
    if state.standing.by_a_person:
        return state.standing.action == "reject"
    return "edited_after_rejection" in state.codes


def _has_a_vote_to_reject(state: CaseState) -> bool:
    return state.waiting and any(ballot.rule for ballot in state.ballots)


def _unanswered_reports(state: CaseState) -> int:
    approved = state.standing.by_a_person and state.standing.action == "publish"
    return 0 if approved and not state.waiting else state.reports


def _danger_in(verdict: Verdict) -> list[Notice]:
    return [reason for reason in verdict.review_reasons if tier_of(reason) == Tier.DANGER]


def _alerts(state: CaseState, dangers: list[Notice]) -> list[Announcement]:
    return [Announcement(f"alert.{d.code}", state.verdict_id, state.standing, {}) for d in dangers]


def _superseding(new: CaseState, old: CaseState) -> Announcement:
    details = {"supersedes": old.verdict_id}
    return Announcement("verdict.superseded", new.verdict_id, new.standing, details)


def _notice(state: CaseState, code: str) -> Notice:
    return PHRASES.speaking(state.machine.language).notice(code)


def _entry(state: CaseState, at: datetime, kind: str, by: str, **facts: Any) -> Entry:
    return Entry(at=at, verdict_id=state.verdict_id, kind=kind, by=by, **facts)


def _analysis(state: CaseState, at: datetime, kind: str, by: str) -> Entry:
    verdict = state.machine
    models = " + ".join(name for _, name in verdict.models if name) or None
    facts = {"label": verdict.label, "action": verdict.action, "score": verdict.score}
    return _entry(state, at, kind, by, **facts, model=models, rule=_rule_that_hides(verdict))


def _rule_that_hides(verdict: Verdict) -> str | None:
    """The history keeps it for the site's figures, since findings are erased with the text."""
    if verdict.action == "publish" or verdict.error:
        return None
    return next((f.rule for f in verdict.findings if f.action == verdict.action), TOXICITY)
