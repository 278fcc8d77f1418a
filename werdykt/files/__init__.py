"""Files as people have them: comments are read from one, and verdicts written to another."""

from werdykt.files.remarks import translated
from werdykt.files.results import ROW_NUMBER, ResultFormat, Write, open_results
from werdykt.files.table import Row, Table, open_table

__all__ = [
    "ROW_NUMBER",
    "ResultFormat",
    "Row",
    "Table",
    "Write",
    "open_results",
    "open_table",
    "translated",
]
