import subprocess
import sys
import zlib
from dataclasses import replace
from random import Random
from statistics import fmean

import pytest

from werdykt.errors import WerdyktError
from werdykt.learning.decisions import Decision, read_lines, screen_decisions
from werdykt.learning.fit import FEWEST_DECISIONS, learn
from werdykt.learning.promotion import GUARD, f1
from werdykt.pipelines.screens.site import SiteModel, SiteScreen, encoder_name
from werdykt.text.passage import Passage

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


def scores(screen, rows):
    passages = [Passage.of(row.text, row.language) for row in rows]
    return [reading.score for reading in screen.read(passages)]


def f1_of(screen, rows):
    return f1([row.toxic for row in rows], scores(screen, rows))


def verdict_on(text, pipeline, model):
    return replace(pipeline, screen=SiteScreen(pipeline.screen, model, "v1")).analyze([text])[0]


def learned_words(verdict):
    return " ".join(span.text for span in verdict.spans if span.source == "site")


@pytest.fixture(scope="module")
def insulted(screen):
    return learn(POLISH + ENGLISH, screen, None).model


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


@pytest.mark.parametrize("classifier", ["logistic", "svm"])
def test_decisions_raise_f1_on_the_sites_other_comments(screen, strict_site, classifier):
    candidate = learn(strict_site[:200], screen, None, classifier=classifier)
    others, after = strict_site[200:], SiteScreen(screen, candidate.model, "v1")
    assert candidate.promote
    assert f1_of(after, others) >= f1_of(screen, others) + 0.03


def test_the_words_that_raise_a_score_are_highlighted(pipeline, adapted):
    verdict = verdict_on("Dobry wieczór, zapraszam na priv", pipeline, adapted.model)
    assert "priv" in learned_words(verdict)


def test_scores_move_little_with_the_share_of_toxic_decisions(screen, ordinary):
    toxic, clean = ([row for row in ordinary[:240] if row.toxic is side] for side in (True, False))
    mostly_clean, mostly_toxic = (
        fmean(scores(SiteScreen(screen, learn(rows, screen, None).model, "v1"), ordinary[240:]))
        for rows in (toxic[:15] + clean, toxic + clean[:15])
    )
    assert mostly_clean == pytest.approx(mostly_toxic, abs=0.12)


@pytest.mark.parametrize("seed", range(3))
def test_wrong_votes_promote_no_worse_model(screen, ordinary, seed):
    random, others = Random(seed), ordinary[200:]
    votes = [replace(row, toxic=row.toxic != (random.random() < 0.3)) for row in ordinary[:200]]
    candidate = learn(votes, screen, None)
    after = SiteScreen(screen, candidate.model, "v1")
    assert not candidate.promote or f1_of(after, others) >= f1_of(screen, others)


def test_a_model_that_takes_identity_for_abuse_fails_the_guard(screen, ordinary):
    prejudiced = [
        replace(row, text=f"{row.text} {year}", toxic=True)
        for row in read_lines(GUARD, "identity")[::2]
        for year in (2024, 2025, 2026)
    ]
    candidate = learn(prejudiced + ordinary[:100], screen, None)
    assert (candidate.promote, candidate.outcome) == (False, "fails_guard")
    assert candidate.figures["identity_after"] < candidate.figures["identity_before"]


def test_the_current_model_is_not_judged_on_what_it_memorised(screen, strict_site, adapted):
    again = learn(strict_site[:200], screen, SiteModel.from_bytes(adapted.model.to_bytes()))
    assert again.outcome == "not_better"
    assert again.figures["f1_before"] == again.figures["f1_after"] == adapted.figures["f1_after"]


def test_a_model_of_another_encoder_counts_as_none(screen, insulted):
    assert not learn(POLISH + ENGLISH, screen, insulted).promote
    assert learn(POLISH + ENGLISH, screen, insulted.but(encoder="older")).promote


def test_copies_count_once_and_the_newest_decision_stands(screen):
    copies = [Decision("TY  zgrzybolu!", "pl", False), *POLISH, Decision("...", None, True)]
    decisions = screen_decisions(copies, screen)
    assert [decision.toxic for decision in decisions] == [False] + [True] * 9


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
            return [replace(reading, embedding=None) for reading in screen.read(passages)]

    after = SiteScreen(Bare(), learn(strict_site[:200], Bare(), None).model, "v1")
    assert f1_of(after, strict_site[200:]) > f1_of(screen, strict_site[200:])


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
