"""From a data set and a pipeline to a report."""

from collections.abc import Iterable, Sequence
from importlib.metadata import version

from werdykt.evalset.dataset import Dataset, key_of
from werdykt.evalset.measures.ambiguity import ambiguity
from werdykt.evalset.measures.bias import kinds, subgroups
from werdykt.evalset.measures.browser import browser
from werdykt.evalset.measures.budget import rankings
from werdykt.evalset.measures.comparison import blended, compare
from werdykt.evalset.measures.coverage import coverage
from werdykt.evalset.measures.days import days, outlook, site_mix
from werdykt.evalset.measures.explanations import explanations
from werdykt.evalset.measures.figures import figures
from werdykt.evalset.measures.gating import gate_figures
from werdykt.evalset.measures.metrics import mean
from werdykt.evalset.measures.report_filter import report_filter
from werdykt.evalset.measures.traffic import traffic
from werdykt.evalset.report import Failure, Figures, Judging, Report, Review, Site
from werdykt.evalset.scoring import (
    Analysed,
    Failed,
    OnProgress,
    Run,
    Scored,
    in_language,
    run_pipeline,
)
from werdykt.evalset.sources.prototype import GEMINI
from werdykt.pipelines.cascade import Pipeline
from werdykt.verdict import Models, Usage

_ROWS_NAMED = 10


def evaluate(
    dataset: Dataset,
    pipeline: Pipeline,
    *,
    site: Site | None = None,
    on_progress: OnProgress | None = None,
    all_at_once: bool = False,
    most_quoted: int | None = 25,
) -> Report:
    """`all_at_once` is for a batch judge, which would wait for each chunk in turn.

    Real traffic has a prevalence of its own, which replaces the site's. `most_quoted` is how many
    comments of each kind, such as false alarms, the report quotes; None is all.
    """
    run = run_pipeline(dataset, pipeline, on_progress, all_at_once=all_at_once)
    rows, site = run.scored, site or Site()
    moderating = bool(rows) and dataset.target == "toxicity"
    mix = site_mix(run.analysed, None if dataset.is_traffic else site.prevalence)
    if dataset.is_traffic and rows:
        site = site.but(prevalence=round(mean(row.grade == 2 for row in run.analysed), 3))
    gemini = dataset.peers.get(GEMINI)
    return Report(
        dataset=dataset.name,
        note=dataset.note,
        target=dataset.target,
        models=_models(run.analysed),
        second_reader_share=mean(bool(row.verdict.models.second_reader) for row in run.analysed),
        version=version("werdykt"),
        all=_figures(run, "all"),
        en=_figures(run, "en"),
        pl=_figures(run, "pl"),
        failures=_failures(run.failed),
        judge=_judging(run.analysed) if pipeline.judge else None,
        comparisons={name: compare(rows, peer) for name, peer in dataset.peers.items()},
        blend=compare(blended(rows, gemini), gemini) if gemini else {},
        site=site,
        outlook=outlook(mix, pipeline.policy) if moderating and mix else None,
        days=days(mix, pipeline, site) if moderating and mix else [],
        traffic=traffic(run.analysed, pipeline.policy) if dataset.is_traffic and rows else None,
        bias=subgroups(rows),
        kinds=kinds(rows),
        explanations=explanations(rows, pipeline.screen) if moderating else None,
        gate=gate_figures(rows, mix) if moderating else None,
        review=_review(rows, pipeline) if moderating else None,
        browser=browser(rows, most_quoted),
        scores={row.example.key: row.score for row in rows},
    )


def _figures(run: Run, language: str) -> Figures:
    failed = sum(language in ("all", row.language) for row in run.failed)
    return figures(in_language(run.scored, language), failed)


def _review(rows: Sequence[Scored], pipeline: Pipeline) -> Review:
    policy = pipeline.policy
    languages = {code: in_language(rows, code) for code in pipeline.assurance.samples}
    cleared = [row for row in rows if row.score < 0.5]
    published = [row for row in rows if row.verdict.action == "publish"]
    return Review(
        budget=rankings(rows),
        promised_coverage=1 - policy.miss_rate,
        label_sets={c: coverage(part, policy.miss_rate) for c, part in languages.items() if part},
        disagreement=ambiguity(rows, pipeline.assurance, policy),
        reports=report_filter(cleared, policy.report_normal_below),
        reports_on_published=report_filter(published, policy.report_normal_below),
    )


def _models(rows: Sequence[Analysed]) -> Models:
    """A preset may have a screen for each language, and the second reader reads only some rows."""
    used = [dict(models) for models in dict.fromkeys(row.verdict.models for row in rows)]
    names = {part: sorted({each[part] for each in used} - {None}) for part in Models.model_fields}
    return Models(**{part: ", ".join(found) or None for part, found in names.items()})


def _judging(rows: Sequence[Analysed]) -> Judging:
    referred = [row for row in rows if row.verdict.gate]
    answered = [(key_of(r.verdict.text), r.verdict.opinion) for r in referred if r.verdict.opinion]
    paid_for = dict(reversed(answered)).values()  # only the first of equal texts is billed
    return Judging(
        referred=len(referred),
        answered=len(answered),
        cost_usd=sum((opinion.usage for opinion in paid_for), Usage()).cost_usd,
        failures=_failures(
            Failed(row.number, row.verdict.language, row.verdict.warnings[0])
            for row in referred
            if not row.verdict.opinion
        ),
    )


def _failures(failed: Iterable[Failed]) -> list[Failure]:
    by_code: dict[str, list[Failed]] = {}
    for row in failed:
        by_code.setdefault(row.cause.code, []).append(row)
    return [
        Failure(
            code=code,
            message=rows[0].cause.message,
            count=len(rows),
            first_rows=[row.number for row in rows[:_ROWS_NAMED]],
        )
        for code, rows in by_code.items()
    ]
