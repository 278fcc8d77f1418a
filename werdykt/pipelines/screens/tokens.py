"""How the built-in model sees a comment, in training and in use alike."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from tokenizers import Tokenizer

from werdykt.pipelines.screens.kinds import Kind, Kinds
from werdykt.text.normalise import Word
from werdykt.text.passage import Passage
from werdykt.text.spelling import fold

SPECIAL_PIECES = ("<s>", "<pad>", "</s>", "<unk>")
START, PADDING, END, UNKNOWN = range(len(SPECIAL_PIECES))
WINDOW = 160
OVERLAP = 32
PIECES, WORDS = "tokenizer.json", "words.txt"
_SHORT = 2000  # characters
_PLAIN_LETTERS = re.compile("[a-zA-ZąćęłńóśźżĄĆĘŁŃÓŚŹŻ']+")


@dataclass(frozen=True)
class Tokens:
    ids: list[int]
    kinds: list[Kind]  # of each token's word
    owners: list[int | None]  # each token's place in `words`; None for punctuation
    words: list[Word]
    stops: list[int]  # where sentences end

    def window(self, cut: slice) -> tuple[list[int], list[Kind]]:
        """What the network reads at once."""
        return [START, *self.ids[cut], END], [Kind.PLAIN, *self.kinds[cut], Kind.PLAIN]


class Tokeniser:
    """A model's pieces and its word list. It fits only those that it was trained with.

    A model whose pieces have capitals reads undisguised words as they were typed.
    """

    def __init__(self, pieces: Tokenizer, listing: str) -> None:
        self._pieces, self._listing, self._kinds = pieces, listing, Kinds(listing)
        self._as_typed = pieces.token_to_id("A") is not None

    @classmethod
    def load(cls, folder: Path) -> Self:
        pieces = Tokenizer.from_file(str(folder / PIECES))
        return cls(pieces, (folder / WORDS).read_text("utf-8"))

    def save(self, folder: Path) -> None:
        self._pieces.save(str(folder / PIECES), pretty=False)
        (folder / WORDS).write_text(self._listing, "utf-8")

    def __call__(self, passage: Passage) -> Tokens:
        comment = passage.normalised
        if "*" in comment.text:
            comment = comment.respelt(self._kinds.unstarred)
        by_word = [self._kinds.of(word.form) for word in comment.words]
        if self._as_typed:
            typed = (passage.prose.text[start:end] for start, end, _ in passage.cuts)
            comment = comment.respelt(lambda form: _as_typed(form, next(typed)))
        # `encode` holds the GIL. For a short text, that costs less than getting it back.
        if len(comment.text) <= _SHORT:
            encoding = self._pieces.encode(comment.text)
        else:
            [encoding] = self._pieces.encode_batch([comment.text])
        # A token's first character may be the space before its word, so its last one decides.
        owners = [comment.word_at(end - 1) for _, end in encoding.offsets]
        kinds = [Kind.PLAIN if owner is None else by_word[owner] for owner in owners]
        stops = [at for at, piece in enumerate(encoding.tokens, 1) if piece[-1] in ".!?"]
        return Tokens(encoding.ids, kinds, owners, comment.words, stops)


def _as_typed(form: str, typed: str) -> str:
    """With its diacritics and its first capital. Shouting would shatter it into pieces."""
    if not _PLAIN_LETTERS.fullmatch(typed) or fold(typed) != form:
        return form
    return typed if typed[1:] == typed[1:].lower() else typed.lower()
