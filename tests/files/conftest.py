from contextlib import ExitStack
from io import BytesIO

import pytest
from openpyxl import Workbook

from werdykt.files import open_table


@pytest.fixture
def table(tmp_path):
    """An upload with this name and content, open until the test ends."""

    def table(name, content, column=None):
        path = tmp_path / "upload"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return uploads.enter_context(open_table(path, column, name=name))

    with ExitStack() as uploads:
        yield table


@pytest.fixture
def read(table):
    """The rows of an upload."""

    def read(*upload):
        opened = table(*upload)
        rows = list(opened)
        assert opened.total == len(rows)
        assert all(list(row.cells) == opened.columns for row in rows)
        assert all((row.comment is None) != (row.fault is None) for row in rows)
        return rows

    return read


@pytest.fixture
def texts(read):
    """The comments of an upload, with None for a bad row."""
    return lambda *upload: [row.comment and row.comment.text for row in read(*upload)]


@pytest.fixture
def workbook():
    def workbook(**sheets):
        book, stream = Workbook(), BytesIO()
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(stream)
        return stream.getvalue()

    return workbook
