"""The beginnings of words that are often marked as toxic. They earn a sentence a second look."""

from collections import Counter

from werdykt.learning.corpus import Corpus
from werdykt.pipelines.screens.second_look import CUE_LETTERS
from werdykt.text.normalise import normalise

_SOURCES = ("toxic_spans", "civil_comments", "komentarze", "examples_pl", "examples_en")
_LEAST_SHARE = 0.3


def cues(corpus: Corpus) -> list[str]:
    seen, marked = Counter[str](), Counter[str]()
    for row in (row for source in _SOURCES for row in corpus.training[source]):
        if row.spans is not None:
            for start, end, form in normalise(row.text).words:
                seen[cue := form[:CUE_LETTERS]] += 1
                marked[cue] += any(a < end and start < b for a, b in row.spans)
    return sorted(cue for cue in seen if marked[cue] >= max(2, _LEAST_SHARE * seen[cue]))
