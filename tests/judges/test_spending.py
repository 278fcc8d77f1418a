from datetime import date

import pytest

from tests.judges.google import MODEL, blocked, failure
from tests.judges.loopback import HANG
from tests.judges.parts import THANKS, stands_on_the_screen
from werdykt.pipelines.cascade import assemble
from werdykt.pipelines.judges import JudgeError, spending
from werdykt.pipelines.judges.spending import Cap, MemoryLedger, known_price, list_price, today
from werdykt.settings import Settings

A_DOLLAR_A_CALL = (0, 5000)  # the stand-in writes 200 tokens; 800 are reserved


def test_thinking_is_billed_as_output(gemini):
    usage = gemini(gemini_price=(1, 10)).analyze([THANKS])[0].opinion.usage
    assert (usage.input_tokens, usage.output_tokens, usage.cost_usd) == (400, 200, 0.0024)


def test_flash_doubles_in_price_in_2027():
    assert list_price("gemini-3.8-flash", date(2026, 12, 31)) == (0.75, 3.75)
    assert list_price("gemini-3.8-flash", date(2027, 1, 1)) == (1.5, 7.5)
    assert list_price("gemini-3.5-flash-lite", date(2027, 1, 1)) == (0.3, 2.5)


@pytest.mark.parametrize("model", ["gemini-4-flash", "gemini-4-flash-lite", "gemini-3.8-pro"])
def test_a_model_is_not_priced_by_its_family(model):
    assert known_price(model) is None


@pytest.mark.usefixtures("load")
def test_an_unknown_price_is_reported_not_shown_and_still_capped(google, monkeypatch, caplog):
    monkeypatch.setattr(spending, "_FLASH", set())
    ledger, settings = MemoryLedger(), Settings.read(pipeline="gemini", **google.settings)
    assert assemble(settings, ledger).analyze([THANKS])[0].opinion.usage.cost_usd is None
    assert ledger.add(today(), 0) == pytest.approx(spending.ASSUMED_PRICE.of(400, 200))
    assert f"The price of {MODEL} is not known" in caplog.text
    caplog.clear()
    priced = assemble(settings.model_copy(update={"judge_price": (1, 10)}))
    assert (priced.analyze([THANKS])[0].opinion.usage.cost_usd, caplog.text) == (0.0024, "")


def test_midnight_is_offered_only_if_it_would_help():
    cap = Cap(1, MemoryLedger())
    cap.reserve(0.5)
    with pytest.raises(JudgeError, match="Wait for midnight"):
        cap.reserve(0.6)
    with pytest.raises(JudgeError, match=r"\$1\. Raise WERDYKT_DAILY_CAP_USD"):
        cap.reserve(1.1)


def test_calls_stop_at_the_daily_cap(gemini, google):
    pipeline = gemini(gemini_price=A_DOLLAR_A_CALL, daily_cap_usd=5.5, judge_concurrency=1)
    verdicts = pipeline.analyze([f"{THANKS} {number}" for number in range(8)])
    assert len(google.calls) == 2
    assert all(stands_on_the_screen(verdict, "judge_over_budget") for verdict in verdicts[2:])


def test_calls_in_flight_count_against_the_cap():
    cap = Cap(1, MemoryLedger())
    in_flight = cap.reserve(0.6)
    with pytest.raises(JudgeError, match="WERDYKT_DAILY_CAP_USD"):
        cap.reserve(0.6)
    in_flight.settle(0.1)
    cap.reserve(0.6)


def test_each_day_has_its_own_cap(monkeypatch):
    cap = Cap(1, MemoryLedger())
    cap.reserve(1)
    monkeypatch.setattr(spending, "today", lambda: date(2100, 1, 1))
    cap.reserve(1)


@pytest.mark.usefixtures("load")
@pytest.mark.parametrize(
    ("reply", "timeout", "charged"),
    [(failure(403), None, 0), (blocked(), None, 0.4), (HANG, 0.2, 4)],
    ids=["an error is free", "a blocked prompt is billed", "an abandoned call may be"],
)
def test_a_failure_is_charged_as_google_would(google, reply, timeout, charged):
    google.will(reply)
    price, ledger = A_DOLLAR_A_CALL if timeout else (1000, 0), MemoryLedger()
    settings = Settings.read(
        pipeline="gemini", gemini_price=price, judge_timeout=timeout, **google.settings
    )
    assemble(settings, ledger).analyze([THANKS])
    assert ledger.add(today(), 0) == pytest.approx(charged)
