"""OR-Library's set cover: the counts of rows and columns, then a stream of numbers in which lines mean nothing."""

from collections.abc import Iterator

from flint import fmpq

from ..._values.errors import Malformed
from ..._values.kernel import ONE
from ..._values.problem import Problem
from .draft import VARIABLE_COST, Draft, numbered

Cover = tuple[list[fmpq], list[list[int]]]  # The columns' costs, and for each row the columns that cover it.


def read_setcover(text: str, draft: Draft) -> Problem:
    """The scp files list all costs, then each row's columns. The rail files list each column's cost and rows."""
    try:
        (costs, rows), layout = _by_rows(_Stream(text, draft)), "the costs, then each row's columns"
    except Malformed as fault:
        line = draft.line
        draft.restart()
        try:
            (costs, rows), layout = _by_columns(_Stream(text, draft)), "each column's cost and rows"
        except Malformed:
            draft.line = line
            raise fault from None
    names = numbered(len(costs))
    for columns in rows:
        draft.add_row({(names[j],): ONE for j in columns}, ">=", ONE)
    draft.set_objective("min", {(name,): cost for name, cost in zip(names, costs, strict=True)})
    draft.notes.append(
        f"read as OR-Library's set cover ({layout}), numbered from 1: the least cost that covers each row at least once"
    )
    return draft.problem(names)


class _Stream:
    def __init__(self, text: str, draft: Draft) -> None:
        self.draft = draft
        self.words: Iterator[str] = (word for words in draft.records(text) for word in words)
        self.rows, self.columns = draft.counts([self.word(), self.word()], "ROWS COLUMNS")
        if not self.rows or not self.columns:
            raise Malformed("there must be a row and a column")
        if self.rows + self.columns > len(text):
            raise Malformed("the file is too short for its counts of rows and columns: it seems truncated")
        draft.charge(self.rows + VARIABLE_COST * self.columns)

    def word(self) -> str:
        if (word := next(self.words, None)) is None:
            raise Malformed("the numbers end early: the file seems truncated")
        return word

    def members(self, what: str, most: int) -> list[int]:
        """A count, then as many different numbers from 1 to `most`. They are returned less 1."""
        count = self.draft.count(self.word(), f"a number of {what}s")
        members = [self.draft.count(self.word(), f"a {what}") - 1 for _ in range(min(count, most + 1))]
        if len(set(members)) < count or not all(0 <= member < most for member in members):
            raise Malformed(f"expected {count} different {what}s, numbered 1 to {most}")
        self.draft.charge(count)
        return members

    def finish(self) -> None:
        if (word := next(self.words, None)) is not None:
            raise Malformed(f"{word!r:.40} stands after the last list")


def _by_rows(stream: _Stream) -> Cover:
    costs = [stream.draft.number(stream.word()) for _ in range(stream.columns)]
    rows = [stream.members("column", stream.columns) for _ in range(stream.rows)]
    stream.finish()
    return costs, rows


def _by_columns(stream: _Stream) -> Cover:
    costs, rows = [], [list[int]() for _ in range(stream.rows)]
    for column in range(stream.columns):
        costs.append(stream.draft.number(stream.word()))
        for row in stream.members("row", stream.rows):
            rows[row].append(column)
    stream.finish()
    if not all(rows):
        raise Malformed("a row has no column")
    return costs, rows
