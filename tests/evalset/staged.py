"""A screen that scores each comment as told, so that figures can be worked out on paper."""

from dataclasses import dataclass, replace

from werdykt.evalset.dataset import Dataset, Example
from werdykt.pipelines.cascade import Pipeline
from werdykt.pipelines.screens import Reading
from werdykt.pipelines.uncertainty import Assurance, Sample
from werdykt.verdict import Comment

# Both labels from 0.3 to 0.7, and intervals of about 0.2 either way.
_SAMPLE = Sample(toxic=[0.3] * 20, clean=[0.7] * 20)
ASSURANCE = Assurance(
    name="staged", samples={"en": _SAMPLE, "pl": _SAMPLE}, splits=[(0.5, 0.7)] * 20
)


@dataclass
class StagedScreen:
    readings: dict[str, Reading]

    def read(self, passages):
        if any("explode" in passage.text for passage in passages):
            raise RuntimeError
        return [self.readings.get(p.text, Reading("staged", 0.1)) for p in passages]


def row(toxic, score, *, text=None, language="en", reading=None, **truth):
    comment = Comment(text=text or "", language=language)
    example = Example(number=0, comment=comment, toxic=bool(toxic), language=language, **truth)
    return example, Reading("staged", score, **reading or {})


def staged(*rows, **details):
    """A data set and a pipeline."""
    examples = [
        replace(e, number=at, comment=e.comment.but(text=e.comment.text or f"comment {at}"))
        for at, (e, _) in enumerate(rows, 1)
    ]
    readings = {e.comment.text: reading for e, (_, reading) in zip(examples, rows, strict=True)}
    pipeline = Pipeline(screen=StagedScreen(readings), assurance=ASSURANCE)
    return Dataset(name="staged", examples=examples, **details), pipeline
