"""Characters that arrive spelt out: as entities, as emoji codes, or in the wrong encoding."""

import html
import re
from collections.abc import Iterator
from contextlib import suppress
from html.entities import html5

from rich.emoji import Emoji

from werdykt.text.view import Edit, View

# How UTF-8 begins Latin, Cyrillic, punctuation and emoji. Not É or Ó: "CAFÉ…" is valid UTF-8 too.
MOJIBAKE_LEADS = "ÂÃÄÅÊÍÐÑâãïð"

_AS_LATIN_1 = {
    ord(char): byte
    for byte in range(0x80, 0xA0)
    for char in bytes([byte]).decode("cp1252", "ignore")
}
_FOLLOWER = f"[\x80-\xbf{''.join(map(chr, _AS_LATIN_1))}]"
_MOJIBAKE = re.compile(f"[ÂÃÄÅÊÍÐÑ]{_FOLLOWER}|[âãï]{_FOLLOWER}{{2}}|ð{_FOLLOWER}{{3}}")
_ENTITY = re.compile(r"&(?:amp;)?(#\d{1,12}+;?|#[xX][\da-fA-F]{1,12}+;?|[A-Za-z\d]{2,32}+;)")
_EMOJI_CODE = re.compile(r"(?<![^\W_]):([\w+-]{2,60}+):(?![^\W_])")
_ALSO_CALLED = {"fu": "middle_finger", "clown": "clown_face"}  # by GitHub, Slack and Discord


def repaired(view: View) -> View:
    """Undo the reading of UTF-8 as Latin-1 or Windows-1252."""
    return view.edited(_repairs(view.text))


def unescaped(view: View) -> View:
    """Resolve entities, also those that were escaped twice."""
    return view.edited(
        Edit(*match.span(), html.unescape(f"&{match[1]}").replace("\xa0", " "))
        for match in _ENTITY.finditer(view.text)
        if match[1][0] == "#" or match[1] in html5
    )


def with_emoji(view: View) -> View:
    return view.edited(_emoji(view.text))


def _repairs(text: str) -> Iterator[Edit]:
    for match in _MOJIBAKE.finditer(text):
        with suppress(UnicodeDecodeError):
            yield Edit(*match.span(), match[0].translate(_AS_LATIN_1).encode("latin-1").decode())


def _emoji(text: str) -> Iterator[Edit]:
    for match in _EMOJI_CODE.finditer(text):
        name = re.sub(r"_tone\d$", "", match[1].lower())
        code = f":{_ALSO_CALLED.get(name, name)}:"
        if (picture := Emoji.replace(code)) != code:
            yield Edit(*match.span(), picture)
