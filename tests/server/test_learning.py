"""Learning on a server: versions, runs in the background, nights and upgrades."""

from contextlib import closing
from dataclasses import replace
from datetime import timedelta

import pytest

from tests.needs import run
from tests.server.site import THANKS, Stalling, refused
from tests.server.teaching import SUBJECTS, finished, in_force, put_in_force, teach_an_insult
from werdykt.jobs import learning
from werdykt.jobs.learning import Tutor
from werdykt.moderation import models
from werdykt.moderation.backend import Backend
from werdykt.pipelines.screens.site import Term
from werdykt.records import LearningRun
from werdykt.settings import Settings
from werdykt.store import versions
from werdykt.store.database import Database
from werdykt.store.learning import Learner, save
from werdykt.store.tables import now


@pytest.fixture
def open_site(open_site, remembering):
    return lambda preset=remembering, **settings: open_site(preset, **settings)


def test_a_learned_insult_reaches_every_process_and_rolls_back(site, remembering):
    other_process = Backend(site.backend.settings, site.backend.database, remembering)

    def verdict():
        return other_process.pipeline().analyze(["My plumber is a zorblat"])[0]

    before = verdict()
    teach_an_insult(site)

    assert site.api.learn().active
    assert (verdict().label, verdict().models.site) == ("toxic", "site-1")
    assert any("zorblat" in span.text for span in verdict().spans)
    site.api.roll_back()
    assert verdict() == before.but(policy_version=1)


def test_erased_comments_are_not_learned(small_site):
    for case in teach_an_insult(small_site):
        small_site.api.erase(case)
    with refused(422):
        small_site.api.learn()


def test_a_flood_of_reports_teaches_nothing(small_site):
    for subject in SUBJECTS * 2:
        case = small_site.post(f"I agree with the {subject}")
        for reporter in "abc":
            small_site.api.report(case, reporter)
    with refused(422):
        small_site.api.learn()


class Renamed:
    def __init__(self, screen):
        self.screen = screen

    def read(self, passages):
        return [replace(reading, model="newer") for reading in self.screen.read(passages)]


def test_a_new_encoder_gets_its_own_model_and_the_old_keeps_its_own(open_site, remembering):
    site = open_site()
    teach_an_insult(site)
    site.api.learn()
    upgraded = Backend(
        site.backend.settings,
        site.backend.database,
        replace(remembering, screen=Renamed(remembering.screen)),
    )
    assert upgraded.pipeline().analyze([THANKS])[0].models.site is None

    for tutor in (Tutor(upgraded), Tutor(site.backend)):
        tutor.tend()  # it asks for a run,
        tutor.tend()  # and does it

    used = [
        backend.pipeline().analyze([THANKS])[0].models.site for backend in (site.backend, upgraded)
    ]
    assert used == ["site-1", "site-2"]
    assert [model.active for model in site.api.models()] == [False, True]


def test_a_run_in_the_background_gives_examples_until_they_are_erased(site):
    assert site.api.learning().more_needed == 100
    with refused(422):
        site.api.start_learning()
    cases = teach_an_insult(site)

    site.api.start_learning()

    state = finished(site)
    assert (state.run.state, state.run.version, state.decisions) == ("done", 1, 10)
    assert all("zorblat" in example.text for example in state.examples["caught"])
    assert state.examples["caught"]
    for case in cases:
        site.api.erase(case)
    assert not any(site.api.learning().examples.values())


def test_after_a_model_is_set_aside_it_counts_down_the_decisions_needed(small_site):
    teach_an_insult(small_site)
    small_site.api.learn()
    needed = small_site.api.learn().figures["more_needed"]
    small_site.api.vote(small_site.post(THANKS), "non-toxic")
    assert small_site.api.learning().more_needed == needed - 1
    small_site.api.roll_back()
    assert small_site.api.learning().more_needed == 0


def test_comments_are_answered_during_a_run_and_a_cancelled_one_changes_nothing(
    open_site, remembering
):
    screen = Stalling(remembering.screen, "The last zorblat")
    screen.go.set()
    site = open_site(replace(remembering, screen=screen), job_lease_seconds=3)
    teach_an_insult(site)
    site.api.vote(site.post(screen.text), "toxic")
    screen.go.clear()
    screen.entered.clear()

    site.api.start_learning()
    assert screen.entered.wait(60)
    assert site.api.analyze([THANKS]).results[0].action == "publish"
    with refused(409, "learning_already"):
        site.api.start_learning()
    assert site.api.cancel_learning().run.state == "cancelled"
    screen.go.set()

    site.api.start_learning()
    assert finished(site).run.version == 1


def test_a_run_that_a_crash_cut_off_is_taken_up_again(site):
    teach_an_insult(site)
    cut_off = LearningRun(state="learning", by="eve", at=now(), done=3, total=10)
    with site.backend.database.writing() as db:
        save(db, site.backend.encoder, Learner(cut_off, "crashed", now() - timedelta(seconds=1)))
    assert finished(site).run.state == "done"
    assert [(model.by, model.active) for model in site.api.models()] == [("eve", True)]


def test_it_learns_at_night_if_it_may_and_only_what_is_new(small_site, monkeypatch):
    def at(hour, days=0):
        moment = now().replace(hour=hour) + timedelta(days)
        monkeypatch.setattr(learning, "now", lambda: moment)
        Tutor(small_site.backend).tend()
        state = small_site.api.learning()
        return state.run and finished(small_site).run.version

    teach_an_insult(small_site)
    assert at(3) is None
    assert at(12) is None
    assert small_site.api.learn_nightly(True).nightly
    assert at(12) is None
    assert at(3) == 1
    assert at(3, days=1) == 1
    small_site.api.vote(small_site.post(THANKS), "non-toxic")
    assert at(3, days=2) == 2
    assert {model.by for model in small_site.api.models()} == {"werdykt"}


def test_a_night_with_nothing_new_is_not_spent_counting(pipeline, tmp_path, monkeypatch):
    counts, night = [], now().replace(hour=3, minute=0)
    monkeypatch.setattr("werdykt.store.learning.count_decided", lambda *_: counts.append(1) or 0)

    def counts_at(minute):
        monkeypatch.setattr(learning, "now", lambda: night.replace(minute=minute))
        counts.clear()
        tutor.tend()
        return bool(counts)

    settings = Settings.read(home=tmp_path)
    with closing(Database.open(settings)) as database:
        backend = Backend(settings, database, pipeline)
        learning.set_nightly(backend, True)
        tutor = Tutor(backend)
        assert list(filter(counts_at, range(40))) == [0, 15, 30]


def test_a_model_for_another_second_reader_is_learned_again(small_site):
    teach_an_insult(small_site)
    put_in_force(small_site.backend, terms={"an older reader's score": Term(bias=0, weights=[1])})
    Tutor(small_site.backend).tend()
    assert finished(small_site).run.version == 2
    assert in_force(small_site) == [2]
    assert not models.is_outdated(small_site.backend)


def test_a_retry_rolls_back_no_further_and_a_version_can_be_put_back(site):
    put_in_force(site.backend, put_in_force(site.backend))
    site.api.roll_back(2)
    with refused(409, "not_in_force"):
        site.api.roll_back(2)
    assert in_force(site) == [1]

    site.api.restore_model(2)
    assert site.api.analyze([THANKS]).results[0].models.site == "site-2"
    with refused(409, "not_restorable"):
        site.api.restore_model(3)


def test_only_the_newest_unasked_models_are_kept_and_rolling_back_skips_the_rest(site):
    version = put_in_force(site.backend)
    for _ in range(3):
        version = put_in_force(site.backend, version, by=models.ITSELF)
    with site.backend.database.writing() as db:
        versions.drop_old_weights(db, models.ITSELF, keep=1)
    assert site.api.learning().restorable == [4, 3, 1]
    site.api.roll_back(4)
    site.api.roll_back(3)
    assert in_force(site) == [1]


def test_imported_decisions_are_learned_by_the_command_spam_included(tmp_path):
    rows = [f"The {subject} is a zorblat,rejected" for subject in SUBJECTS]
    rows += [f"Thanks to our {subject},approved" for subject in SUBJECTS]
    rows += [f"A {subject} recommends www.zorblat.example,spam" for subject in SUBJECTS]
    (past := tmp_path / "past.csv").write_text("\n".join(["text,status", *rows]))

    def werdykt(*arguments):
        done = run(*arguments, WERDYKT_HOME=tmp_path)
        return done.stdout + done.stderr

    werdykt("import", past)
    said = werdykt("learn")

    assert "Site model 1 is now in force" in said
    assert "from 30 decisions" in said
    assert "Mistakes about spam" in said
    assert "the screen alone" in werdykt("learn", "--rollback")
    assert "site model 1" in werdykt("learn", "--restore", 1)
    assert "one of them at a time" in werdykt("learn", "--rollback", "--nightly")
