"""Telling copies and near copies of a comment, from its normalised words.

Keys are stored, so a change to how they are made loses the comments rejected before it.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from hashlib import blake2b, shake_128
from itertools import pairwise
from zlib import crc32

import numpy as np

# What many people write in the same words with no copying: greetings, thanks, wishes, assent.
_COURTESIES = frozenset(
    """
    hej hejka czesc witam witajcie siema dzien dobry wieczor dobranoc kochani pozdrawiam pozdro
    pozdrowienia serdecznie serdeczne dziekuje dziekujemy dzieki prosze przepraszam gratuluje
    gratulujemy gratulacje brawo powodzenia trzymam trzymamy kciuki zycze zyczymy zyczenia
    wszystkiego najlepszego dobrego wesolych zdrowych spokojnych pogodnych radosnych swiat bozego
    narodzenia wielkanocnych szczesliwego nowego roku zdrowia szczescia pomyslnosci urodzin imienin
    okazji sto lat milego dnia weekendu szybkiego powrotu wyrazy wspolczucia kondolencje szczere
    glebokiego rodziny rodzinie bliskich spoczywaj spoczywa pokoju pamieci wieczny odpoczynek racz
    dac amen zgadzam zgoda popieram racja racje dokladnie prawda pelni calkowicie podpisuje
    procentach tak nie super swietny swietna swietne swietnie dobra dobre dobrze fajny fajne piekny
    piekna piekne pieknie ciekawy ciekawe przydatny robota artykul wpis tekst material przepis
    odpowiedz pomoc informacje napisane powiedziane polecam haha hahaha hehe xd ok
    hi hello hey dear guys folks everyone friends morning evening night regards cheers thanks thank
    please sorry congratulations congrats luck wishes wishing wish best merry christmas happy new
    year birthday easter holidays thanksgiving anniversary day weekend soon speedy recovery rest
    peace rip condolences deepest loss thoughts prayers family agree agreed exactly absolutely
    totally completely true right yes no same great good nice excellent awesome amazing beautiful
    wonderful interesting helpful useful love well said done written job work keep article post
    video point read sharing help information forward looking welcome lol okay
    """.split()  # noqa: SIM905
)
_FILLERS = frozenset(
    """
    a i o u w z ze za na do od po dla to ten ta te tym tego sie jest mam masz ma ja ci cie ty toba
    was wam pan pani panie panu pana panem panstwu wszystkim wszystkich calej ich jego jej mu niech
    bardzo duzo wielkie tez rowniez takze oraz co jak ale czy juz tylko przez tam tej tych sobie
    nas nam bedzie jeszcze teraz kto
    an and the this that it its is are was am im be for of in on at with up so very much many lot
    really too all you your me my we our his her him their them have get what could couldnt not
    more here such but they will would has there
    """.split()  # noqa: SIM905
)
_STOCK = _COURTESIES | _FILLERS

# Whom a comment addresses, and the emoji on it, change from copy to copy.
_NOT_WORDING = re.compile(r"(?<!\S)@\S*|[^a-z0-9 ]+")
_NUMBERS = re.compile(r"\b\d+(?: \d+)*\b")
_STEM = 6  # letters compared, so that `zarobiłem` is `zarobiłam`
_FILLER_STEMS = frozenset(word[:_STEM] for word in _FILLERS)
_MOST_WORDS = 1000

_FEWEST_LETTERS = 4
_FEWEST_LETTERS_IN_FLOOD = 16  # outside stock words
_FEWEST_WORDS, _FEWEST_TELLING_WORDS = 6, 4  # in a text that can have near copies
_SHARED_WORDS, _SHARED_PAIRS = 0.7, 0.4

# MinHash. Texts with two thirds of their telling words in common share a band 98 times in 100;
# texts with a twentieth, once in 700.
_BANDS, _ROWS = 11, 3
MOST_KEYS = _BANDS + 1
_MULTIPLIERS = np.frombuffer(shake_128(b"werdykt").digest(8 * _BANDS * _ROWS), "<u8") | np.uint64(1)
_SPARE_BITS = 2  # a key fits any database's signed BIGINT


def copy_key(words: Sequence[str]) -> int | None:
    """One key for all copies of a text; None if many people might write it on their own."""
    wording = _wording(words)
    own = sum(len(word) for word in wording[:_MOST_WORDS] if word not in _STOCK)
    return _exact_key(wording) if own >= _FEWEST_LETTERS_IN_FLOOD else None


def near_keys(words: Sequence[str]) -> set[int]:
    """Up to `MOST_KEYS`. A copy shares one, and so does nearly every near copy.

    A text that shares one is only a candidate: `is_near_copy` decides.
    """
    wording = _wording(words)
    if _says_nothing(wording):
        return set()
    return {_exact_key(wording), *_band_keys(_telling(_stems(wording)))}


def is_near_copy(a: Sequence[str], b: Sequence[str]) -> bool:
    """Whether most of each text is in the other. A short text has only exact copies."""
    wordings = _wording(a), _wording(b)
    if any(map(_says_nothing, wordings)):
        return False
    if "".join(wordings[0]) == "".join(wordings[1]):
        return True
    first, second = map(_stems, wordings)
    return (
        bool(_telling(first) and _telling(second))
        and _shared(first, second) >= _SHARED_WORDS
        and _shared(pairwise(first), pairwise(second)) >= _SHARED_PAIRS
    )


def _wording(words: Sequence[str]) -> list[str]:
    return _NOT_WORDING.sub("", " ".join(words)).split()


def _says_nothing(wording: list[str]) -> bool:
    """A "thank you" that was rejected once must not hold everybody else's."""
    if sum(map(len, wording[:_FEWEST_LETTERS])) < _FEWEST_LETTERS:
        return True
    return not _COURTESIES.isdisjoint(wording) and all(
        word in _STOCK or (word.isdigit() and len(word) <= 4) for word in wording
    )


def _stems(wording: list[str]) -> list[str]:
    """What near copies have in common: not greetings, endings or particular numbers."""
    stems = [word[:_STEM] for word in wording[:_MOST_WORDS] if word not in _COURTESIES]
    return _NUMBERS.sub("0", " ".join(stems)).split()


def _telling(stems: list[str]) -> set[str]:
    """The words that set a text apart; none if it is too short to have near copies."""
    telling = {stem for stem in stems if len(stem) > 2} - _FILLER_STEMS
    long_enough = len(stems) >= _FEWEST_WORDS and len(telling) >= _FEWEST_TELLING_WORDS
    return telling if long_enough else set()


def _shared(first: Iterable[object], second: Iterable[object]) -> float:
    a, b = Counter(first), Counter(second)
    return (a & b).total() / max(a.total(), b.total())


def _exact_key(wording: list[str]) -> int:
    digest = blake2b("".join(wording).encode(), digest_size=8).digest()
    return int.from_bytes(digest) >> _SPARE_BITS


def _band_keys(telling: set[str]) -> list[int]:
    if not telling:
        return []
    hashes = np.array([crc32(word.encode()) for word in telling], np.uint64)
    least = np.outer(hashes, _MULTIPLIERS).min(axis=0)
    return [key >> _SPARE_BITS for key in least.reshape(_BANDS, _ROWS).sum(axis=1).tolist()]
