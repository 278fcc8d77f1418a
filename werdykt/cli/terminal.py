"""Results go to stdout; progress and warnings go to stderr."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

# Escape sequences could repaint the terminal, and direction marks could reorder a line.
_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")

out = Console(markup=False, emoji=False, highlight=False)
err = Console(markup=False, emoji=False, highlight=False, stderr=True, soft_wrap=True)


def printable(text: str) -> str:
    """Untrusted text made harmless, at the same length."""
    return _CONTROL.sub(lambda match: " " if match[0] in "\t\r" else "\ufffd", text)


def progress() -> Progress:
    return Progress(
        *Progress.get_default_columns(),
        MofNCompleteColumn(),
        console=err,
        transient=True,
        redirect_stdout=out.is_terminal,
        disable=not err.is_terminal,
    )


@contextmanager
def following(what: str) -> Iterator[Callable[[int, int], None]]:
    """A bar for work that says how much it has done, and of how much."""
    with progress() as bar:
        task = bar.add_task(what, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
