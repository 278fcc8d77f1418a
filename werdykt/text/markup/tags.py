"""HTML and BBCode tags, and Discord's."""

import re
from collections import defaultdict
from collections.abc import Iterator

from werdykt.text.markup import names
from werdykt.text.markup.characters import unescaped
from werdykt.text.markup.draft import Draft
from werdykt.text.view import GAP, Edit, View
from werdykt.verdict import Format

_BLOCKS = re.compile(
    "p|br|hr|div|h[1-6]|[uod]l|li|d[dt]|table|t[rdh]|tbody|thead|blockquote|pre|aside|section"
    r"|article|header|footer|figure|figcaption|details|summary|center|html|body|quote|cytat|list|\*"
)
_INLINE = re.compile(
    "[abiqsu]|em|strong|span|font|img|code|tt|kbd|samp|del|ins|strike|su[bp]|small|big|mark|abbr"
    "|cite|time|wbr|bdi|url|email|colou?r|size|spoiler|user|mention|left|right|indent|highlight"
    "|youtube|video|media|attach|attachment|icode|php"
)
_QUOTES = {"blockquote", "quote", "cytat"}
_CODE = {"code", "pre", "tt", "kbd", "samp", "icode", "php"}
_NAMING = {*_QUOTES, "user", "mention"}
_LABELS = {"alt", "title", "spoiler"}
_TARGETS = {"href", "src", "cite", "url", "email", "img"}

_HTML = r"""
      <(?P<end>/)? (?P<name>[a-z][a-z\d:-]*+) (?P<rest>[\s/][^<>]*+)? >
    | <!-- (?P<comment>[^<>]*+) (?<=--)>
    | <(?: (?:@[!&]?|\#|t:)\d++(?::[a-z])? | a?:(?P<emoji>\w++):\d++ )>
"""
_BBCODE = r"""
    \[(?P<bb_end>/)? (?P<bb_name>[a-z]++|\*) (?::[a-z\d]{1,10}+)?
      (?P<bb_rest>(?:\ [\w-]++)?=[^\[\]\n]*+)? \]
"""
_TAG = re.compile(f"{_HTML}|{_BBCODE}", re.VERBOSE | re.IGNORECASE)
_ATTRIBUTE = re.compile(
    r"""(?P<key>[^\s="'/]*+) \s*+=\s*+ (?: "([^"]*+)" | '([^']*+)' | ([^\s"']++) )
      | (?P<loose>[^\s=/]++) | \s++""",
    re.VERBOSE,
)
_SWITCHES = {"open", "hidden", "controls", "async", "download", "allowfullscreen"}
_WORDS = re.compile(r"^[^\W\d_]++$|(?<!\w)[^\W\d_]++(?:[,.!?]*+ ++[^\W\d_]++)++")


class _Tag:
    def __init__(self, match: re.Match[str]) -> None:
        prefix = "bb_" if match["bb_name"] else ""
        self.match, self.bbcode = match, bool(prefix)
        self.name = (match[f"{prefix}name"] or "").lower()
        self.closes = bool(match[f"{prefix}end"])
        self.known = bool(_BLOCKS.fullmatch(self.name) or _INLINE.fullmatch(self.name))
        start, end = match.span(f"{prefix}rest")
        self.attributes = list(_ATTRIBUTE.finditer(match.string, start, end)) if end > 0 else []
        self.loose = [a for a in self.attributes if a["loose"] and a["loose"] not in _SWITCHES]
        self.partner: _Tag | None = None

    def is_markup(self, markup: Format) -> bool:
        """`hate[s]`, `<idiota>` and `a<b and c>d` are text, and so is a tag in backticks."""
        text, (start, end) = self.match.string, self.match.span()
        before, after = text[start - 1 : start], text[end : end + 1]
        if before == after == "`":
            return False
        if self.bbcode:
            alone = self.name in ("*", "hr", "br")
            return markup in ("auto", "bbcode") and self.known and (alone or bool(self.partner))
        splits_a_word = before.isalpha() and after.isalpha()
        sure = not self.name or self.partner or ((self.known or splits_a_word) and not self.loose)
        return markup == "html" or (markup != "bbcode" and bool(sure))


def read(draft: Draft, markup: Format) -> None:
    tags = [tag for tag in _paired(draft.body.text) if tag.is_markup(markup)]
    for tag in tags:
        _keep_words(draft, tag, markup)
        if tag.partner and not tag.closes and tag.name in _QUOTES | _CODE:
            start, end = tag.match.start(), tag.partner.match.end()
            place = draft.body.starts[start], draft.body.ends[end - 1]
            (draft.quotes if tag.name in _QUOTES else draft.code).append(place)
    edits = (Edit(*tag.match.span(), _left_by(tag)) for tag in tags)
    draft.body = unescaped(draft.body.edited(edits))


def _paired(text: str) -> list[_Tag]:
    tags = list(map(_Tag, _TAG.finditer(text)))
    unclosed: defaultdict[tuple[str, bool], list[_Tag]] = defaultdict(list)
    for tag in tags:
        waiting = unclosed[tag.name, tag.bbcode]
        if not tag.closes:
            waiting.append(tag)
        elif waiting:
            tag.partner = waiting.pop()
            tag.partner.partner = tag
    return tags


def _left_by(tag: _Tag) -> str:
    if _BLOCKS.fullmatch(tag.name):
        return "\n"
    return "" if tag.name or tag.match["comment"] else GAP


def _keep_words(draft: Draft, tag: _Tag, markup: Format) -> None:
    """A site may show a tag as it was typed, so no words may vanish with it."""
    match = tag.match
    if match["comment"]:
        draft.labels.append(_part(draft, match.start("comment"), match.end("comment") - 2))
    elif match["emoji"]:
        draft.keep_name(_part(draft, *match.span("emoji")))
    elif tag.name and not tag.known and not (tag.closes and tag.partner):
        draft.labels.append(_part(draft, *match.span("name")))
    if tag.loose and not (tag.bbcode and tag.name in _NAMING):
        draft.labels.append(_part(draft, tag.attributes[0].start(), tag.attributes[-1].end()))
        return
    for key, value in _values(draft, tag):
        words = [value[slice(*each.span())] for each in _WORDS.finditer(value.text)]
        if key in _LABELS or names.speaks(value.text):
            draft.labels.append(value)
        elif (key in _TARGETS and not words) or (key in _NAMING and " " not in value.text):
            draft.keep_name(value)
        elif markup != "html":
            draft.remarks += words


def _values(draft: Draft, tag: _Tag) -> Iterator[tuple[str, View]]:
    """In `[url=...]` the tag's name is the key, and in `[quote=Jan Nowak]` spaces end nothing."""
    if tag.loose:
        yield tag.name, _part(draft, tag.match.start("bb_rest") + 1, tag.match.end("bb_rest"))
        return
    for attribute in tag.attributes:
        if attribute["key"] is not None and attribute.lastindex:
            key = attribute["key"].lower() or tag.name
            yield key, _part(draft, *attribute.span(attribute.lastindex))


def _part(draft: Draft, start: int, end: int) -> View:
    return unescaped(draft.body[start:end])
