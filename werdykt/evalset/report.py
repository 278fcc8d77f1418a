"""What an evaluation finds. Its dump is `werdykt eval --json`; see docs/reference/evaluation.md.

This module imports nothing heavy, so that a client can read a report.
"""

import math
from typing import Annotated, Literal

from pydantic import AfterValidator, PositiveInt

from werdykt.evalset.dataset import Target
from werdykt.verdict import Action, Label, Models, Probability, Span, Tongue, Value


def _tidy(number: float | None) -> float | None:
    return round(float(number), 6) if number is not None and math.isfinite(number) else None


Number = Annotated[float, AfterValidator(_tidy)]
Figure = Annotated[float | None, AfterValidator(_tidy)]  # null where the rows do not define it
Pair = tuple[Number, Number]
Slice = Literal["all", "en", "pl"]
SLICES: tuple[Slice, ...] = ("all", "en", "pl")


class Confusion(Value):
    true_positives: int = 0
    false_positives: int = 0
    false_negatives: int = 0
    true_negatives: int = 0

    @property
    def toxic(self) -> int:
        return self.true_positives + self.false_negatives

    @property
    def clean(self) -> int:
        return self.true_negatives + self.false_positives


class OperatingPoint(Value):
    false_alarms: Figure
    recall: Figure
    threshold: Figure


class Curves(Value):
    roc: list[Pair] = []
    precision_recall: list[Pair] = []
    reliability: list[Pair] = []


class Figures(Value):
    """At `score >= 0.5`, over the rows that were scored."""

    rows: int
    failed: int
    """Of `rows`."""
    accuracy: Figure = None
    accuracy_with_failed: Figure = None
    """Counting each failed row as an error."""
    precision: Figure = None
    recall: Figure = None
    f1: Figure = None
    macro_f1: Figure = None
    auc: Figure = None
    average_precision: Figure = None
    caught: Figure = None
    """The share of toxic rows that is caught at 1% false alarms, whatever threshold that takes."""
    borderline: Figure = None
    intervals: dict[str, Pair] = {}
    """95%, by the figure's name."""
    brier: Figure = None
    ece: Figure = None
    ace: Figure = None
    ece_balanced: Figure = None
    """With toxic and clean rows weighted alike, which is what a score promises."""
    unanimous_clean_rows: int = 0
    unanimous_clean_labelled_toxic: Figure = None
    """Of the rows that no rater found toxic."""
    confusion: Confusion = Confusion()
    recall_at: list[OperatingPoint] = []
    curves: Curves = Curves()


class Difference(Value):
    ours: Figure
    theirs: Figure
    interval: Pair | None
    """95%, of ours minus theirs."""

    @property
    def standing(self) -> Literal["ahead", "behind", "no clear difference"]:
        low, high = self.interval or (0, 0)
        return "ahead" if low > 0 else "behind" if high < 0 else "no clear difference"


class Comparison(Value):
    """On the rows that both systems scored."""

    rows: int
    accuracy: Difference
    f1: Difference
    auc: Difference
    hold_rate: Figure
    their_hold: OperatingPoint
    matching_hold: OperatingPoint
    """Ours, at the threshold that holds as many comments as they do."""


class Site(Value):
    prevalence: Probability = 0.06
    per_day: PositiveInt = 20_000


class Day(Value):
    """Comments a day, if the policy held them from this score."""

    threshold: Number
    held: int
    wrongly_held: int
    missed: int
    queued: int


class Thousand(Value):
    """Of a thousand comments, if this share of them is toxic."""

    prevalence: Number
    held: Number
    wrongly_held: Number
    missed: Number
    queued: Number


class Outlook(Value):
    """What a site would feel, under the policy as it is."""

    hold_from: Number
    on_site: Thousand
    in_set: Thousand


class Outcomes(Value):
    published: Figure
    held: Figure
    """Or rejected."""
    queued: Figure
    findings: dict[str, Figure]
    """Comments in which each check found something."""
    second_reader: Figure
    failed: Figure
    """These are also held and queued."""


class TrafficPart(Value):
    rows: int
    shares: Outcomes
    """Of these rows."""
    per_thousand: Outcomes
    """Among a thousand comments of all grades."""


class Traffic(Value):
    """Grade 0 is fine, on 1 moderators would differ, and any of them would remove 2."""

    all: TrafficPart
    grade0: TrafficPart
    grade1: TrafficPart
    grade2: TrafficPart


class Subgroup(Value):
    rows: int
    subgroup_auc: Figure
    bpsn_auc: Figure
    bnsp_auc: Figure
    positive_gap: Figure
    negative_gap: Figure


class Kind(Value):
    rows: int
    accuracy: Number


class Explanations(Value):
    span_rows: int
    span_f1: Figure
    faithfulness_rows: int
    fall_without_highlights: Figure
    fall_without_random_words: Figure


class GateSetting(Value):
    threshold: Number
    recall: Figure
    judged: Number
    judged_on_site: Figure
    million_usd: Figure


class OrdinaryTraffic(Value):
    """The gate at 0.4. The two shares are weighted like ordinary traffic; the counts are rows."""

    rows: int
    spared: Number
    extra_load: Number
    missed_toxic: int
    missed_toxic_sent_on: int


class GateFigures(Value):
    settings: list[GateSetting]
    ordinary_traffic: OrdinaryTraffic | None
    every_comment_million_usd: Number
    cost_measured: bool
    """If not, the costs are estimates for Gemini."""


class Capacity(Value):
    capacity: Number
    reviewed: int
    efficiency: Figure
    """The share of reviewed comments that were errors."""
    effectiveness: Figure
    """The share of errors that were reviewed."""
    accuracy: Figure
    auroc: Figure
    auprc: Figure


class Ranking(Value):
    calibration_auroc: Figure
    calibration_auprc: Figure
    capacities: list[Capacity]

    def at(self, capacity: float) -> Capacity:
        return next(each for each in self.capacities if each.capacity == capacity)


class SetFigures(Value):
    coverage: Figure
    toxic_coverage: Figure
    clean_coverage: Figure
    both_labels: Figure
    mure: Figure


class Coverage(Value):
    rows: int
    shipped: SetFigures
    splits: dict[str, SetFigures]
    """By method: the mean over half-and-half splits of these rows."""


class IntervalFigures(Value):
    coverage: Figure
    width: Figure
    reaching: Figure = None
    care: Figure = None


class Triage(IntervalFigures):
    sets: str
    intervals: str
    mure: Figure
    care: Figure
    r_f1: Figure
    review_load: Figure


class Ambiguity(Value):
    rows: int
    threshold: Number
    shipped: Triage
    alternatives: list[Triage]
    splits: dict[str, IntervalFigures]


class ReportFilter(Value):
    reports: int
    """Half of them are false."""
    false_in_better_half: Figure
    true_kept: Figure
    false_kept: Figure
    """By the policy's `report_normal_below`."""


class Review(Value):
    budget: dict[str, Ranking]
    promised_coverage: Number
    label_sets: dict[str, Coverage]
    disagreement: Ambiguity | None
    reports: ReportFilter | None
    """On comments that score below 0.5."""
    reports_on_published: ReportFilter | None


class ShownComment(Value):
    row: int
    text: str
    cut: bool
    language: str | None
    toxic: bool
    score: Number
    label: Label | None
    spans: list[Span]
    rationale: str | None
    rationales: dict[Tongue, str] = {}
    """By the reader's language; `rationale` follows the comment's."""
    action: Action | None = None


class Shelf(Value):
    total: int
    shown: list[ShownComment]


class Browser(Value):
    false_positives: Shelf
    false_negatives: Shelf
    irony: Shelf
    borderline: Shelf


class Failure(Value):
    code: str
    message: str
    """That of the first such row."""
    count: int
    first_rows: list[int]


class Judging(Value):
    referred: int
    answered: int
    cost_usd: Figure
    failures: list[Failure]
    """These rows count with the screen's score, as they would on a site."""


class Report(Value):
    dataset: str
    note: str | None
    target: Target
    models: Models
    """Each model that read any comment."""
    second_reader_share: Figure = None
    """Of the comments analysed."""
    version: str
    all: Figures
    en: Figures
    pl: Figures
    failures: list[Failure]
    judge: Judging | None
    comparisons: dict[str, dict[Slice, Comparison]]
    blend: dict[Slice, Comparison]
    """Our screen averaged with Gemini's stored scores, against those scores alone."""
    site: Site
    outlook: Outlook | None = None
    days: list[Day]
    traffic: Traffic | None = None
    """Only for a random draw of real comments."""
    bias: dict[str, Subgroup]
    kinds: dict[str, Kind]
    explanations: Explanations | None
    gate: GateFigures | None
    review: Review | None
    browser: Browser
    scores: dict[str, Number]
    """By a hash of each comment, for a later run's `--against`."""

    def slices(self) -> dict[Slice, Figures]:
        """The figures worth showing: a single language is not shown twice."""
        every = {code: getattr(self, code) for code in SLICES}
        return {c: f for c, f in every.items() if c == "all" or 0 < f.rows < self.all.rows}
