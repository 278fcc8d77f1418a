"""Calibrating a screen and a second reader together.

After either has changed: `python -m werdykt.training.pairing DATA_DIR SCREEN READER`.
"""

import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np

from werdykt.evalset.sources.catalogue import TRAFFIC
from werdykt.pipelines.odds import logit
from werdykt.pipelines.screens import Reading
from werdykt.pipelines.screens.builtin import BuiltinScreen
from werdykt.pipelines.screens.calibration import Curve
from werdykt.pipelines.screens.second_reader import PAIRING, Pairing, is_flagged, joined, mean_words
from werdykt.pipelines.uncertainty import ASSURANCE, Assurance
from werdykt.text.passage import Passage
from werdykt.training.calibrate import CURVE_SOURCES, sample
from werdykt.training.corpus import Corpus, read_corpus
from werdykt.training.curves import curve, even_weights, seldom_holding, span_rule
from werdykt.training.row import Row
from werdykt.training.validation import BY_PEOPLE, auc, validation_rows


class _Read(NamedTuple):
    row: Row
    passage: Passage
    first: Reading
    second: Reading

    @property
    def mean_logit(self) -> float:
        return (logit(self.first.score) + logit(self.second.score)) / 2

    def score(self, pairing: Pairing) -> float:
        """As the default settings give it."""
        flagged = is_flagged(self.first)
        return (joined(*self[1:], pairing) if flagged else self.first).score


def pair(screen: Path, reader: Path, corpus: Corpus) -> dict[str, float]:
    """Write the pairing and the pair's guarantees beside the reader, and return their figures."""
    first, second = BuiltinScreen(screen), BuiltinScreen(reader)
    scored = {source for sources in CURVE_SOURCES.values() for source in sources}
    read = {}
    for source in (*sorted(scored), "toxic_spans"):
        rows = validation_rows(corpus, source)
        passages = [Passage.of(row.text, row.language) for row in rows]
        read[source] = list(map(_Read, rows, passages, first.read(passages), second.read(passages)))

    spans, f1 = span_rule(
        [
            (each.row, each.passage, mean_words(each.first, each.second))
            for each in read.pop("toxic_spans")
        ]
    )
    curves = {
        language: _curve([each for source in sources for each in read[source]])
        for language, sources in CURVE_SOURCES.items()
    }
    fine = [each.mean_logit for each in read[TRAFFIC] if each.row.toxic is False]
    curves["pl"] = seldom_holding(curves["pl"], fine)
    pairing = Pairing(screen=first.name, toxicity=curves, spans=spans)
    scores = {
        source: [
            (each.score(pairing), each.row.toxic) for each in items if each.row.toxic is not None
        ]
        for source, items in read.items()
    }
    assurance = Assurance.model_validate_json((screen / ASSURANCE).read_bytes()).but(
        samples={language: sample(scores[source]) for language, source in BY_PEOPLE.items()}
    )
    (reader / PAIRING).write_text(pairing.model_dump_json() + "\n")
    (reader / ASSURANCE).write_text(assurance.model_dump_json() + "\n")
    areas = {
        f"toxicity AUC, {s}": auc(*zip(*rows, strict=True)) for s, rows in scores.items() if rows
    }
    return areas | {"span F1": f1}


def _curve(items: list[_Read]) -> Curve:
    """Fitted on the flagged rows, which it will meet, at the weights that they have among all."""
    flagged = np.array([is_flagged(each.first) for each in items])
    logits = np.array([each.mean_logit for each in items])
    weight_for, weight_against = even_weights([each.row for each in items])
    return curve(logits[flagged], weight_for[flagged], weight_against[flagged])


def main() -> None:
    data_dir, screen, reader = map(Path, sys.argv[1:])
    for name, value in pair(screen, reader, read_corpus(data_dir)).items():
        sys.stdout.write(f"{name}: {value}\n")


if __name__ == "__main__":
    main()
