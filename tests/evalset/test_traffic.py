import gzip
import json
from dataclasses import replace

import pytest

from tests.evalset.staged import row, staged
from tests.needs import run
from werdykt.errors import WerdyktError
from werdykt.evalset.evaluate import evaluate
from werdykt.evalset.floors import Floor, shortfalls
from werdykt.evalset.report import Report, Site
from werdykt.evalset.sources.catalogue import load_dataset
from werdykt.evalset.views.tables import tables
from werdykt.evalset.voice import ENGLISH
from werdykt.pipelines.policy import Policy
from werdykt.settings import Settings
from werdykt.verdict import Categories

TWICE = {"second_reader": "big"}


def a_day(debatable, *labelled):
    dataset, pipeline = staged(*debatable, *labelled)
    unlabelled, examples = dataset.examples[: len(debatable)], dataset.examples[len(debatable) :]
    comments = {example.number: example.comment for example in unlabelled}
    dataset = replace(dataset, examples=examples, debatable=comments, is_traffic=True)
    pipeline = replace(pipeline, policy=Policy(review_share=0.1))
    return evaluate(dataset, pipeline, site=Site(prevalence=0.5, per_day=1000))


@pytest.fixture(scope="module")
def report():
    """Ten comments. Of the three that are only doubted, one fits into the review share."""
    threat = TWICE | {"categories": Categories(threat=0.95)}
    return a_day(
        [row(0, 0.9, reading=TWICE), row(0, 0.5, reading=TWICE), row(0, 0.45)],
        *(row(1, 0.95, reading=threat), row(1, 0.58, reading=TWICE)),
        *(row(0, 0.85), *[row(0, 0.1)] * 4),
    )


def test_debatable_comments_count_in_the_day_but_not_in_accuracy(report):
    assert (report.all.rows, report.all.failed, report.all.auc) == (7, 0, 0.9)
    day = report.traffic.all.per_thousand
    assert (day.published, day.held, day.queued, day.second_reader) == (700, 300, 400, 400)
    assert (day.findings["threat"], day.findings["personal_data"]) == (100, 0)


def test_each_grade_has_its_shares_and_its_part_of_a_thousand(report):
    grades = report.traffic.grade0, report.traffic.grade1, report.traffic.grade2
    assert [grade.shares.held for grade in grades] == [0.2, 0.333333, 0.5]
    assert [grade.per_thousand.queued for grade in grades] == [100, 200, 100]
    per_thousand, shares = tables(report, ENGLISH)["A site's day"]
    assert ["Held", "300.0", "100.0", "100.0", "100.0"] in per_thousand.rows
    assert ["Read by the second reader", "40.0%", "0.0%", "66.7%", "100.0%"] in shares.rows


def test_traffic_is_not_reweighted(report):
    (day,) = (day for day in report.days if day.threshold == 0.8)
    assert (day.held, day.wrongly_held, day.missed, day.queued) == (300, 100, 100, 400)
    assert report.site.prevalence == 0.2
    assert {s.threshold: s.judged_on_site for s in report.gate.settings}[0.4] == 0.6


def test_floors_guard_what_is_held(report):
    floors = list(map(Floor.parse, ["grade2.held=0.5", "grade0.published=0.988"]))
    assert list(shortfalls(report, floors)) == ["grade0.published is 0.8000, under 0.988."]
    assert list(shortfalls(evaluate(*staged(row(1, 0.9))), floors[:1])) == [
        "grade2.held is not defined on these rows."
    ]


def test_a_debatable_comment_that_fails_is_held_and_shown():
    report = a_day([row(0, 0.1, text="explode")], row(0, 0.1))
    assert (report.traffic.grade1.shares.held, report.traffic.grade2.shares.held) == (1, None)
    failed = tables(report, ENGLISH)["A site's day"][1].rows[-1]
    assert failed == ["Failed, and so held", "50.0%", "0.0%", "100.0%", "–"]


def test_a_report_from_before_these_figures_still_opens(report):
    later = {"traffic": True, "second_reader_share": True, "all": {"caught"}}
    earlier = Report.model_validate_json(report.model_dump_json(exclude=later))
    assert "A site's day" not in tables(earlier, ENGLISH)


def write_traffic(folder, *rows):
    (folder / "validation").mkdir()
    lines = "\n".join(json.dumps({"lang": "pl"} | each) for each in rows)
    (folder / "validation/traffic_pl.jsonl.gz").write_bytes(gzip.compress(lines.encode()))


def test_only_grade_1_may_lack_a_label(tmp_path):
    write_traffic(tmp_path, {"text": "a", "grade": 1}, {"text": "b", "grade": 2})
    with pytest.raises(WerdyktError, match=r"Row 2 .* has no label"):
        load_dataset("traffic_pl", Settings.read(data_dir=tmp_path))


def test_the_command_tells_the_day_and_that_it_flatters(tmp_path):
    write_traffic(
        tmp_path,
        {"text": "Ty skończony idioto", "grade": 2, "toxic": 1},
        {"text": "Dziękuję za ciekawy artykuł", "grade": 0, "toxic": 0},
        {"text": "Nie podoba mi się ta sukienka", "grade": 1},
    )
    page = tmp_path / "day.html"
    done = run(
        *("eval", "traffic_pl", "--data-dir", tmp_path, "--html", page),
        *("--fail-under", "grade2.held=1"),
    )
    assert done.returncode == 0, done.stderr
    for shown in (" ".join(done.stdout.split()), page.read_text()):
        assert "Queued for a person" in shown
        assert "holds 100.0% of the plain abuse" in shown
        assert "flatter a little" in shown
