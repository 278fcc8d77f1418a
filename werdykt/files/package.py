"""Opening a workbook's ZIP package, in bounded memory. openpyxl is imported late, as it is slow."""

import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import IO, Any, Self
from zipfile import ZipFile

from werdykt.errors import WerdyktError
from werdykt.files.limits import MEGABYTE, MOST_HELD_TAGS, MOST_UNPACKED_BYTES
from werdykt.turns import give_way

_ENDS = (b"row>", b"si>")  # of a row and of a shared text, which openpyxl then lets go of


def check_unpacked_size(path: Path, most: int) -> None:
    """The declared sizes can be trusted: zipfile reads no further than they say."""
    with ZipFile(path) as archive:
        size = sum(part.file_size for part in archive.infolist())
    if size > (most := min(most, MOST_UNPACKED_BYTES)):
        raise WerdyktError(
            f"it unpacks to {size / MEGABYTE:,.0f} MB, and the limit for this file is "
            f"{most // MEGABYTE} MB. Split it, or save it as CSV."
        ).because("file_workbook_too_large")


@contextmanager
def open_book(path: Path, *, computed: bool) -> Iterator[Any]:
    from openpyxl.reader.excel import ExcelReader

    warnings.filterwarnings("ignore", category=UserWarning, module="openpyxl")  # of lost styles
    # Given a path, openpyxl would insist on the extension, which an upload lacks.
    with path.open("rb") as stream, closing(_Package(stream)) as package:
        reader = ExcelReader(stream, read_only=True, data_only=computed, keep_links=False)
        reader.archive = package
        reader.read()
        for sheet in reader.wb.worksheets:
            sheet.reset_dimensions()  # some programs declare too few rows
        yield reader.wb


class _Package(ZipFile):
    def open(self, *args: Any, **options: Any) -> Any:
        return _Part(super().open(*args, **options))


class _Part:
    """Counts the tags that openpyxl must hold at once: each takes hundreds of bytes."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream, self._held = stream, 0

    def read(self, size: int = -1) -> bytes:
        give_way()
        data = self._stream.read(size)
        if size > 0 and any(end in data for end in _ENDS):
            self._held = 0
        self._held += data.count(b"<")
        if self._held > MOST_HELD_TAGS:
            raise WerdyktError(
                f"its styles, or one of its rows, take more than {MOST_HELD_TAGS:,} tags. "
                "Save it as CSV."
            ).because("file_workbook_too_large")
        return data

    def close(self) -> None:
        self._stream.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
