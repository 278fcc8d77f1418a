"""The demo's separate database, and telling whether a demo is being served."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from filelock import FileLock, Timeout

from werdykt.settings import Settings


def apart(settings: Settings) -> Settings:
    changes = {"home": settings.home / "demo", "database_url": None, "broker_url": None}
    return settings.model_copy(update=changes)


@contextmanager
def running(settings: Settings) -> Iterator[Settings]:
    """The demo's settings. Meanwhile `is_running` is true."""
    apart(settings).home.mkdir(mode=0o700, parents=True, exist_ok=True)
    with ExitStack() as held:
        with suppress(Timeout):  # a second demo, on other ports
            held.enter_context(_lock(settings))
        yield apart(settings)


def is_running(settings: Settings) -> bool:
    if not apart(settings).home.is_dir():
        return False
    try:
        with _lock(settings):
            return False
    except Timeout:
        return True


def _lock(settings: Settings) -> FileLock:
    return FileLock(apart(settings).home / "running.lock", blocking=False)
