from io import BytesIO

import pytest
from openpyxl import Workbook

from werdykt.files import open_table


@pytest.fixture
def read(tmp_path):
    """The rows of an upload with this name and content."""

    def read(name, content, column=None):
        path = tmp_path / "upload"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        with open_table(path, column, name=name) as table:
            rows = list(table)
            assert table.total == len(rows)
            assert all(list(row.cells) == table.columns for row in rows)
            assert all((row.comment is None) != (row.fault is None) for row in rows)
            return rows

    return read


@pytest.fixture
def table(tmp_path):
    """What is known of an upload before its rows are read."""

    def table(name, content, column=None):
        path = tmp_path / "upload"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        with open_table(path, column, name=name) as table:
            return table

    return table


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
