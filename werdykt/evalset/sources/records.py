"""The project's own row format, which docs/reference/data.md describes."""

from collections.abc import Iterable
from typing import Any

from pydantic import AliasChoices, Field, ValidationError

from werdykt.errors import WerdyktError
from werdykt.evalset.dataset import Example, Peer, key_of
from werdykt.verdict import Comment, Language, Probability, Text, Value


class Record(Value):
    text: Text
    lang: Language = None
    toxic: bool | None = None
    score: Probability | None = None
    spans: list[tuple[int, int]] | None = None
    irony: bool | None = None
    identities: list[str] = []
    kind: str | None = Field(None, validation_alias=AliasChoices("functionality", "kind"))
    peer_scores: dict[str, Probability] = {}

    def example(self, number: int, comment: Comment, toxic: bool) -> Example:
        return Example(
            number=number,
            comment=comment,
            toxic=toxic,
            language=self.lang,
            rater_share=self.score,
            spans=self.spans,
            ironic=self.irony,
            identities=self.identities,
            kind=self.kind,
        )


def record_of(number: int, cells: dict[str, Any]) -> Record:
    try:
        return Record.model_validate({name: v for name, v in cells.items() if v is not None})
    except ValidationError as error:
        fault = error.errors()[0]
        raise WerdyktError(
            f'"{fault["loc"][0]}" in row {number} does not fit docs/reference/data.md: '
            f"{fault['msg'].lower()}. Mend or rename it."
        ).because("labelled_row_malformed", field=fault["loc"][0], row=number) from None


def peers_of(records: Iterable[Record]) -> dict[str, Peer]:
    scores: dict[str, dict[str, float]] = {}
    for record in records:
        for name, score in record.peer_scores.items():
            scores.setdefault(name, {})[key_of(record.text)] = score
    return {name: Peer(by_key) for name, by_key in scores.items()}
