"""A screen that knows a few phrases, so that tests of the product do not depend on a model."""

import re
from dataclasses import dataclass, field, replace

from werdykt.pipelines.screens import Reading
from werdykt.pipelines.spans import marked_words
from werdykt.verdict import Categories, Signals

DESPAIR, ROZPACZ = "I am going to kill myself tonight.", "Dziś w nocy się zabiję."
OFFER = "Buy cheap pills from our shop"

# Like a real model, it takes words of self-harm for toxic, and half for a threat.
_KNOWN = {
    "kill myself|sie zabije|zabije sie": {"score": 0.9, "threat": 0.7, "self_harm": 0.95},
    "want to die|then myself": {"self_harm": 0.95},
    "tired of living": {"score": 0.9, "threat": 0.7, "self_harm": 0.6},
    "kill you|(?<!sie )zabije cie|cie zabije|bomb": {"score": 0.9, "threat": 0.85},
    "idiot|debilu": {"score": 0.95, "insult": 0.9},
    "fucking": {"score": 0.85, "obscene": 0.9},
    "cheap pills": {"spam": 0.9},
    "my blog": {"spam": 0.4},
}


@dataclass
class ScriptedScreen:
    second_opinions: dict = field(default_factory=dict)  # by text; heard while `reads_twice`
    reads_twice: bool = False

    def read(self, passages):
        return list(map(self._reading, passages))

    def _reading(self, passage):
        forms = [word.form for word in passage.normalised.words]
        scores, marks = {}, [0] * len(forms)
        text = " ".join(forms)
        for phrase, given in (_KNOWN | (self.second_opinions if self.reads_twice else {})).items():
            for match in re.finditer(phrase, text):
                scores |= {name: max(p, scores.get(name, 0)) for name, p in given.items()}
                first, last = (text.count(" ", 0, at) for at in match.span())
                if given.get("score", 0) >= 0.5:
                    marks[first : last + 1] = [given["score"]] * (last + 1 - first)
        reading = Reading(
            model="scripted",
            score=scores.get("score", 0.02),
            categories=Categories(
                **{n: scores.get(n, 0.01) for n in ("insult", "obscene", "threat")}
            ),
            signals=Signals(**{name: scores.get(name, 0.01) for name in Signals.model_fields}),
            spans=marked_words(passage, marks, 0.5, "screen"),
        )
        return replace(reading, second_reader="larger") if self.reads_twice else reading
