"""A report's figures as text, and its findings in sentences."""

from collections.abc import Iterator

from werdykt.evalset.report import SLICES, Comparison, Figures, Report, Traffic

_NONE = "–"


def decimal(number: float | None) -> str:
    return _NONE if number is None else f"{number:.3f}"


def signed(number: float | None) -> str:
    return _NONE if number is None else f"{number:+.3f}"


def percent(share: float | None) -> str:
    return _NONE if share is None else f"{share:.1%}"


def tenths(number: float | None) -> str:
    return _NONE if number is None else f"{number:,.1f}"


def dollars(amount: float | None) -> str:
    return _NONE if amount is None else f"${amount:,.0f}"


def models(report: Report) -> str:
    names = {part.replace("_", " "): name for part, name in report.models if name}
    if report.models.second_reader:
        names["second reader"] += f", for {percent(report.second_reader_share)} of the comments"
    return "; ".join(f"{part} {name}" for part, name in names.items())


def warnings(report: Report) -> Iterator[str]:
    """What must be known before any figure is believed."""
    if report.all.failed:
        yield (
            f"{report.all.failed} of {report.all.rows} rows could not be scored. With them counted "
            f"as errors, accuracy is {decimal(report.all.accuracy_with_failed or 0)}."
        )
    if (judge := report.judge) and judge.failures:
        yield (
            f"The judge did not answer for {judge.referred - judge.answered} of {judge.referred} "
            "comments, which count with the screen's score. The same command again asks only "
            "about those."
        )


def findings(report: Report) -> Iterator[str]:
    if report.all.accuracy is None:
        return
    errors = report.all.confusion
    toxic = errors.true_positives + errors.false_negatives
    clean = errors.true_negatives + errors.false_positives
    yield (
        f"It misses {errors.false_negatives:,} of {toxic:,} toxic comments, "
        f"and flags {errors.false_positives:,} of {clean:,} clean ones."
    )
    if report.target == "toxicity":
        yield from _abuse_and_false_alarms(report.all)
    for peer, by_language in report.comparisons.items():
        for code, comparison in by_language.items():
            standing = _standing(comparison)
            if code == "all" or standing != _standing(by_language["all"]):
                where = "" if code == "all" else f" in {SLICES[code]}"
                yield f"Against {peer}{where} ({comparison.rows:,} rows): {standing}."
    if report.traffic:
        yield from _a_day(report.traffic)
    elif day := next((day for day in report.days if day.threshold == 0.8), None):
        yield (
            f"On a site with {report.site.per_day:,} comments a day, "
            f"{report.site.prevalence * 100:g}% of them toxic, holding from 0.8 would hold "
            f"{day.wrongly_held:,} clean ones and publish {day.missed:,} toxic ones."
        )
    if report.review:
        doubt, score = (
            next(at for at in report.review.budget[order].capacities if at.capacity == 0.05)
            for order in ("uncertainty", "toxicity")
        )
        yield (
            f"Of the 5% of comments that it is least sure of, {percent(doubt.efficiency)} are "
            f"errors; of the 5% that score highest, {percent(score.efficiency)}."
        )


def _abuse_and_false_alarms(figures: Figures) -> Iterator[str]:
    if figures.caught is not None:
        yield (
            f"Its AUC is {decimal(figures.auc)}, and at 1% false alarms it catches "
            f"{percent(figures.caught)} of the abuse."
        )
    if figures.unanimous_clean_rows:
        yield (
            f"Of the {figures.unanimous_clean_rows:,} comments that no rater found toxic, it "
            f"labels {percent(figures.unanimous_clean_labelled_toxic)} toxic."
        )


def _a_day(traffic: Traffic) -> Iterator[str]:
    day = traffic.all.per_thousand
    yield (
        f"Of every 1,000 comments it publishes {day.published:.0f} and holds {day.held:.0f}. "
        f"It queues {day.queued:.0f} for a person, and the second reader reads "
        f"{day.second_reader:.0f}."
    )
    yield (
        f"It holds {percent(traffic.grade2.shares.held)} of the plain abuse (grade 2), "
        f"{percent(traffic.grade1.shares.held)} of what is debatable (grade 1), and "
        f"{percent(traffic.grade0.shares.held)} of the fine comments (grade 0)."
    )


def _standing(comparison: Comparison) -> str:
    accuracy, auc = comparison.accuracy.standing, comparison.auc.standing
    if comparison.auc.interval is None:
        return f"{accuracy} in accuracy"
    if accuracy == auc:
        return f"{accuracy} in accuracy and AUC"
    return f"{accuracy} in accuracy, {auc} in AUC"
