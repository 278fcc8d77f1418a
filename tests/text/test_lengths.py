"""Texts that once cost more than their length. The examples are model-written."""

import re
import unicodedata

import pytest

from werdykt.pipelines.checks.word_lists import WordList
from werdykt.pipelines.evidence import Evidence
from werdykt.text.markup import render
from werdykt.text.spelling import composed, fold
from werdykt.verdict import MOST_CHARACTERS, Comment


@pytest.mark.parametrize("marks", ["\u0301\u0316", "\u0f73", "\uff9e\u0301"])
def test_no_long_pile_of_marks_is_ever_sorted(monkeypatch, marks):
    lengths, usual = [], unicodedata.normalize
    monkeypatch.setattr(
        unicodedata, "normalize", lambda form, text: lengths.append(len(text)) or usual(form, text)
    )
    text = f"`x=1 a{marks * 2_000}` idiot"

    fold(text)
    render(text)
    assert len(WordList(["idiot"]).find(text)) == 1
    assert 30 < max(lengths) < 50


def test_a_letter_keeps_its_marks():
    assert composed("z\u0307o\u0301łc\u0301 " * 20) == "żółć " * 20


def test_the_limit_holds_for_chinese_too():
    text = ("这篇文章写得很好。" * 6_000)[:MOST_CHARACTERS]
    assert Evidence.open(Comment(text=text), "en").error is None


def test_signs_that_spell_out_as_sentences_are_told_their_own_limit():
    def error(length):
        return Evidence.open(Comment(text="\ufdfa" * length), "en").error

    limit = int(re.search(r"limit of (\d+)", error(20_000).message)[1])
    assert error(limit) is None
    assert error(limit + 1).code == "too_long"
