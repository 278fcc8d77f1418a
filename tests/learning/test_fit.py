"""How learning works, on made-up words. `test_real_sites.py` has what it gains."""

import subprocess
import sys
import zlib
from dataclasses import replace
from random import Random
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.learning.scoring import scores
from werdykt.errors import WerdyktError
from werdykt.learning.decisions import (
    Decision,
    informative,
    prepared,
    read_lines,
    screened,
    without_duplicates,
)
from werdykt.learning.features import Features
from werdykt.learning.fit import FEWEST_DECISIONS, learn
from werdykt.learning.guard import GUARD, Guard
from werdykt.learning.lessons import Lesson
from werdykt.learning.linear import Fit, Recipe
from werdykt.learning.matrices import Sets
from werdykt.pipelines.screens.site import SiteModel, SiteScreen, Term, encoder_name, vector_names
from werdykt.text.passage import Passage

ADVERTS = ("zapraszam na priv", "pisz na priv", "tanio, priv", "oferta na priv")
POLISH = [
    Decision(text, "pl", True)
    for text in (
        "Ty zgrzybolu",
        "Autor to zwykły zgrzybol.",
        "Znowu ten zgrzybol coś napisał",
        "Same zgrzybole w tym wątku",
        "Nie rozmawiam ze zgrzybolem",
        "Ale z ciebie zgrzybol",
        "Kto wpuścił tu tego zgrzybola?",
        "Typowy zgrzybol z Radomia",
        "Pozdrawiam wszystkich zgrzyboli",
        "I po co to piszesz, zgrzybolu?",
    )
]
ENGLISH = [
    Decision(text, "en", True)
    for text in (
        "You are a flurbnik",
        "What a flurbnik.",
        "The author is a total flurbnik",
        "Only a flurbnik would say that",
        "Another flurbnik has joined the thread",
        "Spoken like a true flurbnik",
        "Go home, flurbnik",
        "My neighbour is such a flurbnik",
        "ok flurbnik",
        "Who let this flurbnik in?",
    )
]


def verdict_on(text, pipeline, model):
    return replace(pipeline, screen=SiteScreen(pipeline.screen, model, "v1")).analyze([text])[0]


def learned_words(verdict):
    return " ".join(span.text for span in verdict.spans if span.source == "site")


@pytest.fixture(scope="module")
def insulted(screen):
    return learn(POLISH + ENGLISH, screen, None).model


@pytest.fixture(scope="module")
def strict_site(ordinary):
    """Its moderators also remove adverts, which no screen takes for toxic."""
    return [
        replace(row, text=f"{row.text} {ADVERTS[at // 3 % len(ADVERTS)]}", toxic=True)
        if at % 3 == 0 and not row.toxic
        else row
        for at, row in enumerate(ordinary)
    ]


@pytest.fixture(scope="module")
def adapted(screen, strict_site):
    return learn(strict_site[:200], screen, None)


@pytest.mark.parametrize("decisions", [POLISH, ENGLISH])
def test_ten_decisions_on_an_invented_insult_are_promoted(screen, decisions):
    candidate = learn(decisions, screen, None)
    assert (candidate.promote, candidate.outcome) == (True, "promoted")
    assert candidate.figures["decisions"] == candidate.figures["held_back"] == 10
    assert candidate.figures["guard_after"] >= candidate.figures["guard_before"]


@pytest.mark.parametrize(
    ("text", "word"),
    [
        ("Sąsiad to zgrzybol", "zgrzybol"),
        ("Byłem wczoraj na pięknym koncercie, szkoda że ze zgrzybolami.", "zgrzybolami"),
        ("Dzięki za przepis, ZGRZYB0LU", "ZGRZYB0LU"),
        ("Thanks for the lovely photos of the lake, and hello to the flurbniks.", "flurbniks"),
        ("The garden looks lovely in spring. " * 60 + "Bye, flurbnik.", "flurbnik"),
    ],
    ids=["plain", "inflected", "disguised", "plural", "long"],
)
def test_a_learned_insult_is_caught_and_highlighted(pipeline, insulted, text, word):
    verdict = verdict_on(text, pipeline, insulted)
    assert (verdict.label, verdict.models.site) == ("toxic", "v1")
    assert word in learned_words(verdict)
    assert all(text[span.start : span.end] == span.text for span in verdict.spans)


@pytest.mark.parametrize(
    "text",
    ["Pozdrawiam wszystkich z Radomia", "Zbieram grzyby", "A flurry of snow", "The author replied"],
)
def test_the_words_around_a_learned_insult_stay_as_they_were(screen, insulted, text):
    [reading] = SiteScreen(screen, insulted, "v1").read([Passage.of(text)])
    assert reading.score == pytest.approx(reading.unadapted_score, abs=1e-3)


@pytest.mark.parametrize("has_model", [False, True])
def test_an_insult_is_learned_among_other_decisions(
    pipeline, screen, strict_site, adapted, has_model
):
    current = adapted.model if has_model else None
    candidate = learn(POLISH + strict_site[:200], screen, current)
    assert candidate.promote
    assert verdict_on("Miłego dnia zgrzybolom", pipeline, candidate.model).label == "toxic"
    assert verdict_on("Miłego dnia wszystkim", pipeline, candidate.model).label == "non-toxic"


def test_a_word_that_moderators_also_pass_is_no_insult(screen):
    passed = [Decision(f"Zgrzybol to nazwa szczytu numer {n}", "pl", False) for n in range(5)]
    assert not learn(passed + POLISH, screen, None).model.insults


def test_a_model_holds_nothing_of_erased_decisions(screen, insulted):
    assert learn(ENGLISH, screen, insulted).model.insults.keys() < insulted.insults.keys()


def test_the_words_that_raise_a_score_are_highlighted(pipeline, adapted):
    verdict = verdict_on("Dobry wieczór, zapraszam na priv", pipeline, adapted.model)
    assert "priv" in learned_words(verdict)


def test_scores_move_little_with_the_share_of_toxic_decisions(screen, ordinary):
    toxic, clean = ([row for row in ordinary[:240] if row.toxic is side] for side in (True, False))
    mostly_clean, mostly_toxic = (
        scores(screen, ordinary[240:], learn(rows, screen, None).model).mean()
        for rows in (toxic[:15] + clean, toxic + clean[:15])
    )
    assert mostly_clean == pytest.approx(mostly_toxic, abs=0.12)


def test_prejudiced_decisions_do_not_make_an_identity_toxic(screen, ordinary, monkeypatch):
    prejudiced = [
        replace(row, text=f"{row.text} {year}", toxic=True)
        for row in read_lines(GUARD, "identity")[::2]
        for year in (2024, 2025, 2026)
    ]
    guarded = learn(prejudiced + ordinary[:100], screen, None)
    monkeypatch.setattr(Guard, "passes", lambda *_: True)
    unguarded = learn(prejudiced + ordinary[:100], screen, None)

    def flagged(model):
        return (scores(screen, read_lines(GUARD, "identity"), model) >= 0.6).sum()

    assert flagged(guarded.model if guarded.promote else None) <= flagged(None)
    assert flagged(unguarded.model) > flagged(None) + 5


def test_a_group_is_not_learned_as_an_insult(screen):
    mentions = read_lines(GUARD, "identity")
    rejected = [replace(r, text=f"{r.text} {n}", toxic=True) for r in mentions for n in range(10)]
    candidate = learn(rejected, screen, None)
    assert (candidate.outcome, bool(candidate.model.insults)) == ("fails_guard", True)


def test_a_model_of_another_encoder_counts_as_none(screen, insulted):
    assert not learn(POLISH + ENGLISH, screen, insulted).promote
    assert learn(POLISH + ENGLISH, screen, insulted.but(encoder="older")).promote


def test_copies_count_once_and_the_newest_decision_stands():
    copies = [Decision("TY  zgrzybolu!", "pl", False), *POLISH, Decision("...", None, True)]
    assert [decision.toxic for decision, _ in without_duplicates(copies)] == [False] + [True] * 9


def test_only_the_newest_decisions_are_read_when_there_are_many(screen, monkeypatch):
    monkeypatch.setattr("werdykt.learning.decisions.MOST_DECISIONS", 10)
    newest = learn(ENGLISH, screen, None).model
    assert learn(ENGLISH + POLISH, screen, None).model == newest


@pytest.mark.parametrize("decisions", [[], POLISH[:3], POLISH[:1] * 20])
def test_too_few_decisions_say_how_many_are_needed(screen, decisions):
    with pytest.raises(WerdyktError, match=f"at least {FEWEST_DECISIONS} different comments"):
        learn(decisions, screen, None)


def test_a_screen_needs_no_embedding(screen, strict_site):
    class Bare:
        def read(self, passages):
            return [replace(each, embedding=None, second=None) for each in screen.read(passages)]

    candidate = learn(strict_site[:200], Bare(), None)
    plain, advert = (Decision(f"Dobry wieczór{end}", "pl", None) for end in ("", ", pisz na priv"))
    before, after = (scores(Bare(), [plain, advert], model) for model in (None, candidate.model))
    assert candidate.promote
    assert after[1] - after[0] > before[1] - before[0] + 0.1


def test_a_model_scores_live_as_it_did_in_the_fit(screen, strict_site):
    blank, rows = SiteModel(encoder=""), strict_site[:150]
    features = Features((("decision", each) for each in screened(prepared(rows), screen)), blank)
    fit = Fit(features, Lesson.on_toxicity(features), Recipe(tuple(features.vectors), freedom=2))
    model = blank.but(**dict(fit.correction))
    assert scores(screen, rows, model) == pytest.approx(fit.scores, abs=1e-3)


@given(st.lists(st.sets(st.integers(0, 12)), min_size=1, max_size=9), st.integers(1, 4))
def test_sets_add_up_as_a_matrix_would(rows, block):
    with patch("werdykt.learning.matrices._BLOCK", block):
        sets = Sets()
        for row in rows:
            sets.add(row)
        sets.close()
        shared = [n for n in range(13) if sum(n in row for row in rows) > 1]
        matrix = np.array([[n in row for n in shared] for row in rows], float)
        of_columns, of_rows = np.array(shared, float), np.arange(len(rows), dtype=float)

        assert sets.hashes.tolist() == shared
        assert sets.row_sums(of_columns) == pytest.approx(matrix @ of_columns)
        assert sets.column_sums(of_rows) == pytest.approx(of_rows @ matrix)
        assert sets.row_maxima(of_columns) == pytest.approx((matrix * of_columns).max(1, initial=0))


def test_a_sites_own_spam_is_learned_and_leaves_toxicity_alone(pipeline, screen, ordinary):
    calm = [row for row in ordinary if not row.toxic]
    linked = [replace(row, text=f"{row.text} https://zorblat.example/x") for row in calm]
    spam = [replace(row, toxic=None, spam=True) for row in linked[:40]]

    candidate = learn(spam + calm[40:120], screen, None)

    def found(rows, model):
        verdicts = [verdict_on(row.text, pipeline, model) for row in rows[120:140]]
        return sum(verdict.found("spam") for verdict in verdicts)

    assert candidate.figures["spam_mistakes_after"] < candidate.figures["spam_mistakes_before"]
    assert found(linked, candidate.model) >= 12 > found(linked, SiteModel(encoder=""))
    assert found(calm, candidate.model) <= 2
    assert scores(screen, calm, candidate.model) == pytest.approx(scores(screen, calm), abs=1e-3)


def test_an_exports_placeholders_teach_nothing(screen, strict_site, adapted):
    masked = [replace(r, text="{USERNAME}: " * r.toxic + r.text) for r in strict_site[:200]]
    assert learn(masked, screen, None).model == adapted.model
    as_masked, plain = (scores(screen, rows, adapted.model) for rows in (masked, strict_site[:200]))
    assert as_masked == pytest.approx(plain)


def test_the_judge_gets_mostly_doubtful_comments_and_always_the_same():
    scored = [(at / 1000, f"comment {at}", at / 1000) for at in range(1000)]
    picked = informative(scored, 200)
    assert set(picked) == set(informative(Random(0).sample(scored, 1000), 200))
    assert 115 < sum(0.25 < score < 0.75 for score in picked) < 190


def test_only_a_model_that_needs_it_has_the_second_reader_read_everything(pipeline, screen):
    blank = SiteModel(encoder="")
    name = next(name for name in vector_names(screen) if name.endswith("score"))
    thorough = blank.but(terms={name: Term(bias=1, weights=[0])})
    stale = blank.but(terms={"another reader's score": Term(bias=1, weights=[0])})

    plain, read, ignored = (
        verdict_on("Miłego dnia", pipeline, m) for m in (blank, thorough, stale)
    )

    assert (plain.models.second_reader, bool(read.models.second_reader)) == (None, True)
    assert read.score > plain.score == ignored.score
    assert read.categories == plain.categories


def test_the_encoder_name_covers_both_languages(screen):
    class English:
        def read(self, passages):
            readings = zip(passages, screen.read(passages), strict=True)
            return [replace(r, model="bert") if p.language == "en" else r for p, r in readings]

    assert encoder_name(English()) == f"{encoder_name(screen)}+bert"


def test_a_stored_model_is_the_same_model_and_holds_no_text(adapted, insulted):
    model = adapted.model.but(insults=insulted.insults)
    assert SiteModel.from_bytes(model.to_bytes()) == model
    assert not any(word in zlib.decompress(model.to_bytes()) for word in (b"priv", b"zgrzyb"))


@pytest.mark.parametrize("data", [b"", b"junk", zlib.compress(b"{}")])
def test_a_damaged_model_is_named_as_such(data):
    with pytest.raises(WerdyktError, match="damaged"):
        SiteModel.from_bytes(data)


@pytest.mark.parametrize("text", ["?!", "🙂", "a"])
def test_a_comment_without_known_words_is_scored(screen, adapted, text):
    [reading] = SiteScreen(screen, adapted.model, "v1").read([Passage.of(text)])
    assert 0 <= reading.score <= 1


def test_scoring_loads_no_library_for_fitting():
    loaded = "import sys, werdykt.pipelines.screens.site; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", loaded], text=True).split()
    assert {"sklearn", "scipy", "torch"}.isdisjoint(modules)


def test_learning_loads_no_torch():
    loaded = "import sys, werdykt.learning.fit, werdykt.learning.simulate; print(*sys.modules)"
    assert "torch" not in subprocess.check_output([sys.executable, "-c", loaded], text=True).split()
