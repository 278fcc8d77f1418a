"""Faults that the user can mend."""

from collections.abc import Iterator
from contextlib import contextmanager


class WerdyktError(Exception):
    """Bad input or set-up. The message names the cause and the remedy."""


@contextmanager
def needs_extra(extra: str, purpose: str) -> Iterator[None]:
    """Turn a failed import of an optional library into advice."""
    try:
        yield
    except ModuleNotFoundError as error:
        raise WerdyktError(
            f'{purpose} needs the "{extra}" extra ({error.name} is missing). '
            f'In the Werdykt folder, run: .venv/bin/pip install ".[{extra}]"'
        ) from error
