"""Our own model for Polish and English, in the package. See docs/reference/model-card.md."""

from collections.abc import Sequence
from pathlib import Path

from werdykt.errors import WerdyktError
from werdykt.pipelines.odds import sigmoid
from werdykt.pipelines.reasons import EXCUSES, TARGETS
from werdykt.pipelines.screens import Reading
from werdykt.pipelines.screens.calibration import CALIBRATION, Calibration
from werdykt.pipelines.screens.encoder import Encoder, Logits, graph_in
from werdykt.pipelines.screens.estimators import Estimators
from werdykt.pipelines.screens.tokens import PIECES, WORDS
from werdykt.pipelines.spans import marked_words
from werdykt.pipelines.uncertainty import ASSURANCE
from werdykt.text.passage import Passage
from werdykt.verdict import CATEGORIES, Categories, Signals

SHIPPED = Path(__file__).with_name("model")
_FILES = (PIECES, WORDS, CALIBRATION, ASSURANCE)


class BuiltinScreen:
    def __init__(
        self, folder: Path = SHIPPED, threads: int | None = None, family: str = "werdykt"
    ) -> None:
        if missing := [
            name for name in (graph_in(folder).name, *_FILES) if not (folder / name).is_file()
        ]:
            raise WerdyktError(
                f"The model in {folder} lacks {', '.join(missing)}. "
                "Copy the whole folder, or make it again with: werdykt train"
            )
        self._encoder = Encoder(folder, threads)
        self._calibration = Calibration.model_validate_json((folder / CALIBRATION).read_bytes())
        self._estimators = Estimators(folder, self._calibration.ensemble)
        self.name = f"{family}-{self._encoder.fingerprint}"

    def read(self, passages: Sequence[Passage]) -> list[Reading]:
        return list(map(self._reading, passages, self._encoder.encode(passages)))

    def _reading(self, passage: Passage, logits: Logits) -> Reading:
        calibration = self._calibration
        words = list(map(sigmoid, logits.words))
        english = passage.language == "en"  # no Polish data says how far raters disagree
        asked = [*TARGETS, *(EXCUSES if logits.rude else ())]
        return Reading(
            model=self.name,
            score=calibration.score(logits, passage.language),
            categories=Categories(**{name: calibration.head(logits, name) for name in CATEGORIES}),
            signals=Signals(
                **{name: calibration.head(logits, name) for name in Signals.model_fields}
            ),
            reasons={name: p for name in asked if (p := calibration.head(logits, name))},
            words=words,
            spans=marked_words(passage, words, calibration.spans.cutoff(words), "screen"),
            irony=calibration.head(logits, "irony"),
            disagreement=calibration.head(logits, "disagreement") if english else None,
            embedding=logits.embedding,
            estimators=self._estimators,
        )
