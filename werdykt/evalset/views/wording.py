"""A report's findings in sentences."""

from collections.abc import Iterator
from typing import NamedTuple

from werdykt.evalset.report import Comparison, Figures, Outlook, Report, Traffic
from werdykt.evalset.voice import Voice
from werdykt.pipelines.policy import Policy

_FEW_ROWS = 100  # a share of so many is uncertain by up to 10 points either way


class Tile(NamedTuple):
    title: str
    figure: str
    meaning: str


def models(report: Report, say: Voice) -> str:
    names = {part: name for part, name in report.models if name}
    if model := report.models.second_reader:
        share = say.percent(report.second_reader_share)
        names["second_reader"] = say("for_a_share", model=model, share=share)
    return "; ".join(f"{say.term('model', part)} {name}" for part, name in names.items())


def note(report: Report, say: Voice) -> str | None:
    """What a named set says of itself."""
    key = f"about_{report.dataset}"
    return say(key) if report.note and key in say.phrases else report.note


def warnings(report: Report, say: Voice, *, to_resume: str = "") -> Iterator[str]:
    """What must be known before any figure is believed. `to_resume` follows a judge's silence."""
    if report.all.failed:
        accuracy = say.decimal(report.all.accuracy_with_failed or 0)
        yield say("rows_failed", failed=report.all.failed, rows=report.all.rows, accuracy=accuracy)
    if (judge := report.judge) and judge.failures:
        silent = judge.referred - judge.answered
        yield f"{say('judge_silent', silent=silent, referred=judge.referred)} {to_resume}".strip()


def tiles(outlook: Outlook, say: Voice) -> list[Tile]:
    """What a site would feel."""
    toxic = say.count(1000 * outlook.on_site.prevalence)
    return [
        Tile(
            say(f"outlook_{name}"),
            say.count(getattr(outlook.on_site, name)),
            say(f"outlook_{name}_means", toxic=toxic),
        )
        for name in ("held", "wrongly_held", "missed", "queued")
    ]


def assumptions(report: Report, outlook: Outlook, say: Voice) -> Iterator[str]:
    """What the tiles rest on."""
    yield say("outlook_policy", hold_from=say.figure(outlook.hold_from))
    own, assumed = (say.percent(each.prevalence) for each in (outlook.in_set, outlook.on_site))
    if report.traffic:
        yield say("outlook_traffic", own=own)
    else:
        yield say("outlook_reweighted", own=own, assumed=assumed)
        yield say("outlook_as_it_is", **{name: say.count(n) for name, n in outlook.in_set})
    toxic, clean = report.all.confusion.toxic, report.all.confusion.clean
    if min(toxic, clean) < _FEW_ROWS:
        yield say("outlook_few_rows", toxic=say.count(toxic), clean=say.count(clean))


def findings(report: Report, say: Voice) -> Iterator[str]:
    if report.all.accuracy is None:
        return
    errors = report.all.confusion
    yield say(
        "errors",
        missed=say.count(errors.false_negatives),
        toxic=say.count(errors.toxic),
        flagged=say.count(errors.false_positives),
        clean=say.count(errors.clean),
    )
    if report.target == "toxicity":
        yield from _abuse_and_false_alarms(report.all, say)
    yield from _against_peers(report, say)
    hold_from = report.outlook.hold_from if report.outlook else Policy().hold_from
    if report.traffic:
        yield from _a_day(report.traffic, say)
    elif day := next((day for day in report.days if day.threshold == hold_from), None):
        yield say(
            "a_day",
            per_day=say.count(report.site.per_day),
            prevalence=say.figure(report.site.prevalence * 100),
            hold_from=say.figure(hold_from),
            wrongly_held=say.count(day.wrongly_held),
            missed=say.count(day.missed),
        )
    if report.review:
        doubted, highest = (
            report.review.budget[order].at(0.05) for order in ("uncertainty", "toxicity")
        )
        yield say(
            "doubts",
            doubted=say.percent(doubted.efficiency),
            highest=say.percent(highest.efficiency),
        )


def _abuse_and_false_alarms(figures: Figures, say: Voice) -> Iterator[str]:
    if figures.caught is not None:
        caught = say.percent(figures.caught)
        yield say("auc_and_caught", auc=say.decimal(figures.auc), caught=caught)
    if figures.unanimous_clean_rows:
        share = say.percent(figures.unanimous_clean_labelled_toxic)
        yield say("unanimous", rows=say.count(figures.unanimous_clean_rows), share=share)


def _against_peers(report: Report, say: Voice) -> Iterator[str]:
    for peer, by_language in report.comparisons.items():
        for code, comparison in by_language.items():
            standing = _standing(comparison, say)
            if code == "all" or standing != _standing(by_language["all"], say):
                name, rows = say.term("peer", peer), say.count(comparison.rows)
                yield say(f"against_{code}", peer=name, rows=rows, standing=standing)


def _a_day(traffic: Traffic, say: Voice) -> Iterator[str]:
    day = traffic.all.per_thousand
    yield say(
        "a_thousand",
        published=say.figure(day.published, ".0f"),
        held=say.figure(day.held, ".0f"),
        queued=say.figure(day.queued, ".0f"),
        reread=say.figure(day.second_reader, ".0f"),
    )
    yield say(
        "held_by_grade",
        abuse=say.percent(traffic.grade2.shares.held),
        debatable=say.percent(traffic.grade1.shares.held),
        fine=say.percent(traffic.grade0.shares.held),
    )


def _standing(comparison: Comparison, say: Voice) -> str:
    accuracy, auc = say(comparison.accuracy.standing), say(comparison.auc.standing)
    if comparison.auc.interval is None:
        return say("in_accuracy", accuracy=accuracy)
    return say("in_both" if accuracy == auc else "in_each", accuracy=accuracy, auc=auc)
