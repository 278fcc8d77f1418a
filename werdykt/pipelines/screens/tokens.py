"""How the built-in model sees a comment, in training and in use alike."""

from dataclasses import dataclass

from tokenizers import Tokenizer

from werdykt.text.normalise import Normalised, Word
from werdykt.verdict import CATEGORIES

SPECIAL_PIECES = ("<s>", "<pad>", "</s>", "<unk>")
START, PADDING, END, UNKNOWN = range(len(SPECIAL_PIECES))
WINDOW = 160
OVERLAP = 32
HEADS = ("toxicity", *CATEGORIES, "disagreement", "irony")


@dataclass(frozen=True)
class Tokens:
    ids: list[int]
    owners: list[int | None]  # each token's place in `words`; None for punctuation
    words: list[Word]
    stops: list[int]  # where sentences end


def tokenise(tokenizer: Tokenizer, comment: Normalised) -> Tokens:
    encoding = tokenizer.encode(comment.text)
    # A token's first character may be the space before its word, so its last one decides.
    owners = [comment.word_at(end - 1) for _, end in encoding.offsets]
    stops = [at for at, piece in enumerate(encoding.tokens, 1) if piece[-1] in ".!?"]
    return Tokens(encoding.ids, owners, comment.words, stops)
