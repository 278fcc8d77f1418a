"""What the model reads in one epoch: how much of each source, and in which variations."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from random import Random

from werdykt.training import augment
from werdykt.training.corpus import Corpus
from werdykt.training.row import Row
from werdykt.training.written import read_names

# Rows an epoch by source and label, drawn from the short ones: they teach as much for less work.
_QUOTAS: dict[tuple[str, bool | None], int] = {
    ("civil_comments_toxic", True): 1100,
    ("toxic_spans", True): 3900,
    ("wikipedia", False): 1800,
    ("wikipedia", True): 900,
    ("surge", False): 250,
    ("surge", True): 250,
    ("openai_moderation", False): 60,
    ("openai_moderation", True): 100,
    ("davidson", False): 100,  # sampled by keyword, with a known dialect bias
    ("davidson", True): 100,
    ("identity_templates", False): 250,
    ("identity_templates", True): 250,
    ("sarcasm", None): 400,
    ("komentarze", False): 2000,
    ("komentarze", True): 1300,
    ("komentarze", None): 700,
}
_SHORT = 350
# The news comments are 85% toxic as they come. Read so, they would teach that politics is toxic.
_CLEAN_EXCERPTS = 2500
_FRAMES = {"groups": 4500, "insults": 1600, "quotes": 500}
_EXAMPLES = {"pl": 13_000, "en": 4000}
_NAME_CALLING = 900
_TRANSLATIONS = 1200
_LONGEST_FILLER = 160
_HARMLESS = {"toxicity": 0, "insult": 0, "obscene": 0, "threat": 0, "identity_attack": 0}


class Mix:
    def __init__(self, corpus: Corpus) -> None:
        self._sources = corpus.training
        self._sentences = _harmless_sentences(corpus)
        self._fillers: dict[str, list[Row]] = {"pl": [], "en": []}
        for source in ("civil_comments", "komentarze", "examples_pl"):
            for row in self._sources[source]:
                if row.targets.get("toxicity") == 0 and len(row.text) <= _LONGEST_FILLER:
                    self._fillers[row.language].append(row)

    def epoch(self, random: Random, share: float) -> list[Row]:
        rows = list(self._drawn(random))
        return [self._varied(row, random) for row in random.sample(rows, int(len(rows) * share))]

    def _drawn(self, random: Random) -> Iterator[Row]:
        for (source, toxic), quota in _QUOTAS.items():
            rows = [row for row in self._sources[source] if row.toxic is toxic]
            yield from _draw([row for row in rows if len(row.text) <= _SHORT], quota, random)
        news = self._sources["civil_comments"]
        yield from news
        clean = [row for row in news if row.targets["toxicity"] == 0]
        yield from (augment.excerpt(row, random) for row in _draw(clean, _CLEAN_EXCERPTS, random))
        for code, count in _EXAMPLES.items():
            yield from _draw(self._sources[f"examples_{code}"], count, random)
            for topic, quota in _FRAMES.items():
                yield from _draw(self._sources[f"{topic}_{code}"], quota, random)
            names = read_names(code)
            for row in _draw(self._fillers[code], _NAME_CALLING, random):
                yield augment.name_called(row, random.choice(names), random)
        yield from self._sources["hard_cases"] * 3
        for row in _draw(self._sentences, _TRANSLATIONS, random):
            yield row
            if random.random() < 0.3:
                yield replace(row, text=row.translation, language="en")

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
        return augment.addressed(row, random) if random.random() < 0.06 else row


def _draw(rows: list[Row], count: int, random: Random) -> list[Row]:
    """`count` rows, none repeated before all have been used."""
    rounds, rest = divmod(count, len(rows))
    return rows * rounds + random.sample(rows, rest)


def _harmless_sentences(corpus: Corpus) -> list[Row]:
    """Tatoeba is unlabelled and mild; its few rude sentences show in their English."""
    marked = Counter(
        row.text[start:end].lower()
        for row in corpus.training["toxic_spans"]
        for start, end in row.spans or ()
    )
    rude = {phrase for phrase, count in marked.items() if count >= 3}
    return [
        replace(row, toxic=False, targets=dict(_HARMLESS), spans=())
        for row in corpus.training["tatoeba"]
        if rude.isdisjoint(re.findall("[a-z]+", row.translation.lower()))
    ]
