"""Texts that once cost more than their length. The examples are model-written."""

import unicodedata

import pytest

from werdykt.pipelines.checks.word_lists import WordList
from werdykt.text.markup import render
from werdykt.text.spelling import composed, fold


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
