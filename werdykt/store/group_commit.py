"""Small writes that arrive together share one transaction, and so one wait for the disk."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from typing import Any, NamedTuple, TypeVar

from sqlalchemy import Connection

from werdykt.store.database import Database
from werdykt.store.faults import StoreError

Item = TypeVar("Item")
Result = TypeVar("Result")
Write = Callable[[Connection, Sequence[Item]], Sequence[Result]]  # one result an item, in order


class _Waiting(NamedTuple):
    item: Any
    outcome: Future[Any]


class GroupCommit:
    """Nobody waits for company: a group is whoever came while the one before it was written."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._changed, self._busy = threading.Condition(), False
        self._waiting: dict[Write[Any, Any], list[_Waiting]] = {}

    def write(self, write: Write[Item, Result], item: Item) -> Result:
        """It returns only after the commit, which may be another thread's."""
        outcome: Future[Result] = Future()
        with self._changed:
            self._waiting.setdefault(write, []).append(_Waiting(item, outcome))
            self._changed.wait_for(lambda: outcome.done() or not self._busy)
            if outcome.done():
                return outcome.result()
            group, self._busy = self._waiting.pop(write), True
        try:
            self._commit(write, group)
        finally:
            with self._changed:
                self._busy = False
                self._changed.notify_all()
        return outcome.result()

    def _commit(self, write: Write[Any, Any], group: list[_Waiting]) -> None:
        """The database's fault is everybody's. Any other must fail only the item that caused it."""
        try:
            with self._database.writing() as db:
                results = write(db, [each.item for each in group])
        except BaseException as error:  # noqa: BLE001 - raised in the threads that wait
            for each in group:
                if len(group) == 1 or isinstance(error, StoreError):
                    each.outcome.set_exception(error)
                else:
                    self._commit(write, [each])
        else:
            for each, result in zip(group, results, strict=True):
                each.outcome.set_result(result)
