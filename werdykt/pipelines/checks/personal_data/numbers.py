"""What a run of digits is: an account, a card, a PESEL, a phone, or none of our business."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import accumulate

from werdykt.pipelines.checks.personal_data.cues import any_of
from werdykt.pipelines.checks.personal_data.details import Detail, Kind, Text
from werdykt.pipelines.checks.personal_data.digits import Group, Number, runs
from werdykt.pipelines.checks.personal_data.phones import (
    CALL,
    is_called_a_phone,
    is_phone,
    is_written_as_phone,
)

_NRB_LENGTH = 26  # a Polish account, and the longest number sought
_LENGTHS = frozenset({*range(9, 20), _NRB_LENGTH})

_REFERENCE = any_of(
    """
    zamowieni* zlecen* przesyl* paczk* paczce list_przewozow* nadania sledzeni* faktur* paragon* fv
    sprawa sprawy sygn* akt reklamacj* zgloszeni* rezerwacj* bilet* umow* polis[aye] wnios*
    transakcj* aukcj* ofert* ogloszeni* klienta seryjn* katalogow* produktu czesci licznika dzialk*
    kod* wersj* wynik* kw nip regon krs ean isbn issn imei vin sku doi pmid oclc
    order* parcel* package shipment tracking consignment invoice receipt case docket claim ticket
    booking reservation confirmation reference ref policy transaction serial part item model patent
    permit code barcode version build revision diff oldid error timestamp score*
    id(?!_number|_card)
    """
)
_AMOUNT = any_of(
    """
    cena cene kwot* koszt* budzet* dlug deficyt* wynos* wynios* wart wartosc* lacznie okolo ponad
    prawie blisko ludnosc* liczb* wygra* zarob* przebieg pln usd eur gbp
    cost* price* worth total* budget debt population about nearly almost roughly
    """
)
_UNIT = any_of(
    """
    zl zlot* pln gr eur* usd dolar* gbp funt* chf rubl* hrywi* tys* mln mld km m kg ton sztuk szt
    osob ludzi mieszkanc* glosow wyswietle* odslon* punkt* pkt lat razy bajt* dollars? pounds?
    bucks people residents users views votes points miles years times bytes tons tonnes
    """
)
_LINKING = any_of("nr numer* number no to is was jest o")
# In "W sprawie zamówienia dzwoń pod…" the number is no order's.
_ENDS_LABEL = CALL + "|" + any_of("pod do at on pesel kart* card kont[oa] account")
_LABELLED = re.compile(
    rf"(?:{_REFERENCE}|{_AMOUNT})[^\w!?,]++(?:{_LINKING}\W++)*+"
    rf"(?:(?!{_ENDS_LABEL})[a-z]++[ :#-]++){{0,2}}"
    rf"(?:{_LINKING}\W++)*+$|[$£€] $"
)
_COUNTED = re.compile(rf",[0-9]| ?[%$£€]| {_UNIT}")
_SAYS_CARD = re.compile(any_of("kart* karcie card* visa mastercard maestro amex cvv cvc"))
_CARD = re.compile(r"(?:4\d|5[1-5]|2[2-7]|35|6[0245])\d{14}|3[47]\d{13}")
_CARD_SHAPES = frozenset({(16,), (15,), (4, 4, 4, 4), (4, 6, 5), (4, 4, 4, 3)})

_IBAN_START = re.compile(r"\b([a-z]{2}) ?[0-9]{2}(?=[ -]?[a-z0-9]{4})")
_BRITISH_ACCOUNT = re.compile(
    r"sort[ -]?code\W{0,3}(?:is )?\d\d[ -]?\d\d[ -]?\d\d\D{1,30}\d{8}\b"
    r"|\b\d{8}\W{1,3}(?:and )?sort[ -]?code\W{0,3}(?:is )?\d\d[ -]?\d\d[ -]?\d\d\b"
)


def find_accounts(text: Text) -> Iterator[Detail]:
    """Accounts that are more than digits: an IBAN, or a British number with its sort code."""
    if text.digits < 10:
        return
    from stdnum import iban

    for start in _IBAN_START.finditer(text.lower):
        pattern = _rest_of_iban(start[1])
        rest = pattern and pattern.match(text.lower, start.end())
        if rest and iban.is_valid(start[0] + rest[0], check_country=False):
            yield Detail("bank_account", start.start(), rest.end())
    for match in _BRITISH_ACCOUNT.finditer(text.lower):
        yield Detail("bank_account", *match.span())


@cache
def _rest_of_iban(country: str) -> re.Pattern[str] | None:
    """Words may follow an IBAN, and only its country says where it ends."""
    from stdnum import numdb

    layout = numdb.get("iban").info(country.upper())[0][1].get("bban", "")  # such as `4!a14!n`
    length = sum(map(int, re.findall("[0-9]+", layout)))
    return re.compile(rf"(?:[ -]?[a-z0-9]){{{length}}}\b") if length else None


def find_numbers(text: Text) -> Iterator[Detail]:
    for groups in runs(text):
        first = 0
        while first < len(groups) and (found := _leading(text, groups, first)):
            detail, first = found
            yield detail
        whole = Number.of(groups)
        if not first and is_called_a_phone(text, whole) and not _is_something_else(text, whole):
            yield Detail("phone", whole.start, whole.end)


def _leading(text: Text, groups: list[Group], first: int) -> tuple[Detail, int] | None:
    """The longest detail that starts with this group, and the index of the group after it."""
    lengths = accumulate(len(group.digits) for group in groups[first : first + _NRB_LENGTH])
    stops = [stop for stop, length in enumerate(lengths, first + 1) if length in _LENGTHS]
    for stop in reversed(stops):
        number = Number.of(groups[first:stop])
        if _is_cut_short(number, groups[stop : stop + _NRB_LENGTH]):
            continue
        kind = _kind(text, number)
        if kind and (kind != "phone" or stop == len(groups) or is_written_as_phone(text, number)):
            return Detail(kind, number.start, number.end), stop
    return None


def _is_cut_short(number: Number, rest: list[Group]) -> bool:
    """A parcel's even groups hold no card. An expiry date or a second phone may follow."""
    goes_on = bool(rest) and len(rest[0].digits) == number.shape[-1]
    return goes_on and len(rest) % len(number.shape) > 0


def _kind(text: Text, number: Number) -> Kind | None:
    if _is_polish_account(number):
        return "bank_account"
    kind: Kind
    if _is_card(text, number):
        kind = "card"
    elif _is_pesel(text, number):
        kind = "pesel"
    elif is_phone(text, number):
        kind = "phone"
    else:
        return None
    return None if _is_something_else(text, number) else kind


def _is_something_else(text: Text, number: Number) -> bool:
    """One number in ten passes a check digit, and half of all nine digits could be a phone."""
    labelled = text.lower[number.start] != "+" and _LABELLED.search(text.before(number.start, 60))
    return bool(labelled or _COUNTED.match(text.lower, number.end))


def _is_polish_account(number: Number) -> bool:
    from stdnum import iban

    return len(number.digits) == _NRB_LENGTH and iban.is_valid(f"PL{number.digits}")


def _is_card(text: Text, number: Number) -> bool:
    from stdnum import luhn

    if not 13 <= len(number.digits) <= 19 or not luhn.is_valid(number.digits):
        return False
    if _CARD.fullmatch(number.digits) and number.shape in _CARD_SHAPES:
        return True
    return number.digits[0] in "23456" and bool(_SAYS_CARD.search(text.before(number.start, 40)))


def _is_pesel(text: Text, number: Number) -> bool:
    from stdnum.pl import pesel

    if len(number.digits) != 11 or not pesel.is_valid(number.digits):
        return False
    if "pesel" in text.before(number.start, 60):
        return True
    could_be_alive = 1900 <= pesel.get_birth_date(number.digits).year < 2050
    return could_be_alive and number.shape in {(11,), (6, 5)} and text.lower[number.start] != "+"
