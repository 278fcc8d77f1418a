"""Whether a number is a person's phone, from its digits, its grouping and the words round it."""

import re
from typing import Literal, NamedTuple

from werdykt.pipelines.checks.personal_data.cues import any_of, last_cue
from werdykt.pipelines.checks.personal_data.details import Text
from werdykt.pipelines.checks.personal_data.digits import Number

CALL = any_of(
    """
    tel telefon* kom komork* stacjonarn* (?:za|prze|od)?dzwon* sms* kontakt* (?:na)?pisz(?:cie)?
    namiar* pod_n(?:r|umer*) (?:moj|jego|jej|ich|twoj|ma)_(?:nr|numer) (?:nr|numer)_do blik*
    whatsapp* viber* telegram* call(?:ing)? ring dial text txt phone telephone cell(?:phone)? mobile
    landline contact reach hmu (?:my|his|her|their|your|s)_number
    """
)
_CALL = re.compile(CALL)
_CALL_JUST_BEFORE = re.compile(rf"{CALL}(?:\W++[a-z]++){{0,3}}\W*+$")
_SAYS_PESEL = re.compile(r"pesel\W*(?:to\W*)?$")

_PERSON = any_of(
    """
    do_(?:mnie|niego|niej) (?:moj|jego|jej|twoj)a?_(?:nr|numer|tel*) prywatn* domow* komork*
    whatsapp* (?:call|text|ring|phone|reach|contact)_(?:me|him|her) personal private
    (?:my|his|her|your)_(?:number|phone|cell*|mobile|landline|home)
    """
)
_HELP_LINE = any_of(
    """
    infolini* lini[aiei] zaufania kryzysow* wsparcia interwenc* alarmow* pogotowi* obslug* bok
    dyzurn* helpline hotline lifeline infoline (?:help|crisis|support|advice|tip|info)_line
    samaritans childline customer switchboard emergency toll
    """
)
_INSTITUTION = any_of(
    """
    urz[ae]d* urzedzie biur* sekretariat* rejestracj* recepcj* central* centrum osrod* przychodni*
    szpital* poradni* aptek* policj* komend* komisariat* straz* szkol* bibliotek* muzeum teatr*
    kin[oa] sklep* restauracj* pizzeri* hotel* serwis* firm* bank* fundacj* schronisk* redakcj*
    ministerstw* zus nfz mops sanepid* office* department council hall centre center clinic hospital
    surgery pharmacy police sheriff school library museum shop store restaurant company agency
    service* desk reception headquarters shelter senator* congress* governor white_house
    """
)
_OWNER = re.compile(f"(?P<person>{_PERSON})|(?P<line>{_HELP_LINE})|(?P<place>{_INSTITUTION})")
# Somebody counting up or down spells no phone.
_COUNTING = "01234567891011121314 14131211109876543210 012345678901234 0987654321"

# `unassigned` has only the right length, as invented and mistyped numbers do.
_Line = Literal["mobile", "fixed", "unassigned", "service"]


class _Plan(NamedTuple):
    """How one country's numbers look when written without its code."""

    region: str
    digits: re.Pattern[str]
    shapes: frozenset[tuple[int, ...]]  # the usual groupings


_POLISH = _Plan(
    "PL",
    re.compile(r"(?:0|48)?[1-9]\d{8}"),
    frozenset({(9,), (3, 3, 3), (3, 2, 2, 2), (2, 3, 2, 2), (2, 7), (2, 3, 3, 3), (1, 3, 3, 3),
               (3, 3, 2, 2), (1, 2, 3, 2, 2), (2, 2, 3, 2, 2)}),
)  # fmt: skip
_BRITISH = _Plan(
    "GB",
    re.compile(r"0[1-9]\d{9}"),
    frozenset({(11,), (5, 6), (5, 3, 3), (3, 4, 4), (4, 3, 4)}),
)
_AMERICAN = _Plan(
    "US",
    re.compile(r"1?[2-9]\d{9}"),
    frozenset({(3, 3, 4), (1, 3, 3, 4), (3, 7)}),
)


def is_phone(text: Text, number: Number) -> bool:
    """A number of some country's plan, which is a person's as far as one can tell."""
    line = _line(text, number)
    if line is None or line == "service" or _SAYS_PESEL.search(text.before(number.start, 20)):
        return False
    owner = _owner(text, number)
    if owner == "line" or (owner == "place" and line != "mobile"):
        return False
    return _is_international(text, number) or _looks_right(text, number, line)


def is_written_as_phone(text: Text, number: Number) -> bool:
    return _is_international(text, number) or any(
        number.shape in plan.shapes for plan in _plans(number)
    )


def is_called_a_phone(text: Text, number: Number) -> bool:
    """A number of no plan, such as a local or mistyped one, that the writer says to ring."""
    return (
        (9 <= len(number.digits) <= 12 or number.shape in {(3, 4), (3, 2, 2)})
        and _CALL_JUST_BEFORE.search(text.before(number.start, 40)) is not None
        and not number.digits.endswith("00000")
        and not _SAYS_PESEL.search(text.before(number.start, 20))
        and _line(text, number) != "service"
        and _owner(text, number) in (None, "person")
    )


def _line(text: Text, number: Number) -> _Line | None:
    import phonenumbers
    from phonenumbers import PhoneNumberType as Type

    if _is_international(text, number):
        readings = [(f"+{number.digits.removeprefix('00')}", "PL")]
    else:
        readings = [(_national(number, plan), plan.region) for plan in _plans(number)]
    line: _Line | None = None
    for digits, region in readings:
        try:
            parsed = phonenumbers.parse(digits, region)
        except phonenumbers.NumberParseException:
            continue
        match phonenumbers.number_type(parsed):
            case Type.MOBILE:
                return "mobile"
            case Type.TOLL_FREE | Type.SHARED_COST | Type.PREMIUM_RATE | Type.UAN:
                return "service"
            case Type.UNKNOWN if region == "GB" and digits.startswith("07"):
                return "mobile"
            case Type.UNKNOWN:
                if line is None and phonenumbers.is_possible_number(parsed):
                    line = "unassigned"
            case _:
                line = "fixed"
    return line


def _is_international(text: Text, number: Number) -> bool:
    return (
        "+" in text.after(number.start, 2)
        or text.before(number.start, 6) in ("wa.me/", "phone=")
        or (number.digits.startswith("0048") and len(number.digits) == 13)
        or (number.digits.startswith("00") and len(number.digits) >= 12 and len(number.shape) > 1)
    )


def _plans(number: Number) -> list[_Plan]:
    return [plan for plan in (_POLISH, _BRITISH, _AMERICAN) if plan.digits.fullmatch(number.digits)]


def _national(number: Number, plan: _Plan) -> str:
    return number.digits[-9:] if plan is _POLISH else number.digits


def _owner(text: Text, number: Number) -> str | None:
    if owner := last_cue(_OWNER, text.before(number.start, 90)):
        return owner
    cue = _OWNER.search(re.split(r"[.!?\n]", text.after(number.end, 40))[0])
    return cue.lastgroup if cue else None


def _looks_right(text: Text, number: Number, line: _Line) -> bool:
    """The less a number is written as phones are, the more the words round it must say."""
    if _CALL.search(text.before(number.start, 50) + " " + text.after(number.end, 30)):
        return line != "unassigned" or is_written_as_phone(text, number)
    if number.digits in _COUNTING or number.digits.endswith("00000"):
        return False
    if number.spelled or set(number.shape) == {1}:
        return line != "unassigned" and len(set(number.digits)) > 2
    if not is_written_as_phone(text, number):
        return False
    if number.shape == (9,) and text.seems_english:
        return False  # an id, far likelier than a Polish phone
    if number.shape in {(9,), (3, 3, 3)}:
        return line == "mobile" and not number.digits.endswith("000")  # so are amounts written
    return line != "unassigned" or number.shape == (3, 3, 4)
