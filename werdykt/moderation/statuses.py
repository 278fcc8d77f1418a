"""What a file says that moderators decided: which column holds it, and what its values mean."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

from werdykt.errors import WerdyktError
from werdykt.evalset.sources import labels
from werdykt.files.columns import best_named, folded, folded_names, listed
from werdykt.files.records import is_blank
from werdykt.records import Status

MEANINGS = ("publish", "reject", "spam", "skip")
_MOST_STATUSES = 30
_DATE = re.compile(r"(19|20)\d\d|\d{10}|\d\d?[./]\d\d?[./]\d\d")
_NO_DATE = re.compile(r"0000-00-00|0001-01-01")  # as MySQL and Go write "never"
_FLAG = "--status-column"


_STATUS_COLUMNS = folded_names(
    "status state stan moderation_status comment_status decision decyzja action akcja"
)
_APPROVAL_COLUMNS = folded_names(
    "approved is_approved comment_approved accepted published is_published visible is_visible "
    "zatwierdzony zaakceptowany opublikowany widoczny"
)
_REMOVAL_COLUMNS = folded_names(
    "removed is_removed delete deleted is_deleted rejected is_rejected hidden is_hidden blocked "
    "deleted_at removed_at hidden_at "
    "usunięty odrzucony ukryty zablokowany"
)
_SPAM_COLUMNS = folded_names("spam is_spam czy_spam")
_NOTHING = folded_names("null none nan")
_YES, _NO = folded_names("true t yes y x 1 tak prawda"), folded_names("false f no n 0 nie fałsz")
# Beside the words for labels, which the evaluation knows.
_WORDS = {
    "publish": folded_names(
        "publish approve accept visible live keep kept zatwierdzone opublikowane "
        "zaakceptowane widoczny"),
    "reject": folded_names("remove delete hidden trashed denied declined ukryty kosz skasowany"),
    "spam": folded_names("spam"),
    "skip": folded_names("hold held unapproved new premod none heldForReview wstrzymany nowy"),
}  # fmt: skip


@dataclass(frozen=True)
class Statuses:
    column: str
    overruling: Mapping[str, str]  # further columns, and the status that each gives if it is set
    told: Mapping[str, str]  # the user's meanings, by folded status

    @classmethod
    def of(cls, columns: Sequence[str], column: str | None, told: Iterable[str]) -> Self:
        """`told` has items such as `archived=skip`."""
        found = _named_column(columns, column) if column else _status_column(columns)
        overruling = {name: "spam" for name in columns if _name(name) in _SPAM_COLUMNS}
        if not column:  # a platform may keep "approved" beside "deleted"
            others = (name for name in columns if name != found)
            overruling |= {name: "deleted" for name in others if _name(name) in _REMOVAL_COLUMNS}
        return cls(found, overruling, dict(map(_told, told)))

    def status(self, cells: Mapping[str, Any]) -> str:
        own = _status_in(cells, self.column)
        if _word(own) == "spam":
            return own
        flags = {name: _status_in(cells, name) for name in self.overruling}
        for name, flag in flags.items():
            if _word(flag) in _YES:
                return self.overruling[name]
        for name, flag in flags.items():
            if self.overruling[name] == "deleted" and flag and _word(flag) not in _NO | _NOTHING:
                return f"{name}: {flag}"  # for the user to explain
        return own

    def meaning(self, status: str) -> str | None:
        """None if nobody could be sure: in a column called `status`, 1 may mean either."""
        word, column = _word(status), _name(self.column)
        if word in self.told:
            return self.told[word]
        if column in _REMOVAL_COLUMNS and (not status or word in _NOTHING):
            return "publish"
        if word in _YES | _NO:
            return self._flag_meaning(word in _YES)
        if known := next((meaning for meaning, words in _WORDS.items() if word in words), None):
            return known
        if labels.is_missing(status):
            return "skip"
        if not any(map(str.isalpha, status)) or (toxic := labels.toxicity_of(status)) is None:
            return None  # a number such as 0.7 is a tool's score, and no decision
        return "reject" if toxic else "publish"

    def survey(self, rows: Iterable[Mapping[str, Any]]) -> list[Status]:
        """Each status and how it is read, the commonest first. Refuses a file with no decision."""
        counts = Counter[str]()
        for cells in rows:
            counts[self.status(cells)] += 1
            if len(counts) > _MOST_STATUSES:
                raise WerdyktError(
                    f'"{self.column}" has over {_MOST_STATUSES} different values, so it holds no '
                    f"decisions. Name the column that does ({_FLAG})."
                ).because("file_too_many_statuses", column=self.column, limit=_MOST_STATUSES)
        if unused := self.told.keys() - map(_word, counts):
            raise WerdyktError(
                f"No row has the status {listed(sorted(unused))}. "
                f"Choose from: {listed(list(counts))}."
            ).because(
                "file_no_such_status", given=listed(sorted(unused)), statuses=listed(list(counts))
            )
        read = [Status(status=s, meaning=self.meaning(s), rows=n) for s, n in counts.most_common()]
        if all(each.meaning in (None, "skip") for each in read):
            raise WerdyktError(
                f'No value of "{self.column}" is known as a decision: {listed(list(counts))}. '
                "Say what each means, such as: --status 1=publish --status 2=reject"
            ).because("file_statuses_unknown", column=self.column, statuses=listed(list(counts)))
        return read

    def _flag_meaning(self, is_set: bool) -> str | None:
        column = _name(self.column)
        if column in _APPROVAL_COLUMNS:
            if column == "commentapproved" and not is_set:
                return "skip"  # in WordPress's own table, 0 is a comment that still waits
            return "publish" if is_set else "reject"
        if column in _REMOVAL_COLUMNS | _SPAM_COLUMNS or labels.is_about_toxicity(column):
            return "reject" if is_set else "publish"
        return None


def _status_in(cells: Mapping[str, Any], column: str) -> str:
    """A date in a column such as `deleted_at` says no more than "yes"."""
    cell = labels.cell_at(cells, column)
    status = "" if is_blank(cell) else str(cell).strip().removesuffix(".0")[:80]
    if _name(column) not in _REMOVAL_COLUMNS:
        return status
    return "no" if _NO_DATE.match(status) else "yes" if _DATE.search(status) else status


def _name(column: str) -> str:
    return folded(column.rpartition(".")[2])


def _word(status: str) -> str:
    """Folding would make 1 of -1."""
    return folded(status) if any(map(str.isalpha, status)) else status


def _named_column(columns: Sequence[str], wanted: str) -> str:
    try:
        return labels.named_column(columns, wanted, _FLAG)
    except WerdyktError as error:
        error.because("file_no_such_status_column", column=wanted[:80], columns=listed(columns))
        raise


def _status_column(columns: Sequence[str]) -> str:
    by_last_key = {column.rpartition(".")[2]: column for column in reversed(columns)}
    ranked = _STATUS_COLUMNS, _APPROVAL_COLUMNS, _REMOVAL_COLUMNS
    try:
        if found := best_named(list(by_last_key), ranked, "decisions", _FLAG):
            return by_last_key[found]
    except WerdyktError as error:
        error.because("file_status_columns_in_doubt", columns=error.facts["columns"])
        raise
    try:
        return labels.label_column(columns, None)
    except WerdyktError:
        raise WerdyktError(
            'The file has no column with a name like "status", "decision" or "decyzja". '
            f"It has {listed(columns)}. Name the one with the decisions ({_FLAG})."
        ).because("file_no_status_column", columns=listed(columns)) from None


def _told(item: str) -> tuple[str, str]:
    status, equals, meaning = (part.strip() for part in item.rpartition("="))
    if not equals or meaning not in MEANINGS:
        raise WerdyktError(
            f'Cannot use "{item[:80]}". Write a status, = and one of {", ".join(MEANINGS)}, '
            "such as: archived=skip"
        ).because("file_bad_meaning", given=item.strip()[:80])
    return _word(status), meaning
