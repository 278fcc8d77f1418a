"""A file on its way to the server: chosen, shown as it will be read, and only then sent."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from io import BytesIO
from typing import Any, TypeVar

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from werdykt.client import RefusedError
from werdykt.dashboard import actions, plain
from werdykt.dashboard.session import say, tongue
from werdykt.files import translated

Reply = TypeVar("Reply")


@dataclass
class Upload:
    """Each form has a subclass, and `of_visit` keeps one of each."""

    file: UploadedFile | None = None
    choices: dict[str, str] = field(default_factory=dict)
    _sent: int = 0
    _preview: tuple[object, Any] = (None, None)  # what was asked, and the answer

    @property
    def name(self) -> str:
        """Of this very upload."""
        return self.file.file_id if self.file else ""

    def ask_for_file(self, label: str) -> None:
        self.file = st.file_uploader(label, key=f"{type(self).__name__}_{self._sent}")

    def ask(self, choice: str, label: str, hint: str) -> None:
        changed = partial(self.choices.__setitem__, choice)
        held = actions.holding(f"{type(self)} {choice}", self.choices.get(choice, ""), changed)
        st.text_input(label, placeholder=hint, **held)

    def previewed(self, preview: Callable[..., Reply]) -> Reply | None:
        """None without a file, or after saying why it cannot be read."""
        if self.file is None:
            return None
        if self._preview[0] != (asked := (self.name, dict(self.choices))):
            with st.spinner(say("working")):
                try:
                    self._preview = asked, self._call(preview)
                except RefusedError as error:
                    plain.alert(plain.explained(error))
                    return None
        answer: Reply = self._preview[1]
        return answer

    def send(self, start: Callable[..., object]) -> None:
        """The form is then empty again."""
        self._call(start)
        self.file, self._sent = None, self._sent + 1
        self.choices.clear()

    def _call(self, request: Callable[..., Reply]) -> Reply:
        if self.file is None:
            raise RefusedError(422, "no_file", "Choose a file first.")
        given = {name: text.strip() for name, text in self.choices.items() if text.strip()}
        return request(BytesIO(self.file.getvalue()), self.file.name, **given)


def show_reading(column: str | None, sample: str | None, skipped: Mapping[str, int]) -> None:
    """So that a person can see whether their file was understood."""
    if column:
        plain.write(say("column_read", column=column, sample=sample or "–"), "quiet")
    if skipped:
        left_out = (f"{translated(what, tongue())} ({count})" for what, count in skipped.items())
        plain.write(f"{say('left_out')}: {'; '.join(left_out)}", "quiet")
