from dataclasses import replace
from operator import attrgetter

import pytest

from tests.evalset.staged import row, staged
from werdykt.errors import WerdyktError
from werdykt.evalset.dataset import Peer, key_of
from werdykt.evalset.evaluate import evaluate
from werdykt.evalset.floors import Floor, shortfalls
from werdykt.evalset.measures.browser import MOST_CHARACTERS
from werdykt.evalset.report import Report, Site
from werdykt.evalset.sources.earlier import beside_earlier_run
from werdykt.evalset.views import wording
from werdykt.evalset.voice import ENGLISH
from werdykt.pipelines.screens import Reading
from werdykt.verdict import Categories, Notice, Span

FOUR = (row(1, 0.9), row(1, 0.45), row(0, 0.85, language="pl"), row(0, 0.1, language="pl"))


def peer(*scores, **details):
    return Peer({key_of(f"comment {at}"): s for at, s in enumerate(scores, 1)}, **details)


def test_figures_are_given_overall_and_by_language():
    report = evaluate(*staged(*FOUR))
    assert (report.all.rows, report.all.accuracy, report.all.auc) == (4, 0.5, 0.75)
    assert (report.en.rows, report.en.recall, report.en.borderline) == (2, 0.5, 0.5)
    assert (report.pl.confusion.false_positives, report.pl.auc) == (1, None)


def test_a_report_survives_json():
    report = evaluate(*staged(*FOUR, peers={"gemini": peer(1, 1, 0, 0)}))
    assert Report.model_validate_json(report.model_dump_json()) == report


def test_failed_rows_are_counted_by_cause():
    broken = (row(1, 0.9, text="explode"), row(0, 0.1, text="x" * 50_001, language="pl"))
    unusable = {9: Notice(code="no_label", message="")}
    report = evaluate(*staged(row(1, 0.9), *broken, unusable=unusable))
    assert (report.all.rows, report.all.failed, report.en.failed, report.pl.failed) == (4, 3, 1, 1)
    assert (report.all.accuracy, report.all.accuracy_with_failed) == (1, 0.25)
    assert {failure.code: failure.first_rows for failure in report.failures} == {
        "no_label": [9],
        "screen_failed": [2],
        "too_long": [3],
    }
    assert list(shortfalls(report, [Floor.parse("0.5")])) == [
        "3 of 4 rows failed, which is over 1%."
    ]


def test_progress_is_reported_to_the_end():
    steps = []
    evaluate(*staged(*FOUR * 9), on_progress=lambda *step: steps.append(step))
    assert steps == [(32, 36), (36, 36)]


def test_a_day_is_scaled_to_the_site():
    report = evaluate(*staged(*FOUR), site=Site(prevalence=0.1, per_day=1000))
    days = {d.threshold: (d.held, d.wrongly_held, d.missed, d.queued) for d in report.days}
    assert (days[0.8], days[0.9]) == ((500, 450, 50, 530), (50, 0, 50, 80))


def test_the_findings_speak_of_the_sites_own_threshold():
    dataset, pipeline = staged(*FOUR)
    report = evaluate(dataset, replace(pipeline, policy=pipeline.policy.but(hold_from=0.75)))
    assert "holding from 0.75 would" in " ".join(wording.findings(report, ENGLISH))


def test_a_peer_is_compared_on_shared_rows_at_its_hold_rate():
    report = evaluate(*staged(*FOUR, peers={"tool": peer(0.9, 0.8, 0.6, holds_from=0.7)}))
    found = report.comparisons["tool"]["all"]
    assert (found.rows, found.auc.ours, found.auc.theirs) == (3, 0.5, 1)
    assert (found.their_hold.recall, found.their_hold.false_alarms) == (1, 0)
    assert (found.matching_hold.threshold, found.matching_hold.recall) == (0.85, 0.5)


def test_a_peer_that_only_decides_has_no_auc():
    found = evaluate(*staged(*FOUR, peers={"tool": peer(1, 1, 0, 0)})).comparisons["tool"]["all"]
    assert (found.accuracy.theirs, found.auc.theirs) == (1, None)


def test_the_blend_averages_logits():
    report = evaluate(*staged(*FOUR, peers={"gemini": peer(0.4, 0.6, 0.1, 0.6)}))
    assert (report.blend["all"].accuracy.ours, report.blend["all"].accuracy.theirs) == (1, 0.5)


def test_a_run_does_not_differ_from_itself(tmp_path):
    dataset, pipeline = staged(*FOUR)
    (saved := tmp_path / "before.json").write_text(evaluate(dataset, pipeline).model_dump_json())
    report = evaluate(beside_earlier_run(dataset, saved), pipeline)
    assert report.comparisons["earlier"]["all"].accuracy.interval == (0, 0)
    with pytest.raises(WerdyktError, match="none of the comments"):
        beside_earlier_run(staged(row(1, 0.9, text="another"))[0], saved)


def test_the_gate_is_weighted_like_ordinary_traffic():
    ironic = {"irony": 0.9}
    report = evaluate(
        *staged(
            row(1, 0.9, rater_share=0.8),
            row(1, 0.2, rater_share=0.6, reading=ironic),
            row(0, 0.1, rater_share=0),
            row(0, 0.7, rater_share=0),
            row(0, 0.1, rater_share=0.2, reading={"categories": Categories(insult=0.5)}),
        )
    )
    traffic = report.gate.ordinary_traffic
    assert (traffic.spared, traffic.extra_load) == (0.39, 0.04)
    assert (traffic.missed_toxic, traffic.missed_toxic_sent_on) == (1, 1)
    assert report.all.unanimous_clean_labelled_toxic == 0.5


def test_errors_and_ambiguity_make_r_f1():
    def rated(toxic, score, share, estimate):
        return row(toxic, score, rater_share=share, reading={"disagreement": estimate})

    rows = rated(1, 0.4, 0.5, 0.7), rated(0, 0.4, 0, 0.1), rated(1, 0.9, 0.6, 0.1)
    found = evaluate(*staged(*rows, rated(0, 0.1, 0, 0.1))).review.disagreement.shipped
    assert (found.mure, found.care, found.r_f1, found.review_load) == (0.5, 0.5, 0.5, 0.5)


def test_the_filter_ranks_true_reports_against_as_many_false_ones():
    rows = row(1, 0.4), row(1, 0.1), row(0, 0.3), row(0, 0.05), row(1, 0.9)
    found = evaluate(*staged(*rows)).review.reports
    assert (found.reports, found.false_in_better_half, found.true_kept) == (4, 0.5, 0.5)


def test_highlights_are_measured_against_marks_and_by_removal():
    span = Span(start=4, end=9, text="idiot", score=0.9, source="screen")
    marked = row(1, 0.9, text="you idiot", spans=[(4, 9)], reading={"spans": [span]})
    found = evaluate(*staged(marked, row(1, 0.9, spans=[(0, 7)]))).explanations
    assert (found.span_f1, found.fall_without_highlights) == (0.5, 0.8)


def test_a_set_of_hateful_comments_is_scored_with_identity_attack():
    insult = row(0, 0.9, kind="insult", reading={"categories": Categories(identity_attack=0.1)})
    dataset, pipeline = staged(insult, row(1, 0.9))
    report = evaluate(replace(dataset, target="identity_attack"), pipeline)
    assert (report.kinds["insult"].accuracy, report.review) == (1, None)
    assert [failure.code for failure in report.failures] == ["not_assessed"]


def test_the_browser_is_bounded_and_shows_the_worst_first():
    rows = [row(0, 0.7)] * 25 + [row(0, 0.99, text="long " * 1000)]
    shelf = evaluate(*staged(*rows)).browser.false_positives
    assert (shelf.total, len(shelf.shown)) == (26, 25)
    assert (len(shelf.shown[0].text), shelf.shown[0].cut) == (MOST_CHARACTERS, True)


def test_abuse_caught_at_one_percent_false_alarms_is_a_headline_figure():
    rows = [row(1, 0.95), row(1, 0.7), row(1, 0.3), row(0, 0.8), row(0, 0.5), *[row(0, 0.1)] * 98]
    report = evaluate(*staged(*rows))
    assert report.all.caught == pytest.approx(2 / 3, abs=1e-6)
    assert any("catches 66.7% of the abuse" in each for each in wording.findings(report, ENGLISH))
    assert list(shortfalls(report, [Floor.parse("en.caught=0.7")])) == [
        "en.caught is 0.6667, under 0.7."
    ]


def test_borderline_is_not_toxic_among_the_unanimously_clean():
    clean = [row(0, score, rater_share=0) for score in (0.9, 0.55, 0.1, 0.1)]
    report = evaluate(*staged(*clean, row(0, 0.9, rater_share=0.1)))
    said = "Of the 4 comments that no rater found toxic, it labels 25.0% toxic."
    assert said in wording.findings(report, ENGLISH)


def test_a_report_names_a_second_reader_that_read_only_some_rows():
    report = evaluate(*staged(*FOUR[1:], row(1, 0.9, reading={"second_reader": "big"})))
    assert (
        wording.models(report, ENGLISH)
        == "screen staged; second reader big, for 25.0% of the comments"
    )
    assert wording.models(evaluate(*staged(*FOUR)), ENGLISH) == "screen staged"


def test_the_gate_is_measured_on_the_reading_that_gave_the_score():
    dataset, pipeline = staged(row(1, 0.2, text="> They are lazy people\n\nExactly."))
    pipeline.screen.readings["\n\nExactly."] = Reading("staged", 0.9, second_reader="big")
    report = evaluate(dataset, pipeline)
    assert list(report.scores.values()) == [0.9]
    assert {setting.recall for setting in report.gate.settings} == {1}


def test_floors_name_a_figure_and_a_language():
    floors = [Floor.parse(given) for given in ("0.5", "auc=0.8", "pl.auc=0.1")]
    assert list(shortfalls(evaluate(*staged(*FOUR)), floors)) == [
        "all.auc is 0.7500, under 0.8.",
        "pl.auc is not defined on these rows.",
    ]


@pytest.mark.parametrize("given", ["80", "auc", "de.auc=0.5", "ece=0.1", "nan", "grade0.held=0.1"])
def test_a_floor_that_makes_no_sense_is_refused(given):
    with pytest.raises(WerdyktError, match=r"pl\.f1=0\.75"):
        Floor.parse(given)


def test_the_outlook_is_under_the_policy_at_the_sites_share_and_at_the_sets():
    toxic = [row(1, score) for score in (0.99, 0.95, 0.85, 0.1)]
    clean = [row(0, score) for score in (0.95, 0.85, 0.1, 0.1)]
    dataset, pipeline = staged(*toxic, *clean)
    pipeline = replace(pipeline, policy=pipeline.policy.but(hold_from=0.9))

    outlook = evaluate(dataset, pipeline, site=Site(prevalence=0.1)).outlook

    # Half of the toxic comments are held, and a quarter of the clean ones.
    figures = attrgetter("prevalence", "held", "wrongly_held", "missed")
    assert figures(outlook.on_site) == (0.1, 50 + 225, 225, 50)
    assert figures(outlook.in_set) == (0.5, 250 + 125, 125, 250)
    assert outlook.on_site.queued == 275 + 1000 * pipeline.policy.review_share
