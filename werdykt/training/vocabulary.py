"""A small vocabulary for Polish and English, made from the base model's 250,000 pieces.

Normalised text has no capitals and no diacritics, so the pieces are folded the same way:
`▁Żało`, `▁żało` and `▁zalo` become one piece that starts from the mean of their vectors.
For a model that reads words as they were typed, the three stay apart.
"""

import json
import math
import re
import sys
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable
from string import ascii_lowercase, digits, punctuation

import torch
from tokenizers import Tokenizer, models, pre_tokenizers

from werdykt.pipelines.screens.tokens import SPECIAL_PIECES
from werdykt.text.lexicon import lexicon
from werdykt.text.normalise import is_emoji, normalise
from werdykt.text.spelling import fold

_WORD_START = "▁"
_OURS = re.compile(rf"{_WORD_START}?[!-~ąćęłńóśźż]*", re.IGNORECASE)
_ALPHABET = (_WORD_START, *ascii_lowercase, *digits, *punctuation)
_RARE = -15.0  # the log-probability given to a piece that the base model lacks


def prune_vocabulary(
    base: Tokenizer, vectors: torch.Tensor, texts: list[str], size: int, as_typed: bool
) -> tuple[Tokenizer, torch.Tensor]:
    """A tokenizer of at most `size` pieces that suits `texts`, and a vector for each piece."""
    base.no_padding()
    base.no_truncation()
    pieces: list[tuple[str, float]] = json.loads(base.to_str())["model"]["vocab"]
    origins: dict[str, list[int]] = defaultdict(list)
    for index, (piece, _) in enumerate(pieces):
        if piece not in SPECIAL_PIECES and _OURS.fullmatch(piece):
            origins[piece if as_typed else _folded(piece)].append(index)
    scores = dict.fromkeys(_ALPHABET, _RARE) | {
        piece: math.log(sum(math.exp(pieces[index][1]) for index in indices))
        for piece, indices in origins.items()
    }

    emoji = [char for char in map(chr, range(sys.maxunicode)) if _is_named_emoji(char)]
    ranked = _by_need(scores, texts if as_typed else [normalise(text).text for text in texts])
    kept = ranked[: size - len(SPECIAL_PIECES) - len(emoji)]

    seen = _piece_counts(base, texts)

    def blend(indices: list[int]) -> torch.Tensor:
        weights = torch.tensor([seen[pieces[index][0]] + 0.1 for index in indices])
        return weights @ vectors[indices] / weights.sum()

    def describe(char: str) -> torch.Tensor:
        """Emoji start from their names: "middle finger", "pile of poo"."""
        name = unicodedata.name(char).lower()
        return vectors[base.encode(name, add_special_tokens=False).ids].mean(dim=0)

    table = [
        *(vectors[base.token_to_id(piece)] for piece in SPECIAL_PIECES),
        *(blend(origins[piece]) if origins[piece] else describe(piece) for piece in kept),
        *map(describe, emoji),
    ]
    tokenizer = _tokenizer({piece: scores.get(piece, _RARE) for piece in (*kept, *emoji)})
    return tokenizer, torch.stack(table)


def _by_need(scores: dict[str, float], texts: list[str]) -> list[str]:
    """The alphabet, the pieces that the texts use, then those that look most Polish.

    The Polish texts are too few to show every piece that Polish needs.
    """
    used = _piece_counts(_tokenizer(scores), texts)
    polish = Counter(
        trigram
        for word, frequency in lexicon().items()
        if frequency.pl
        for trigram in _trigrams(_WORD_START + word)
    )

    def need(piece: str) -> tuple[bool, int, int]:
        likeness = min(polish[trigram] for trigram in _trigrams(_folded(piece)))
        return len(piece) == 1, used[piece], likeness

    return sorted(scores, key=need, reverse=True)


def _folded(piece: str) -> str:
    return _WORD_START.join(map(fold, piece.split(_WORD_START)))


def _tokenizer(scores: dict[str, float]) -> Tokenizer:
    # The special pieces get a score so low that typing "</s>" never produces one.
    pieces = [*((piece, -1000.0) for piece in SPECIAL_PIECES), *scores.items()]
    rounded = [(piece, round(score, 3)) for piece, score in pieces]
    tokenizer = Tokenizer(models.Unigram(rounded, SPECIAL_PIECES.index("<unk>"), False))
    tokenizer.pre_tokenizer = pre_tokenizers.Metaspace(_WORD_START)
    return tokenizer


def _piece_counts(tokenizer: Tokenizer, texts: list[str]) -> Counter[str]:
    return Counter(piece for each in tokenizer.encode_batch(texts) for piece in each.tokens)


def _trigrams(piece: str) -> Iterable[str]:
    return (piece[start : start + 3] for start in range(max(1, len(piece) - 2)))


def _is_named_emoji(char: str) -> bool:
    return is_emoji(char) and bool(unicodedata.name(char, ""))
