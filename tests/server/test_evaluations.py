import gzip
import io
import json
import time
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import pytest

from tests.evalset.staged import ASSURANCE, StagedScreen
from tests.server.site import INSULT, THANKS, Site, Stalling, refused
from werdykt import dashboard
from werdykt.client import RefusedError
from werdykt.evalset.report import Report
from werdykt.jobs.housekeeping import keep_house
from werdykt.moderation.evaluations import MOST_CHARACTERS, MOST_ROWS
from werdykt.phrasebook import Phrasebook
from werdykt.pipelines.cascade import Pipeline
from werdykt.store import tables

STALL = "wait here"
PHRASES = Phrasebook.gathered(Path(dashboard.__file__).with_name("phrases"))


def labelled(*rows, header="text,toxic"):
    return io.BytesIO("\n".join([header, *rows]).encode())


def ended(api, run):
    deadline = time.monotonic() + 120
    while (run := api.evaluation(run.id)).state == "running":
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return run


def report_of(api, run):
    assert ended(api, run).state == "done"
    return Report.model_validate_json(api.evaluation_report(run.id))


def set_back(site, column, **span):
    with site.backend.database.writing() as db:
        db.execute(tables.evaluations.update().values({column: tables.now() - timedelta(**span)}))


@pytest.fixture
def stalling():
    """A pipeline that stops in the second chunk of `start_stalling`'s file."""
    pipeline = Pipeline(screen=Stalling(StagedScreen({}), STALL), assurance=ASSURANCE)
    yield pipeline
    pipeline.screen.go.set()


def start_stalling(api, pipeline):
    run = api.start_evaluation("slow.csv", labelled(*["fine,0"] * 40, f"{STALL},1"))
    assert pipeline.screen.entered.wait(60)
    return run


def test_ones_own_file_gives_every_false_alarm_under_the_sites_policy(site):
    site.set_policy(hold_from=1, block=("article",))
    alarms = [f"{INSULT} {number};dobry" for number in range(30)]
    file = labelled(*alarms, f"{THANKS};zły", header="wpis;nasza ocena")
    choices = {"label_column": "nasza ocena", "toxic_value": ["zły"], "prevalence": 0.1}

    run = site.api.start_evaluation("żółte wpisy.csv", file, **choices)
    report = report_of(site.api, run)

    assert len(report.browser.false_positives.shown) == report.browser.false_positives.total == 30
    assert (report.outlook.on_site.held, report.outlook.on_site.missed) == (100, 0)
    assert [(e.name, e.done, e.total) for e in site.api.evaluations()] == [(run.name, 31, 31)]
    page = site.http.get(f"/evaluations/runs/{run.id}/report?format=html&language=pl")
    assert "Fałszywe alarmy" in page.text
    assert page.headers["content-disposition"].endswith("%C5%BC%C3%B3%C5%82te-wpisy-werdykt.html")


def test_only_the_named_sets_at_hand_are_offered(open_site, stalling, tmp_path):
    api = open_site(stalling, data_dir=tmp_path).api
    assert api.data_sets() == ["report400", "smoke"]
    for name in ("komentarze", str(tmp_path / "werdykt.db")):
        with refused(422):
            api.start_evaluation(name)
    assert report_of(api, api.start_evaluation("smoke")).all.rows == 400


def test_one_runs_at_a_time_until_its_owner_cancels_it(open_site, stalling):
    site = open_site(stalling)
    ann, bob = site.person("ann"), site.person("bob")
    run = start_stalling(ann, stalling)

    assert (bob.evaluation(run.id).done, run.total) == (32, 41)
    assert site.post(THANKS)
    with refused(409, "evaluation_running"):
        bob.start_evaluation("smoke")
    with refused(403):
        bob.cancel_evaluation(run.id)
    assert ann.cancel_evaluation(run.id).state == "cancelled"
    stalling.screen.go.set()

    assert report_of(bob, bob.start_evaluation("next.csv", labelled("a,0", "b,1"))).all.rows == 2
    with refused(409, "no_report"):
        ann.evaluation_report(run.id)


def test_a_run_says_that_its_server_stopped(stalling, tmp_path):
    with Site.running(stalling, home=tmp_path) as site:
        run = start_stalling(site.api, stalling)
    with Site.running(stalling, home=tmp_path) as site:
        assert site.api.evaluation(run.id).state == "interrupted"


def test_a_run_whose_lease_has_ended_is_interrupted_for_good(open_site, stalling, database_url):
    site = open_site(stalling, database_url=database_url)
    run = start_stalling(site.api, stalling)
    set_back(site, "lease_until", seconds=1)  # as after kill -9
    stalling.screen.go.set()

    report_of(site.api, site.api.start_evaluation("next.csv", labelled("a,0", "b,1")))
    assert site.api.evaluation(run.id).state == "interrupted"


def test_a_run_that_breaks_says_so(open_site, stalling):
    api = open_site(replace(stalling, assurance=None)).api
    assert ended(api, api.start_evaluation("a.csv", labelled("a,0", "b,1"))).state == "failed"


def test_quoted_comments_are_erased_deleted_and_expire(site):
    def quote(*authors):
        rows = [f"{INSULT} says {author},0,{author}" for author in authors]
        run = site.api.start_evaluation("a.csv", labelled(*rows, header="text,toxic,author"))
        assert len(report_of(site.api, run).browser.false_positives.shown) == len(authors)
        return run

    def kept():
        everything = site.everything_kept()
        return [name for name in ("anna", "borys", "celina") if f"says {name}" in everything]

    first = quote("anna", "borys")
    quote("celina")
    site.api.erase_author("anna")
    keep_house(site.backend)
    assert kept() == ["borys", "celina"]
    assert len(report_of(site.api, first).browser.false_positives.shown) == 1

    site.api.delete_evaluation(first.id)
    assert kept() == ["celina"]

    set_back(site, "created_at", days=8)
    keep_house(site.backend)
    assert (kept(), site.api.evaluations()) == ([], [])


def test_a_faulty_file_is_refused_in_words_that_the_dashboard_has(small_site):
    wide = labelled(f"a,0,{'x' * (MOST_CHARACTERS // 99)}\n" * 100, header="text,toxic,more")
    malformed = json.dumps({"text": "a", "toxic": True, "spans": "none"}).encode()
    faults = [
        ("labels_not_found", "a.csv", labelled("a,0", header="text,x"), {}),
        ("labels_ambiguous", "a.csv", labelled("a,0,0", header="text,label,etykieta"), {}),
        ("named_column_missing", "a.csv", labelled("a,0"), {"label_column": "x"}),
        ("label_unknown", "a.csv", labelled("a,good", "b,bad"), {}),
        ("labels_empty", "a.csv", labelled("a,", "b,"), {}),
        ("labelled_row_malformed", "a.jsonl", io.BytesIO(malformed), {}),
        ("too_much_to_evaluate", "a.csv", labelled(*["a,0"] * (MOST_ROWS + 1)), {}),
        ("too_much_to_evaluate", "a.csv.gz", io.BytesIO(gzip.compress(wide.read())), {}),
        ("set_unavailable", "nothing", None, {}),
    ]
    for cause, name, file, choices in faults:
        with pytest.raises(RefusedError) as caught:
            small_site.api.start_evaluation(name, file, **choices)
        assert caught.value.cause == cause
        assert "--" not in PHRASES.speaking("pl")(f"refused_{cause}", **caught.value.facts)
    assert small_site.api.evaluations() == []
