"""`werdykt serve`, started again whenever it is killed. Each life prints its process id.

The imports and the model are loaded once, and each life is a fork from that point, so that it
takes a fraction of a second to start. Nothing of the database is inherited.
"""

import gc
import os
import signal
import sys
from contextlib import suppress

import psycopg  # noqa: F401

import werdykt.cli.server  # noqa: F401
from werdykt import Pipeline
from werdykt.cli import main
from werdykt.moderation import backend


def live_again_and_again():
    pipeline = Pipeline.load("builtin", second_reader="off", threads=1)
    pipeline.analyze(["Good morning, idiot", "Dzień dobry, idioto"], deep=True)
    backend.assemble = lambda *_: pipeline
    gc.freeze()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    while pid := os.fork():
        try:
            _, status = os.waitpid(pid, 0)
        except KeyboardInterrupt:
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
            return
        if not os.WIFSIGNALED(status) or os.WTERMSIG(status) != signal.SIGKILL:
            sys.exit("The server ended by itself")
    os.write(1, f"alive as {os.getpid()}\n".encode())
    main()


if __name__ == "__main__":
    live_again_and_again()
