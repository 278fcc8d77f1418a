"""Faults that the user can mend."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Self


class WerdyktError(Exception):
    """Bad input or set-up. The message names the cause and the remedy."""

    cause: str | None = None
    facts: Mapping[str, str] = {}

    def because(self, cause: str, /, **facts: object) -> Self:
        """Name the cause and its particulars, so that a client can say it in its own words."""
        self.cause, self.facts = cause, {name: str(fact) for name, fact in facts.items()}
        return self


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


class RefusedError(WerdyktError):
    """A request that cannot be met. `status` is its HTTP status, and `code` a stable name."""

    def __init__(
        self, status: int, code: str, message: str, retry_after: float | None = None
    ) -> None:
        super().__init__(message)
        self.status, self.code, self.retry_after = status, code, retry_after
