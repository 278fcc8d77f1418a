"""Running the API in this process, and the dashboard beside it."""

import ctypes
import gc
import os
import platform
import signal
import socket
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

import uvicorn

from werdykt.access.accounts import create_first_key
from werdykt.api.app import create_app
from werdykt.cli import demo
from werdykt.cli.terminal import err
from werdykt.errors import WerdyktError
from werdykt.logs import log_as_json
from werdykt.loopback import is_loopback
from werdykt.moderation.backend import Backend
from werdykt.moderation.demo import fill_with_samples
from werdykt.settings import Settings

_GRACE = 30  # seconds for requests in flight
_M_MMAP_THRESHOLD, _M_ARENA_MAX = -3, -8  # from glibc's malloc.h


def run_server(settings: Settings, port: int, dashboard_port: int | None) -> None:
    host = settings.host
    _give_freed_memory_back()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), ExitStack() as running:
        listener = running.enter_context(_bound(host, port, "--port"))
        if dashboard_port:
            if dashboard_port == port:
                raise WerdyktError(
                    "The API and the dashboard need different ports. Change --dashboard-port."
                )
            _bound(host, dashboard_port, "--dashboard-port").close()
        backend = running.enter_context(_backend(settings))
        app = create_app(backend)
        if not is_loopback(host) and (
            path := create_first_key(backend.database, backend.settings.home)
        ):
            err.print(f"{host} faces a network, so a key is needed. An admin's key is in {path}")
        err.print(f"API:       {_address(host, port)}/docs")
        if dashboard_port:
            running.enter_context(_dashboard(host, dashboard_port, _address(host, port)))
            err.print(f"Dashboard: {_address(host, dashboard_port)}")
        log_as_json()
        config = uvicorn.Config(
            app,
            log_config=None,
            access_log=False,
            server_header=False,
            ws="none",
            timeout_graceful_shutdown=_GRACE,
        )
        _keep_pauses_short()
        uvicorn.Server(config).run([listener])


def _give_freed_memory_back() -> None:
    """Left alone, glibc keeps blocks as large as any it has freed, in a heap for each thread."""
    if platform.libc_ver()[0] == "glibc":
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_M_MMAP_THRESHOLD, 2**19)  # above the 256 kB that asyncio takes for every read
        mallopt(_M_ARENA_MAX, 1)


def _keep_pauses_short() -> None:
    """A request takes the interpreter's lock a hundred times, and waits for it each time."""
    sys.setswitchinterval(0.0005)
    gc.collect()
    gc.freeze()  # or each full collection would walk all that has been loaded
    gc.set_threshold(700, 10, 100)  # a full one stops every thread, for 40 ms beside long comments


@contextmanager
def _backend(settings: Settings) -> Iterator[Backend]:
    if not settings.demo:
        yield Backend.open(settings)
        return
    with demo.running(settings) as apart:
        backend = Backend.open(apart)
        err.print(f"Demo: model-written sample comments, in {apart.home}")
        fill_with_samples(backend)
        yield backend


def _bound(host: str, port: int, flag: str) -> socket.socket:
    """Not yet listening, so that clients are refused, and not kept waiting, while models load."""
    # asyncio turns off Nagle's algorithm only if the protocol is named; it costs 40 ms a request.
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    listener = socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, os.name == "posix")
    try:
        listener.bind((host, port))
    except OSError as error:
        listener.close()
        raise WerdyktError(
            f"Cannot listen on {host}, port {port}: {error.strerror}. "
            f"Stop what uses it, or choose another with {flag} or --host."
        ) from None
    return listener


def _address(host: str, port: int) -> str:
    reachable = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)  # noqa: S104
    return f"http://[{reachable}]:{port}" if ":" in reachable else f"http://{reachable}:{port}"


@contextmanager
def _dashboard(host: str, port: int, api_url: str) -> Iterator[None]:
    """It ends when its stdin closes, so it cannot outlive this process, however that dies."""
    command = [sys.executable, "-P", "-m", "werdykt.dashboard", host, str(port), api_url]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=sys.stderr):  # noqa: S603
        yield
