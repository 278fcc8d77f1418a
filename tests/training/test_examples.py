"""The model-written training material, and the variations made on it."""

from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from werdykt.learning.decisions import anchors, read_lines
from werdykt.learning.guard import GUARD
from werdykt.pipelines.screens.kinds import Kind, Kinds
from werdykt.training import augment
from werdykt.training.row import Row
from werdykt.training.written import FRAME_TOPICS, read_examples, read_file, read_frames, read_words


def marked(row):
    return [row.text[start:end] for start, end in row.spans]


def test_the_examples_spans_are_words_of_toxic_rows():
    rows = [row for code in ("pl", "en") for row in read_examples(code) if row.spans]
    assert len(rows) > 1000
    assert all(row.toxic and "[[" not in row.text for row in rows)
    assert all(words.strip() for row in rows for words in marked(row))


@pytest.mark.parametrize("language", ["pl", "en"])
@pytest.mark.parametrize("topic", FRAME_TOPICS)
def test_a_frame_is_filled_in_and_falls_on_one_side_with_all_its_fillers(topic, language):
    rows = list(read_frames(topic, language))
    assert not any("{" in row.text for row in rows)
    assert len({row.text for row in rows}) > 3 * len({row.frame for row in rows})
    assert len({(row.frame, row.held_out) for row in rows}) == len({row.frame for row in rows})


def test_nothing_is_trained_on_the_guard_set():
    guard = read_lines(GUARD, "toxic", "clean", "identity")
    trained = [*anchors(), *read_examples("pl"), *read_examples("en")]
    assert len(guard) == 160
    assert {row.text.lower() for row in guard}.isdisjoint(row.text.lower() for row in trained)


def test_the_screen_is_not_trained_on_the_anchors():
    trained = {row.text for code in ("pl", "en") for row in read_examples(code) if not row.held_out}
    assert {anchor.toxic for anchor in anchors()} == {True, False}
    assert trained.isdisjoint(anchor.text for anchor in anchors())


def test_the_word_lists_know_abuse_from_its_look_alikes():
    kinds = Kinds(read_words())
    assert {kinds.of(word) for word in ("debilami", "kretynko", "morons")} == {Kind.INSULT}
    assert {kinds.of(word) for word in ("wysluchuje", "scunthorpe", "class")} == {Kind.PLAIN}


@given(st.integers())
def test_a_span_stays_on_its_words_through_every_variation(seed):
    random = Random(seed)
    row = Row("Well, the shop shuts at six. Try tomorrow!", "en", False, {"toxicity": 0}, ())

    row = augment.name_called(row, "dolt", random)
    row = augment.surrounded(row, "Good morning.", "Bye.")
    row = augment.addressed(augment.decorated(row, random), random)

    assert (row.toxic, row.targets["toxicity"], marked(row)) == (True, 1, ["dolt"])


@given(st.integers())
def test_an_insult_added_to_a_threat_leaves_it_a_threat_with_its_words_marked(seed):
    threat = Row("Wait, I will find you. Soon!", "en", True, {"threat": 1}, ((6, 21),))

    row = augment.name_called(threat, "dolt", Random(seed))

    assert (row.targets["threat"], row.targets["insult"]) == (1, 1)
    assert sorted(marked(row)) == ["I will find you", "dolt"]


def test_a_tag_that_a_file_does_not_declare_is_unlabelled_and_not_absent(tmp_path):
    lines = "1 | i | [[zabij]] się [[debilu]]\n"
    (tmp_path / "pl_some.txt").write_text(lines, "utf-8")
    (tmp_path / "pl_all.txt").write_text("# tags: iotr\n" + lines, "utf-8")

    (some,), (every,) = (read_file(tmp_path / name) for name in ("pl_some.txt", "pl_all.txt"))

    assert {"threat", "irony"}.isdisjoint(some.targets)
    assert (every.targets["threat"], every.targets["irony"]) == (0, 0)


@given(st.integers())
def test_a_name_or_a_number_after_a_threat_changes_none_of_its_labels(seed):
    threat = Row("Pożałujesz tego.", "pl", True, {"threat": 1}, ((0, 10),))

    row = augment.with_details(threat, ["kowal"], Random(seed))

    assert row.text.split(threat.text)[1].strip()
    assert (row.targets["threat"], marked(row)) == (1, ["Pożałujesz"])
