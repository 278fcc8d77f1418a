"""E-mail addresses, plain or disguised."""

import re
from collections.abc import Iterator

import regex

from werdykt.pipelines.checks.personal_data.cues import FIRST_NAME, any_of
from werdykt.pipelines.checks.personal_data.details import Detail, Text

_PROVIDER = any_of(
    """
    gmail googlemail outlook hotmail yahoo ymail icloud aol msn proton protonmail gmx fastmail
    tutanota zoho yandex btinternet comcast wp o2 onet op interia tlen poczta vp
    """
)
# A firm's mailbox is nobody's personal data.
_ROLE = any_of(
    """
    info kontakt contact biuro office redakcja editors? letters news press pomoc help support bok
    reklamacje sekretariat sklep sales service admin abuse moderacja rodo iod privacy no-?reply git
    """
)
# What stands before "at" in a sentence: "find it at amazon dot com".
_PROSE = any_of(
    """
    me us him her them it you this that one is are was were be am here there now out up more look*
    work* account* mail* email* address* available found online free site website page article
    ta to jak jest sie mail[ae] adres konto poczte
    """
)
_ENDING = any_of(
    """
    com net org edu gov mil int info biz name pro app dev xyz online site email mail club shop store
    tech cloud family studio design agency media blog live life world space link art law example
    test invalid [a-z][a-z]
    """
)


def _disguised(sign: str, words: str) -> str:
    """`[dot]` or `(.)`: ways to write a sign that mean nothing else."""
    return rf" ?[\[({{<] ?(?:{sign}|{words}) ?[\])}}>] ?"


_DOT = rf"(?:{_disguised(r'[.]', 'dot|kropka')}| (?:dot|kropka|[.]) |[.])"
_AT = re.compile(
    rf"(?P<sure>{_disguised('@', 'at|malpa|malpka')}|(?<! )@(?! ))"
    r"|(?P<likely> malpk?a )|(?P<unsure> at |_at_| ?@ ?| na (?=gmailu))"
)
# Read backwards from the "@". After another "@" it is a handle: `@nick@example.com`.
_MAILBOX = regex.compile(
    rf"(?r)(?<![\w@]|@\w+\.)[a-z0-9][\w%+-]{{0,40}}"
    rf"(?:(?:{_DOT}| underscore )[\w%+-]{{1,40}}){{0,9}}"
)
_DOMAIN = re.compile(
    rf"(?:[a-z0-9][a-z0-9-]{{1,62}}+(?:{_DOT}|_dot_)){{1,4}}"
    rf"(?P<ending>{_ENDING}|(?<=_)[a-z]{{2,3}}\b)"
    rf"|{_PROVIDER}(?: (?:com|pl)\b)?|gmailu"
)
_SIGNS = frozenset({"malpa", "malpka", "dot", "kropka", "gmailu"})
_HAS_PROVIDER = re.compile(rf"{_PROVIDER}|gmailu")
_IS_ROLE, _IS_PROSE = re.compile(_ROLE), re.compile(_PROSE)
_NAME_LIKE = re.compile(rf"[a-z](?:[0-9_]|{_DOT}[a-z])|{FIRST_NAME}")
_SAYS_MAIL = re.compile(any_of("e?mail* mejl* write contact reach send (?:na)?pisz* kontakt*"))
_SAYS_OWN = re.compile(any_of("moj jego jej prywatn* do_(?:mnie|nie*) my his her me personal"))


def find_emails(text: Text) -> Iterator[Detail]:
    lower = text.lower
    if "@" not in lower and "at" not in text.words and _SIGNS.isdisjoint(text.words):
        return
    for at in _AT.finditer(lower):
        domain = _DOMAIN.match(lower, at.end())
        mailbox = domain and _MAILBOX.match(lower, max(0, at.start() - 80), at.start())
        if domain and mailbox and _is_personal(text, mailbox, at, domain):
            yield Detail("email", mailbox.start(), domain.end())


def _is_personal(
    text: Text, mailbox: regex.Match[str], at: re.Match[str], domain: re.Match[str]
) -> bool:
    before = text.before(mailbox.start(), 40)
    provider = _HAS_PROVIDER.match(domain[0]) is not None
    if _IS_ROLE.fullmatch(mailbox[0]) and not provider and not _SAYS_OWN.search(before):
        return False
    if at.lastgroup == "sure":
        # In "bull@hit.It is" the dot ends a sentence.
        ending = text.cased[slice(*domain.span("ending"))]
        return provider or ending in ("Com", "Pl") or not ending.istitle()
    if _IS_PROSE.fullmatch(mailbox[0]):
        return False
    if at.lastgroup == "likely" and (domain["ending"] or "mail" in domain[0]):
        return True
    signs = (
        provider,
        domain["ending"] is not None and "." not in domain[0].replace(" . ", ""),
        _NAME_LIKE.search(mailbox[0]) is not None,
        _SAYS_MAIL.search(before) is not None,
    )
    return sum(signs) >= 2
