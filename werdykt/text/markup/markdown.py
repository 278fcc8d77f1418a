"""Markdown, as forums and chats write it."""

import re
from collections import defaultdict
from collections.abc import Iterator

from werdykt.text.lexicon import lexicon
from werdykt.text.markup.draft import Draft
from werdykt.text.markup.names import LINK
from werdykt.text.spelling import fold
from werdykt.text.view import Edit
from werdykt.verdict import Format

_CODE = re.compile(r"```(?:[a-z+#]{1,12}\n)?|(?<![\w`])``?(?=[^`\n])|(?<=[^`\n])``?(?![\w`])|\n")
_LANGUAGES = re.compile(
    r"```(?:py|python|js|javascript|ts|typescript|sh|bash|shell|console|c|cpp|c\+\+|c#|csharp|java"
    r"|go|rust|ruby|php|sql|json|ya?ml|toml|xml|html|css|diff|text|txt)\n"
)
_QUOTE = re.compile(r"^ {0,3}(>(?: ?>)*+)(?=\s|[^\W\d_]|[\"„“*\[@]|_\w|$).*", re.MULTILINE)
_INDENTED = re.compile(r"(?:^(?: {4}|\t).++\n?)++", re.MULTILINE)
_HEADING = re.compile(r"^ {0,3}#{1,6} ", re.MULTILINE)
_LINK = re.compile(
    r"""!?\[ (?P<label>[^\[\]]*+) \]
        \( (?P<target> (?:https?://|www\.|mailto:|tel:|upload://|[/\#])
                       (?:[^\s()\[\]]|\([^\s()\[\]]*+\))*+ )
           (?:\ "(?P<title>[^"\[\]]*+)")? \)
      | < (?P<bare>https?://[^\s<>]++) >
      | >! (?P<hidden>[^<>\n]++) (?<=!)<""",
    re.VERBOSE,
)
_ESCAPE = re.compile(r"\\(?=[*_~|`>#\[\].!-])")
_INSIDE_A_WORD = re.compile(
    r"(?<![\w*`])([^\W\d_]*+)(\*{1,3}+|_{1,3}+|`)([^\W\d_]++)\2([^\W\d_]*+)(?![\w*`])"
)
_DELIMITER = re.compile(
    rf"{LINK}|@\w++|(?<!\\)(?P<run>\*++|_++|~~++|\|\|++)", re.VERBOSE | re.IGNORECASE
)


def read(draft: Draft, markup: Format) -> None:
    if markup == "markdown":  # in plain text, an indent only begins a paragraph
        draft.code += [
            draft.body.place(*each.span()) for each in _INDENTED.finditer(draft.body.text)
        ]
    for step in (_code, _quotes, _links, _inside_words, _emphasis, _signs):
        draft.body = draft.body.edited(step(draft))


def _code(draft: Draft) -> Iterator[Edit]:
    """A fence reaches to the next fence, and backticks no further than their line."""
    opener = None
    for sign in _CODE.finditer(draft.body.text):
        ticks = sign[0].count("`")
        if opener and ticks == opener[0].count("`"):
            opening = opener.end() if _LANGUAGES.fullmatch(opener[0]) else opener.start() + ticks
            closing = sign.start() + ticks
            draft.code.append(draft.body.place(opener.start(), closing))
            yield Edit(opener.start(), opening)
            yield Edit(sign.start(), closing)
            opener = None
        elif not opener or (ticks in (0, 3) and not opener[0].startswith("```")):
            opener = sign if ticks else None


def _quotes(draft: Draft) -> Iterator[Edit]:
    """Markdown would quote a line right under a quote too, but its author means it as a reply."""
    for line in _QUOTE.finditer(draft.body.text):
        draft.quotes.append(draft.body.place(line.start(1), line.end() + 1))
        yield Edit(*line.span(1), " ")


def _links(draft: Draft) -> Iterator[Edit]:
    """And Reddit's spoilers, which are bracketed as links are."""
    body = draft.body
    for link in _LINK.finditer(body.text):
        if link["target"]:
            draft.keep_name(body[slice(*link.span("target"))])
        if link["title"]:
            draft.labels.append(body[slice(*link.span("title"))])
        start, end = max(map(link.span, ("label", "bare", "hidden")))
        yield Edit(link.start(), start)
        yield Edit(end - bool(link["hidden"]), link.end())


def _inside_words(draft: Draft) -> Iterator[Edit]:
    """`**un**believably` has emphasis in it, and `f**ki**g` has not."""
    if not any(sign in draft.body.text for sign in "*_`"):
        return
    for word in _INSIDE_A_WORD.finditer(draft.body.text):
        before, _, inside, after = word.groups()
        if len(whole := fold(before + inside + after)) > 3 and whole in lexicon():
            yield Edit(*word.span(2))
            yield Edit(word.end(3), word.start(4))


def _emphasis(draft: Draft) -> list[Edit]:
    text = draft.body.text
    if not any(sign in text for sign in "*_~|"):
        return []
    edits = []
    unclosed: defaultdict[str, list[Edit]] = defaultdict(list)
    for match in _DELIMITER.finditer(text):
        if not (run := match["run"]):
            continue
        start, end = match.span()
        before, after = text[start - 1 : start] or " ", text[end : end + 1] or " "
        anywhere = run[0] in "~|"  # a star or an underscore in a word may stand for a letter
        if unclosed[run] and not before.isspace() and (anywhere or not after.isalnum()):
            edits += [unclosed[run].pop(), Edit(start, end)]
        elif len(run) <= 3 and not after.isspace() and (anywhere or not before.isalnum()):
            unclosed[run].append(Edit(start, end))
    return sorted(edits)


def _signs(draft: Draft) -> list[Edit]:
    """Escapes and headings. In code, the same signs begin a comment or a pattern."""
    body, in_code = draft.body, draft.in_code()
    signs = (sign for each in (_ESCAPE, _HEADING) for sign in each.finditer(body.text))
    return sorted(Edit(*sign.span()) for sign in signs if not in_code[body.starts[sign.start()]])
