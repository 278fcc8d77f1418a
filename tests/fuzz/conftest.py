"""Seeded fuzzing. An input depends only on the seed and its number, so any can be made again.

WERDYKT_TEST_FUZZ_MINUTES=10 WERDYKT_TEST_FUZZ_SEED=7 pytest tests/fuzz -s
"""

import os
import signal
import time
import traceback
from contextlib import contextmanager
from itertools import count, takewhile
from random import Random

import pytest

SEED = os.environ.get("WERDYKT_TEST_FUZZ_SEED", "1")
MINUTES = float(os.environ.get("WERDYKT_TEST_FUZZ_MINUTES", "0"))
HANG = 30  # seconds of CPU, where an input takes milliseconds


class Hang(BaseException):
    """No Exception, which the code under test might catch."""


@pytest.fixture
def fuzz(request):
    """Call `attempt(random)` for the minutes asked for, or else `times` times."""

    def fuzz(attempt, times):
        started, cpu = time.monotonic(), time.process_time()
        in_time = takewhile(lambda _: time.monotonic() - started < 60 * MINUTES, count(1))
        faults = {}  # the first of each kind
        for number in in_time if MINUTES else range(1, times + 1):
            try:
                with _stopping_a_hang():
                    attempt(Random(f"{SEED}:{number}"))
            except (Exception, Hang) as error:  # noqa: BLE001 - all are raised at the end
                error.add_note(f"Input {number} of seed {SEED}")
                place = traceback.extract_tb(error.__traceback__)[-1]
                faults.setdefault((type(error), place.filename, place.lineno), error)
        print(  # noqa: T201 - what a long run is judged by
            f"\n{request.node.name}: seed {SEED}, {number:,} inputs, "
            f"{(time.monotonic() - started) / 60:.1f} minutes, "
            f"{time.process_time() - cpu:.0f} s of CPU, {len(faults)} faults"
        )
        if faults:
            raise BaseExceptionGroup("The fuzzer found faults", list(faults.values()))

    return fuzz


@contextmanager
def _stopping_a_hang():
    def stop(_signal, _frame):
        raise Hang

    usual = signal.signal(signal.SIGPROF, stop)
    signal.setitimer(signal.ITIMER_PROF, HANG)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, usual)
