"""The judge as teacher: it labels some of a site's comments once, and the site model learns them.

Its labels never act on a comment. They are stored as they come, so a stopped run can go on.
"""

from collections.abc import Callable, Iterable, Sequence
from datetime import timedelta
from typing import NamedTuple

from werdykt.errors import RefusedError
from werdykt.learning.decisions import FEWEST_DECISIONS, LONGEST, informative
from werdykt.moderation.backend import Backend
from werdykt.moderation.models import OnProgress
from werdykt.pipelines import presets
from werdykt.pipelines.judges import Judge, JudgeError, Judgement, Referral
from werdykt.pipelines.judges.questions import Question
from werdykt.pipelines.judges.spending import BATCH_RATE, Cap
from werdykt.records import Teaching
from werdykt.store import judge_labels, learning
from werdykt.store.judge_labels import Unlabelled
from werdykt.store.spending import StoredLedger
from werdykt.store.tables import now
from werdykt.text.markup import render
from werdykt.verdict import Comment

POOL = 20_000  # the comments that it picks from
_LIVE_AT_A_TIME = 8  # the answers that an interruption can lose
_ANY_ROOM = 100_000  # tokens


class Plan(NamedTuple):
    picked: list[Unlabelled]
    """None are, until those that an interrupted run has left are done."""
    teaching: Teaching


class Answers(NamedTuple):
    labelled: int
    unanswered: int
    failure: JudgeError | None


def judge_of(backend: Backend) -> str | None:
    """Its name, if there is one."""
    name = presets.judge_name(backend.settings)
    return presets.judge_model(backend.settings) or name if name in presets.JUDGES else None


def require_judge(backend: Backend) -> str:
    if name := judge_of(backend):
        return name
    message = "No judge is set up. Add --pipeline gemini, or set WERDYKT_JUDGE; see docs/judge.md."
    raise RefusedError(409, "no_judge", message)


def plan_from_store(backend: Backend, count: int, job: str | None, *, batch: bool = True) -> Plan:
    """From the stored traffic, or else from the rows of a job's file."""
    with backend.database.reading() as db:
        pool = judge_labels.in_job(db, job, POOL) if job else judge_labels.in_traffic(db, POOL)
        return plan(backend, count, pool, batch=batch)


def plan(backend: Backend, count: int, pool: Iterable[Unlabelled], *, batch: bool = True) -> Plan:
    """Nothing is stored or sent yet."""
    judge, settings = require_judge(backend), backend.settings
    with backend.database.reading() as db:
        known, left_over = judge_labels.wordings(db), judge_labels.waiting(db)
        at_hand = learning.count_decided(db) + judge_labels.count(db)
    knows_polish = presets.load_trust(settings).polish != 0

    def is_wanted(each: Unlabelled) -> bool:
        new = (wording := each.wording) not in known
        known.add(wording)
        return new and len(each.comment.text) <= LONGEST and (knows_polish or each.language != "pl")

    wanted = ((each, each.comment.text, each.score) for each in pool if is_wanted(each))
    picked = [] if left_over else informative(wanted, count)
    comments = [each.comment for each in left_over] + [each.comment for each in picked]
    if len(comments) < (needed := max(1, FEWEST_DECISIONS - at_hand)):
        raise _too_few(len(comments), needed, judge, knows_polish)
    batch = batch and presets.judge_name(settings) == "gemini"
    cost = _cost(backend, comments)
    teaching = Teaching(
        judge=judge,
        comments=len(comments),
        batch=batch,
        resumed=bool(left_over),
        cost_usd=None if cost is None else round(cost * (BATCH_RATE if batch else 1), 4),
        left_today_usd=max(0, Cap(settings.daily_cap_usd, StoredLedger(backend.database)).left()),
    )
    return Plan(picked, teaching)


def ask(
    backend: Backend,
    on_progress: OnProgress,
    *,
    batch: bool,
    still_wanted: Callable[[], bool] = lambda: True,
) -> Answers:
    """About the comments that wait. Those that get no usable answer are then let go."""
    with backend.database.reading() as db:
        waiting = judge_labels.waiting(db)
    judge = _judge(backend, batch, still_wanted)
    step = max(1, len(waiting)) if batch else _LIVE_AT_A_TIME
    labelled, failure = 0, None
    for first in range(0, len(waiting), step):
        on_progress(first, len(waiting))
        some = waiting[first : first + step]
        outcomes = judge.consider([_referral(each.comment) for each in some], None)
        with backend.database.writing() as db:
            for each, outcome in zip(some, outcomes, strict=True):
                if isinstance(outcome, JudgeError):
                    failure = outcome
                elif _is_usable(backend, outcome, each.language):
                    judge_labels.answer(db, each.wording, outcome.answer.score, outcome.model)
                    labelled += 1
        if all(isinstance(outcome, JudgeError) for outcome in outcomes):
            break  # it is down, or the cap is reached
    with backend.database.erasing() as db:
        judge_labels.drop_waiting(db)
    if waiting and not labelled:
        raise _no_labels(failure)
    return Answers(labelled, len(waiting) - labelled, failure)


def forget(backend: Backend) -> int:
    """All the judge's labels. A model that has learned from them stays as it is."""
    with backend.database.erasing() as db:
        return judge_labels.forget(db, now())


def expire(backend: Backend) -> None:
    """They are kept as long as the comments that people have decided."""
    before = now() - timedelta(backend.settings.keep_flagged_days)
    with backend.database.reading() as db:
        if not judge_labels.any_older(db, before):
            return
    with backend.database.erasing() as db:
        judge_labels.forget(db, before)


def _judge(backend: Backend, batch: bool, still_wanted: Callable[[], bool]) -> Judge:
    ledger = StoredLedger(backend.database)
    if batch:
        return presets.batch_judge(backend.settings, ledger, still_wanted=still_wanted)
    return backend.preset.judge or presets.live_judge(backend.settings, ledger)


def _referral(comment: Comment) -> Referral:
    """The author's own words, with no context: the model that learns sees no more."""
    return Referral(render(comment.text, comment.format).prose.text, remember=False)


def _is_usable(backend: Backend, judgement: Judgement, language: str | None) -> bool:
    """Not if the comment seems to give the judge orders, or was read only in part."""
    trusted = presets.load_trust(backend.settings).of(judgement, language) > 0
    return trusted and not (judgement.addressed or judgement.partial)


def _cost(backend: Backend, comments: Sequence[Comment]) -> float | None:
    model, rules = presets.language_model(backend.settings), backend.settings.site_rules
    costs = [model.estimate(Question.about(_referral(c), rules, _ANY_ROOM)) for c in comments]
    return None if None in costs else sum(filter(None, costs))


def _too_few(found: int, needed: int, judge: str, knows_polish: bool) -> RefusedError:
    message = (
        f"Comments for the judge: {found}, and it takes at least {needed}. Ask for more, and give "
        "it traffic or a file with comments that nobody has decided or labelled yet."
    )
    if knows_polish:
        return RefusedError(409, "nothing_to_label", message)
    message += f" Polish ones are left out, since {judge} does not know Polish."
    return RefusedError(409, "nothing_to_label", message).because("judge_lacks_polish")


def _no_labels(failure: JudgeError | None) -> RefusedError:
    why = str(failure) if failure else "None of its answers could be trusted."
    refusal = RefusedError(502, "no_labels", f"The judge labelled nothing. {why}")
    return refusal.because(failure.code) if failure else refusal
