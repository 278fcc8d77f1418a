"""Long work makes room for short requests."""

import asyncio
import os
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from werdykt import turns
from werdykt.settings import Settings
from werdykt.store.database import Database
from werdykt.verdict import MOST_CHARACTERS


def test_long_work_waits_for_a_short_request_that_is_at_work(monkeypatch):
    monkeypatch.setattr("werdykt.turns._RIGHT_OF_WAY", 60)
    order, started = [], threading.Event()

    def long_work():
        with turns.working():
            started.set()
            with turns.turn(MOST_CHARACTERS):
                order.append("long")

    with ThreadPoolExecutor() as pool, turns.working() as short:
        short.go_ahead()
        pool.submit(long_work)
        started.wait()
        time.sleep(0.2)
        with turns.turn(100):
            order.append("short")

    assert order == ["short", "long"]


def test_long_work_in_small_steps_is_not_starved_by_unending_short_requests(monkeypatch):
    monkeypatch.setattr("werdykt.turns._MOMENT", 1)
    pauses = []
    with turns.working() as short, turns.working():
        monkeypatch.setattr(short.out_of_the_way, "wait", pauses.append)
        for _ in range(100):
            short.go_ahead()
            turns.give_way()
    assert 1 <= len(pauses) < 10


def test_long_work_never_pauses_while_it_holds_the_writers_lock(monkeypatch, tmp_path):
    database, pauses = Database.open(Settings(home=tmp_path)), []
    with turns.working() as short, turns.working():
        monkeypatch.setattr(short.out_of_the_way, "wait", pauses.append)
        monkeypatch.setattr("werdykt.turns._RIGHT_OF_WAY", 60)
        short.go_ahead()
        with database.writing():
            turns.give_way()
        assert not pauses
        turns.give_way()
        assert pauses
    database.close()


def test_long_work_lets_the_event_loop_catch_up(monkeypatch):
    monkeypatch.setattr("werdykt.turns._RIGHT_OF_WAY", 60)
    order = []

    def long_work(loop):
        with turns.working(loop):
            turns.give_way()
            order.append("work")

    async def busy_round():
        work = (loop := asyncio.get_running_loop()).run_in_executor(None, long_work, loop)
        threading.Event().wait(0.2)
        order.append("loop")
        await work

    asyncio.run(busy_round())
    assert order == ["loop", "work"]


@pytest.mark.skipif(sys.platform != "linux", reason="only there a thread has its own priority")
def test_only_the_native_code_of_long_work_has_a_low_priority():
    usual = os.nice(0)
    with turns.working():
        with turns.turn(100):
            assert turns.in_spare_time(os.nice, 0) == usual
        with turns.turn(MOST_CHARACTERS):
            assert (turns.in_spare_time(os.nice, 0), os.nice(0)) == (min(19, usual + 10), usual)
