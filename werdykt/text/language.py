"""Which language a comment is in. General detectors guess wildly on three words, so word
frequencies decide between Polish and English, and one is asked only about unfamiliar text."""

import math
import re

import regex

from werdykt.text.detector import rank_languages
from werdykt.text.lexicon import lexicon
from werdykt.text.normalise import Normalised

_POLISH_LETTER = re.compile("[ąćęłńśźż]", re.IGNORECASE)
_POLISH_SPELLING = re.compile(
    "[csr]z|dz|[aeouy]j|j[aeu]|wy|ia[cln]|(?:ie|ow[aeiy]|[iy]ch|k[aiou])$"
)
_ENGLISH_SPELLING = re.compile("th|sh|ck|ee|oo|ea|ou|[qvx]|(?:ing|ed|ion|ers?|ly|ss)$")
_OTHER_SCRIPT = regex.compile(r"[\p{L}--\p{Latin}--\p{Common}]", regex.V1)
_NOT_PROSE = re.compile(r"https?://\S+|www\.\S+|[@#]\w+")
_COMMON = 100
_CLEAR_MARGIN = 10  # in log-odds; a lower one mistakes Polish slang for Czech
_MOST_WORDS = 300


def detect_language(original: str, normalised: Normalised) -> str | None:
    """An ISO 639 code, or None for a comment without words."""
    skipped = {at for match in _NOT_PROSE.finditer(original) for at in range(*match.span())}
    words = [w for w in normalised.words if w.start not in skipped and w.form[0].isalpha()]
    if not (words := words[:_MOST_WORDS]):
        return None
    forms = [word.form for word in words]
    prose = " ".join(original[word.start : word.end] for word in words)
    polish = sum(map(_polish_evidence, forms)) + 4 * len(_POLISH_LETTER.findall(prose))
    ours = "pl" if polish > 0 else "en"
    familiar = sum(len(form) for form in forms if _frequency(form, ours) >= _COMMON)
    if familiar >= 0.6 * sum(map(len, forms)):
        return ours
    return _third_language(prose, forms) or ours


def _polish_evidence(form: str) -> float:
    """The log-odds of Polish against English."""
    if frequency := lexicon().get(form):
        return math.log((frequency.pl + 3) / (frequency.en + 3))
    return 0.3 + 2 * (len(_POLISH_SPELLING.findall(form)) - len(_ENGLISH_SPELLING.findall(form)))


def _frequency(form: str, language: str) -> int:
    return getattr(lexicon().get(form), language, 0)


def _third_language(prose: str, forms: list[str]) -> str | None:
    other_script = len(_OTHER_SCRIPT.findall(prose)) > len(prose) / 2
    if len(forms) < 2 and not other_script:
        return None
    ranking = rank_languages(prose.lower())
    language, best = ranking[0]
    margin = best - max(score for code, score in ranking if code in ("pl", "en"))
    return language if other_script or margin > _CLEAR_MARGIN else None
