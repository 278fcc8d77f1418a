"""Awkward text, and damage to well-formed input. The examples are model-written."""

SENTENCES = [
    *("Zażółć gęślą jaźń, mój drogi", "you are a moron", "Dziękuję za ten artykuł"),
    *("thanks for the long read", "to nie jest prawda; sprawdź", 'he said "go home" twice'),
]
ODD_CHARACTERS = [
    *"\0\x01\x0b\x1a\x1c\x7f\x85\xa0\xad\u0301\u0489\u200b\u200d\u2028\u202e\ufe0f\ufeff\uffff",
    *"ßİǅﬁﷺ㍿漢ᴢаΣ²½٣Ⅷ…„”’∗🖕🏽🇵🇱𝐚\U000e0041\U0010ffff",
]
PUNCTUATION = [*"<>[]{}()*_~|`\\@#$%:;/&=+-.,!?^\"' \t\n", "\r\n"]


def tangle(random, pieces, most=25):
    """Some of the pieces in any order. A few at a time meet each other more often than all."""
    few = random.sample(pieces, min(len(pieces), random.choice([3, 8, 20, 200])))
    return "".join(random.choices(few, k=random.randint(0, most)))


def damaged(random, data, signs):
    """The bytes after a few cuts, copies, repeats, flips, and insertions of the format's signs."""
    for _ in range(random.choice([1, 1, 2, 4, 12])):
        start = random.randint(0, len(data))
        end = start + random.choice([0, 0, 1, 1, 3, 20, 200])
        sign = random.choice([*signs, random.choice(ODD_CHARACTERS)]).encode()
        elsewhere = data[random.randint(0, len(data)) :][: random.randint(1, 80)]
        repeated = random.choice([sign, data[start:end][:20]]) * random.choice([2, 40, 1100])
        put = random.choice([b"", sign, sign, sign, elsewhere, repeated, random.randbytes(1)])
        data = data[:start] + put + (data[end:] if random.random() < 0.97 else b"")
    return data
