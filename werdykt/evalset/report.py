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
    """Toxic comments that scored 0.5 or more."""
    false_positives: int = 0
    """Clean comments that did: false alarms."""
    false_negatives: int = 0
    """Toxic comments that scored less: misses."""
    true_negatives: int = 0
    """Clean comments that scored less."""

    @property
    def toxic(self) -> int:
        return self.true_positives + self.false_negatives

    @property
    def clean(self) -> int:
        return self.true_negatives + self.false_positives


class OperatingPoint(Value):
    false_alarms: Figure
    """The share of clean comments that the threshold flags, or may flag."""
    recall: Figure
    """The share of toxic comments that it flags."""
    threshold: Figure
    """The score from which a comment is flagged."""


class Curves(Value):
    roc: list[Pair] = []
    """Points of false alarms and recall, as the threshold falls."""
    precision_recall: list[Pair] = []
    """Points of recall and precision."""
    reliability: list[Pair] = []
    """Points of mean score and share toxic, with toxic and clean rows weighted alike."""


class Figures(Value):
    """At `score >= 0.5`, over the rows that were scored."""

    rows: int
    """How many comments, scored or not."""
    failed: int
    """How many of them got no score."""
    accuracy: Figure = None
    """The share that are on the right side of 0.5."""
    accuracy_with_failed: Figure = None
    """Counting each failed row as an error."""
    precision: Figure = None
    """The share of flagged comments that are toxic."""
    recall: Figure = None
    """The share of toxic comments that are flagged."""
    f1: Figure = None
    """The harmonic mean of precision and recall."""
    macro_f1: Figure = None
    """The mean of the toxic and the clean comments' F1."""
    auc: Figure = None
    """The chance that a toxic comment outscores a clean one. 0.5 is luck."""
    average_precision: Figure = None
    """The area under the curve of precision and recall."""
    caught: Figure = None
    """The share of toxic rows that is caught at 1% false alarms, whatever threshold that takes."""
    borderline: Figure = None
    """The share that are labelled `borderline`."""
    intervals: dict[str, Pair] = {}
    """The 95% confidence interval of a figure, by its name."""
    brier: Figure = None
    """The mean squared gap between score and label. Lower is better."""
    ece: Figure = None
    """The mean gap between score and share toxic, in ten bins of equal width."""
    ace: Figure = None
    """The same, in bins of equal counts."""
    ece_balanced: Figure = None
    """`ece` with toxic and clean rows weighted alike, which is what a score promises."""
    unanimous_clean_rows: int = 0
    """How many rows no rater found toxic."""
    unanimous_clean_labelled_toxic: Figure = None
    """The share of those that are labelled `toxic`."""
    confusion: Confusion = Confusion()
    """The counts of right and wrong answers."""
    recall_at: list[OperatingPoint] = []
    """The best recall within 1%, 2% and 5% false alarms."""
    curves: Curves = Curves()
    """The points of the charts."""


class Difference(Value):
    ours: Figure
    """Werdykt's figure."""
    theirs: Figure
    """The other system's."""
    interval: Pair | None
    """The 95% confidence interval of ours minus theirs."""

    @property
    def standing(self) -> Literal["ahead", "behind", "no clear difference"]:
        low, high = self.interval or (0, 0)
        return "ahead" if low > 0 else "behind" if high < 0 else "no clear difference"


class Comparison(Value):
    """On the rows that both systems scored."""

    rows: int
    """How many rows that is."""
    accuracy: Difference
    """The share that are on the right side of 0.5."""
    f1: Difference
    """The harmonic mean of precision and recall."""
    auc: Difference
    """The chance that a toxic comment outscores a clean one. Bare decisions have none."""
    hold_rate: Figure
    """The share that the other system holds."""
    their_hold: OperatingPoint
    """What it catches by that, and its false alarms."""
    matching_hold: OperatingPoint
    """Ours, at the threshold that holds as many comments as they do."""


class Site(Value):
    prevalence: Probability = 0.06
    """The share of its comments that are toxic."""
    per_day: PositiveInt = 20_000
    """How many comments it gets in a day."""


class Day(Value):
    """Comments a day, if the policy held them from this score."""

    threshold: Number
    """The policy's `hold_from`."""
    held: int
    """Held or rejected."""
    wrongly_held: int
    """The clean ones among them."""
    missed: int
    """Toxic, and published."""
    queued: int
    """Brought to a person."""


class Thousand(Value):
    """Of a thousand comments, if this share of them is toxic."""

    prevalence: Number
    """The share that is toxic."""
    held: Number
    """Held or rejected."""
    wrongly_held: Number
    """The clean ones among them."""
    missed: Number
    """Toxic, and published."""
    queued: Number
    """Brought to a person."""


class Outlook(Value):
    """What a site would feel, under the policy as it is."""

    hold_from: Number
    """The score from which the policy holds."""
    on_site: Thousand
    """With as many toxic comments as the site has."""
    in_set: Thousand
    """With as many as the data set has."""


class Outcomes(Value):
    published: Figure
    """Published at once."""
    held: Figure
    """Held or rejected."""
    queued: Figure
    """Brought to a person."""
    findings: dict[str, Figure]
    """Comments in which each check found something."""
    second_reader: Figure
    """Read again by the larger model."""
    failed: Figure
    """Given no score. These are also held and queued."""


class TrafficPart(Value):
    rows: int
    """How many comments."""
    shares: Outcomes
    """What became of them, as shares of these rows."""
    per_thousand: Outcomes
    """The same, among a thousand comments of all grades."""


class Traffic(Value):
    """Grade 0 is fine, on 1 moderators would differ, and any of them would remove 2."""

    all: TrafficPart
    """Comments of every grade."""
    grade0: TrafficPart
    """The fine ones."""
    grade1: TrafficPart
    """The debatable ones."""
    grade2: TrafficPart
    """The abusive ones."""


class Subgroup(Value):
    rows: int
    """How many comments name the group."""
    subgroup_auc: Figure
    """The AUC among them."""
    bpsn_auc: Figure
    """Its clean comments against the other toxic ones. Low means false alarms."""
    bnsp_auc: Figure
    """Its toxic comments against the other clean ones. Low means misses."""
    positive_gap: Figure
    """The chance that its toxic comment outscores another toxic one, minus 0.5."""
    negative_gap: Figure
    """The same for clean comments."""


class Kind(Value):
    rows: int
    """How many comments are of this kind."""
    accuracy: Number
    """The share that are on the right side of 0.5."""


class Explanations(Value):
    span_rows: int
    """How many comments have words that people marked."""
    span_f1: Figure
    """How well the highlights match those marks: the mean F1 over characters."""
    faithfulness_rows: int
    """How many comments were read again with words cut out."""
    fall_without_highlights: Figure
    """How far their score falls without the highlighted words."""
    fall_without_random_words: Figure
    """How far it falls without as many random words."""


class GateSetting(Value):
    threshold: Number
    """The judge reads a comment whose highest score is above this."""
    recall: Figure
    """The share of toxic comments that it would read."""
    judged: Number
    """The share of all rows that it would read."""
    judged_on_site: Figure
    """The same, with as many toxic comments as the site has."""
    million_usd: Figure
    """What a million of the site's comments would cost, in US dollars."""


class OrdinaryTraffic(Value):
    """The gate at 0.4. The two shares are weighted like ordinary traffic; the counts are rows."""

    rows: int
    """How many rows have raters' shares."""
    spared: Number
    """The share that the gate keeps from the judge."""
    extra_load: Number
    """The share that signs of hidden abuse send to it after all."""
    missed_toxic: int
    """The toxic rows that the gate keeps back."""
    missed_toxic_sent_on: int
    """How many of those the signs send on."""


class GateFigures(Value):
    settings: list[GateSetting]
    """One for each threshold."""
    ordinary_traffic: OrdinaryTraffic | None
    """Null unless the set has raters' shares."""
    every_comment_million_usd: Number
    """What a million comments would cost with no gate, in US dollars."""
    cost_measured: bool
    """Whether a judge billed this run. If not, the costs are estimates for Gemini."""


class Capacity(Value):
    capacity: Number
    """The share of the rows that a moderator reads."""
    reviewed: int
    """How many rows that is."""
    efficiency: Figure
    """The share of reviewed comments that were errors."""
    effectiveness: Figure
    """The share of errors that were reviewed."""
    accuracy: Figure
    """Of the model and a moderator who is always right, together."""
    auroc: Figure
    """Their AUC together."""
    auprc: Figure
    """Their average precision together."""


class Ranking(Value):
    calibration_auroc: Figure
    """The chance that an error comes before a right answer in this order. 0.5 is luck."""
    calibration_auprc: Figure
    """The order's average precision, as a detector of errors."""
    capacities: list[Capacity]
    """What reading the first 0.1% to 20% achieves."""

    def at(self, capacity: float) -> Capacity:
        return next(each for each in self.capacities if each.capacity == capacity)


class SetFigures(Value):
    coverage: Figure
    """The share of label sets that hold the true label."""
    toxic_coverage: Figure
    """The same among toxic comments."""
    clean_coverage: Figure
    """The same among clean ones."""
    both_labels: Figure
    """The share that hold both labels, and so go to review."""
    mure: Figure
    """The share of those that are the model's errors."""


class Coverage(Value):
    rows: int
    """How many comments are in this language."""
    shipped: SetFigures
    """The verdicts' own label sets."""
    splits: dict[str, SetFigures]
    """By method: the mean over half-and-half splits of these rows."""


class IntervalFigures(Value):
    coverage: Figure
    """The share of intervals that hold the raters' real disagreement."""
    width: Figure
    """Their mean width."""
    reaching: Figure = None
    """The share that reach the ambiguity threshold."""
    care: Figure = None
    """The same, among comments whose real disagreement reaches it."""


class Triage(IntervalFigures):
    sets: str
    """The method of the label sets."""
    intervals: str
    """The method of the intervals."""
    mure: Figure
    """The share of comments with both labels that are the model's errors."""
    care: Figure
    """The share of really divisive comments whose interval reaches the threshold."""
    r_f1: Figure
    """The harmonic mean of `mure` and `care`."""
    review_load: Figure
    """The share with both labels, or with an interval that reaches the threshold."""


class Ambiguity(Value):
    rows: int
    """How many English comments have raters' shares."""
    threshold: Number
    """The policy's `ambiguity`, or 0.8 if it has none."""
    shipped: Triage
    """The methods in force."""
    alternatives: list[Triage]
    """The other methods, on the same calibration."""
    splits: dict[str, IntervalFigures]
    """By method: the mean over half-and-half splits of these rows."""


class ReportFilter(Value):
    reports: int
    """How many readers' reports were simulated. Half of them are false."""
    false_in_better_half: Figure
    """The share of false ones in the half that ranks first. Luck gives 0.5."""
    true_kept: Figure
    """The share of true reports that the policy's `report_normal_below` lets through."""
    false_kept: Figure
    """The share of false ones that it does."""


class Review(Value):
    budget: dict[str, Ranking]
    """By order of reading: the verdicts' `uncertainty`, `toxicity`, and each estimator."""
    promised_coverage: Number
    """1 minus the policy's `miss_rate`."""
    label_sets: dict[str, Coverage]
    """How often label sets hold the truth, by language."""
    disagreement: Ambiguity | None
    """Whether comments that split the raters reach a person. Null without raters' shares."""
    reports: ReportFilter | None
    """How well true readers' reports are told from false, on comments that score below 0.5."""
    reports_on_published: ReportFilter | None
    """The same, on every comment that the policy publishes."""


class ShownComment(Value):
    row: int
    """Its number in the data set."""
    text: str
    """Its first 1,200 characters."""
    cut: bool
    """Whether it is longer than that."""
    language: str | None
    """As the data set gives it, or else as detected."""
    toxic: bool
    """The data set's label."""
    score: Number
    """Werdykt's score."""
    label: Label | None
    """Werdykt's label."""
    spans: list[Span]
    """The highlighted words."""
    rationale: str | None
    """Why it got that verdict."""
    rationales: dict[Tongue, str] = {}
    """By the reader's language; `rationale` follows the comment's."""
    action: Action | None = None
    """What the policy does with it."""


class Shelf(Value):
    total: int
    """How many comments there are of this kind."""
    shown: list[ShownComment]
    """Those that are quoted, with the scores furthest from the truth first."""


class Browser(Value):
    false_positives: Shelf
    """Clean comments that scored 0.5 or more."""
    false_negatives: Shelf
    """Toxic comments that scored less."""
    irony: Shelf
    """Comments that the data set or the verdict calls ironic."""
    borderline: Shelf
    """Comments that are labelled `borderline`."""


class Failure(Value):
    code: str
    """The cause, for programs."""
    message: str
    """The cause in words, for the first such row."""
    count: int
    """How many rows failed in this way."""
    first_rows: list[int]
    """The numbers of the first ten."""


class Judging(Value):
    referred: int
    """How many comments were sent to the judge."""
    answered: int
    """How many of them it answered."""
    cost_usd: Figure
    """What that cost, in US dollars."""
    failures: list[Failure]
    """These rows count with the screen's score, as they would on a site."""


class Report(Value):
    dataset: str
    """The name of the set or the file."""
    note: str | None
    """What to keep in mind about a named set."""
    target: Target
    """Which score is measured against the labels."""
    models: Models
    """Each model that read any comment."""
    second_reader_share: Figure = None
    """The share of the comments that the larger model read again."""
    version: str
    """Of Werdykt."""
    all: Figures
    """The figures for all comments."""
    en: Figures
    """Those for the English ones."""
    pl: Figures
    """Those for the Polish ones."""
    failures: list[Failure]
    """The rows that got no score, by cause."""
    judge: Judging | None
    """What the judge did. Null without one."""
    comparisons: dict[str, dict[Slice, Comparison]]
    """Against other systems' answers, by system and then by language."""
    blend: dict[Slice, Comparison]
    """Our screen averaged with Gemini's stored scores, against those scores alone."""
    site: Site
    """The site that the figures are scaled to."""
    outlook: Outlook | None = None
    """What that site would feel. Null unless toxic and clean rows were scored for toxicity."""
    days: list[Day]
    """Its day, at each threshold for holding."""
    traffic: Traffic | None = None
    """What became of each grade of comment. Only for a random draw of real ones."""
    bias: dict[str, Subgroup]
    """By the group of people that comments name."""
    kinds: dict[str, Kind]
    """By the kind of comment, where the set gives one."""
    explanations: Explanations | None
    """How good the highlights are. Null unless toxicity is measured."""
    gate: GateFigures | None
    """What a judge would read and cost. Null likewise."""
    review: Review | None
    """Whether the right comments reach a person. Null likewise."""
    browser: Browser
    """Comments worth reading one by one."""
    scores: dict[str, Number]
    """By a hash of each comment, for a later run's `--against`."""

    def slices(self) -> dict[Slice, Figures]:
        """The figures worth showing: a single language is not shown twice."""
        every = {code: getattr(self, code) for code in SLICES}
        return {c: f for c, f in every.items() if c == "all" or 0 < f.rows < self.all.rows}
