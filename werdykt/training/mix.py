"""What the model reads in one epoch: how much of each source, and in which variations.

A recipe's `mix` names a source (`surge`), several (`pl_*`), or one side of them (`surge:clean`,
`surge:toxic`). It can also name the rows that `Mix._makers` derives from others.
"""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property, partial
from random import Random

from werdykt.training import augment
from werdykt.training.corpus import Corpus, matching
from werdykt.training.recipe import Recipe
from werdykt.training.row import HARMLESS, Row
from werdykt.training.written import read_names

_READ_AT_ANY_LENGTH = ("pl_", "en_")
_LONGEST_FILLER = 160
_SIDES = {"": (True, False, None), "toxic": (True,), "clean": (False,)}
_HARD_CASE_REPEATS = 3


class Mix:
    def __init__(self, corpus: Corpus, recipe: Recipe) -> None:
        self._recipe = recipe
        self._sources = {
            name: rows for name, rows in corpus.training.items() if name not in recipe.without
        }
        self._fillers: dict[str, list[Row]] = {"pl": [], "en": []}
        for source in ("civil_comments", "komentarze", "pl_*"):
            for row in matching(self._sources, source):
                if _is_harmless(row) and len(row.text) <= _LONGEST_FILLER:
                    self._fillers[row.language].append(row)
        self._makers: dict[str, Callable[[int, Random], Iterator[Row]]] = {
            "excerpts": self._excerpts,
            "long_news": self._long_news,
            "translations": self._translations,
            "rare_words": self._rare_words,
            "with_details": self._with_details,
            "name_calling_pl": partial(self._name_calling, "pl"),
            "name_calling_en": partial(self._name_calling, "en"),
        }

    def epoch(self, random: Random) -> Iterator[tuple[str, Row]]:
        """Each row, shuffled, with the part of the mix that it comes from."""
        rows = [("hard_cases", row) for row in self._sources["hard_cases"] * _HARD_CASE_REPEATS]
        for part, count in self._recipe.mix.items():
            make = self._makers.get(part, partial(self._drawn, part))
            rows += [(part, row) for row in make(count, random)]
        for part, row in random.sample(rows, int(len(rows) * self._recipe.share)):
            yield part, self._varied(row, random)

    def lacking(self) -> list[str]:
        """The parts of the mix for which the corpus has no rows."""
        parts = (part for part in self._recipe.mix if part not in self._makers)
        return [part for part in parts if not self._rows(part)]

    def _rows(self, part: str) -> list[Row]:
        pattern, _, side = part.partition(":")
        longest = math.inf if pattern.startswith(_READ_AT_ANY_LENGTH) else self._recipe.longest
        return [
            row
            for row in matching(self._sources, pattern)
            if row.toxic in _SIDES.get(side, ()) and len(row.text) <= longest
        ]

    def _drawn(self, part: str, count: int, random: Random) -> Iterator[Row]:
        yield from _draw(self._rows(part), count, random)

    def _excerpts(self, count: int, random: Random) -> Iterator[Row]:
        """Most of our news comments are toxic. Read so, they would teach that politics is."""
        clean = [row for row in matching(self._sources, "civil_*") if _is_harmless(row)]
        return (augment.excerpt(row, random) for row in _draw(clean, count, random))

    def _long_news(self, count: int, random: Random) -> Iterator[Row]:
        news, longest = self._sources["civil_comments"], self._recipe.longest
        yield from _draw([row for row in news if len(row.text) > longest], count, random)

    def _translations(self, count: int, random: Random) -> Iterator[Row]:
        for row in _draw(self._sentences, count, random):
            yield row
            if random.random() < 0.3:
                yield replace(row, text=row.translation, language="en")

    def _rare_words(self, count: int, random: Random) -> Iterator[Row]:
        """Nearly every word of our Polish that the tokeniser shatters is abuse. These are not."""
        from werdykt.training.dictionary import harmless_words

        words = harmless_words()
        for row in _draw(self._fillers["pl"], count, random):
            chosen = random.choices(words, k=random.randint(1, 2))
            bare = replace(row, text=" ".join(row.text.split()[: random.randint(1, 4)]))
            yield augment.with_words(bare if random.random() < 0.3 else row, chosen, random)

    def _name_calling(self, language: str, count: int, random: Random) -> Iterator[Row]:
        """A third of it is added to threats."""
        names = read_names(language)
        threats = [row for row in self._rows(f"{language}_*") if row.targets.get("threat")]
        rows = _draw(threats, count // 3, random)
        for row in rows + _draw(self._fillers[language], count - len(rows), random):
            yield augment.name_called(row, random.choice(names), random)

    def _with_details(self, count: int, random: Random) -> Iterator[Row]:
        """Half are threats, and half are harmless."""
        from werdykt.training.dictionary import harmless_words

        names, written = harmless_words(), [*self._rows("pl_*"), *self._rows("en_*")]
        threats = [row for row in written if row.targets.get("threat")]
        harmless = list(filter(_is_harmless, written))
        for row in _draw(threats, count // 2, random) + _draw(harmless, count // 2, random):
            yield augment.with_details(row, names, random)

    def _varied(self, row: Row, random: Random) -> Row:
        if random.random() < 0.08:
            row = augment.misspelt(row, random)
        if len(row.text) <= _LONGEST_FILLER and "toxicity" in row.targets and random.random() < 0.1:
            count = random.choice([1, 1, 1, 2, 2, 3, 5, 7])
            fillers = [each.text for each in random.choices(self._fillers[row.language], k=count)]
            at = random.randint(0, count)
            row = augment.surrounded(row, " ".join(fillers[:at]), " ".join(fillers[at:]))
        if random.random() < 0.04:
            row = augment.decorated(row, random)
        if random.random() < 0.1:
            row = augment.without_diacritics(row)
        return augment.addressed(row, random) if random.random() < 0.06 else row

    @cached_property
    def _sentences(self) -> list[Row]:
        """Tatoeba is unlabelled and mild; its few rude sentences show in their English."""
        marked = Counter(
            row.text[start:end].lower()
            for row in self._sources["toxic_spans"]
            for start, end in row.spans or ()
        )
        rude = {phrase for phrase, count in marked.items() if count >= 3}
        return [
            replace(row, toxic=False, targets=dict(HARMLESS), spans=())
            for row in self._sources["tatoeba"]
            if rude.isdisjoint(re.findall("[a-z]+", row.translation.lower()))
        ]


def _is_harmless(row: Row) -> bool:
    return row.targets.get("toxicity") == 0 and not any(map(row.targets.get, HARMLESS))


def _draw(rows: list[Row], count: int, random: Random) -> list[Row]:
    """`count` rows, none repeated before all have been used."""
    rounds, rest = divmod(count, len(rows)) if rows else (0, 0)
    return rows * rounds + random.sample(rows, rest)
