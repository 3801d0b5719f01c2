"""A problem while it is being read: its rows and notes so far, the current line, and its cost against the limits."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Literal

from attrs import evolve
from flint import fmpq

from ..._values.decimals import parse_number
from ..._values.errors import Malformed, SquarelyError
from ..._values.kernel import Limits, Monomial, Objective, Polynomial, Row
from ..._values.problem import Goal, Problem
from ..collector import collector_paused

MINUS_ONE = fmpq(-1)
Sense = Literal["max", "min"]
Relation = Literal["<=", ">=", "=", "<", ">"]

# A variable costs its name and the two terms of x^2 - x.
VARIABLE_COST = 3
_SHORT_BITS = 256
_BLOCK = 2**20
_TRAILING_COMMENT = re.compile(r"[ \t][#%].*")


class Draft:
    def __init__(self, source: str, limits: Limits, goal: Goal | None = None) -> None:
        self.source, self.limits, self.goal = source, limits, goal
        self.restart()

    def restart(self) -> None:
        self.line = 0
        self.rows: list[Row] = []
        self.notes: list[str] = []
        self.objective: Objective | None = None
        self._terms = self._long_digits = 0
        self._numbers: dict[str, fmpq] = {}

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Put the file and the current line before any refusal."""
        try:
            with collector_paused():
                yield
        except SquarelyError as error:
            place = f"{self.source}:{self.line}" if self.line else self.source
            raise type(error)(f"{place}: {error}") from None

    def lines(self, text: str) -> Iterator[str]:
        """The lines that are not blank, each being the current line in its turn. After them the last one is."""
        start = number = 0
        while start < len(text):
            end = text.find("\n", start + _BLOCK)
            end = len(text) if end < 0 else end
            for line in text[start:end].split("\n"):
                number += 1
                if line and not line.isspace():
                    self.line = number
                    yield line
            start = end + 1

    def records(self, text: str, comments: str = "#%") -> Iterator[list[str]]:
        """The words of each line. One that begins with a character of `comments` is skipped, as is all after ` #`."""
        for line in self.lines(text):
            words = (_TRAILING_COMMENT.sub("", line) if "#" in line or "%" in line else line).split()
            if words and words[0][0] not in comments:
                yield words

    def counts(self, words: Sequence[str], form: str) -> list[int]:
        """A line of counts, one for each word of `form`."""
        if len(words) != len(form.split()):
            found = f"{' '.join(words)!r:.60}" if words else "an empty file"
            raise Malformed(f"expected the counts '{form}', found {found}")
        return [self.count(word, f"the counts '{form}'") for word in words]

    def expect_count(self, stated: int, found: int, what: str) -> None:
        if stated != found:
            doubt = "it seems truncated, or the count is wrong" if found < stated else "correct the count"
            raise Malformed(f"{figure(stated)} {what} are stated, and the file has {found}: {doubt}")

    def charge(self, terms: int) -> None:
        """Count terms that are about to be made."""
        self._terms += terms
        if self._terms > self.limits.terms:
            self.limits.enforce("terms", self._terms)

    def number(self, text: str) -> fmpq:
        value = self._numbers.get(text)
        if value is None:
            value = parse_number(text, self.limits)
            if value.height_bits() <= _SHORT_BITS:
                self._numbers[text] = value
            else:
                self.charge_digits(value, 1)
        return value

    def charge_digits(self, value: fmpq, copies: int) -> None:
        """Long numbers count towards the size as if written out, since `1e99999` is short only in the file."""
        if value.height_bits() > _SHORT_BITS:
            self._long_digits += copies * value.height_bits() * 3 // 10
            self.limits.enforce("size", self._long_digits)

    def count(self, text: str, what: str) -> int:
        """A count or an index, in plain digits."""
        if not (text.isascii() and text.isdigit()):
            raise Malformed(f"expected {what}, found {text!r:.40}")
        return int(text) if len(text) < 19 else int(parse_number(text, self.limits).p)

    def add_product(self, p: Polynomial, weight: fmpq, plain: Sequence[str], negated: Sequence[str]) -> None:
        """Add to p the weight times the variables `plain`, times 1 - x for each x in `negated`."""
        degree = len(plain) + len(negated)
        self.limits.enforce("degree", degree)
        self.charge(max(1, degree) << len(negated))
        self.charge_digits(weight, 1 << len(negated))
        terms: list[tuple[Monomial, fmpq]] = [(tuple(plain), weight)]
        for name in negated:
            terms += [((*monomial, name), -value) for monomial, value in terms]
        for monomial, value in terms:
            add_term(p, tuple(sorted(monomial)), value)

    def add_row(self, p: Polynomial, relation: Relation, side: fmpq, name: str = "") -> None:
        """The row `p relation side`, as its larger side minus its smaller side."""
        if relation == "<=" or relation == "<":
            q = {monomial: -value for monomial, value in p.items() if value}
        else:
            q, side = {monomial: value for monomial, value in p.items() if value}, -side
        if constant := q.pop(()) + side if () in q else side:
            q[()] = constant
        self.rows.append(Row(q, ">=" if relation == "<=" else ">" if relation == "<" else relation, name))

    def add_range(self, p: Polynomial, lower: fmpq | None, upper: fmpq | None, name: str) -> None:
        """The rows for lower <= p <= upper, where None is no bound."""
        if lower is None and upper is None:
            self.notes.append(f"the row {name or f'on line {self.line}'} has no finite side, and is left out")
        elif lower is not None and upper is not None and lower == upper:
            self.add_row(p, "=", lower, name)
        else:
            both = bool(name) and lower is not None and upper is not None
            if lower is not None:
                self.add_row(p, ">=", lower, name + "_lower" * both)
            if upper is not None:
                self.add_row(p, "<=", upper, name + "_upper" * both)

    def set_objective(self, sense: Sense, p: Polynomial) -> None:
        self.objective = Objective(sense, {monomial: value for monomial, value in p.items() if value})

    def problem(self, variables: Iterable[str]) -> Problem:
        names = tuple(variables)
        rows = self._rows_named_apart(names)
        return Problem(names, (), rows, self.objective, tuple(self.notes), self.source)

    def _rows_named_apart(self, variables: Sequence[str]) -> tuple[Row, ...]:
        """A proof cites a row by its name, so no variable or other row may have it too."""
        named = [(index, row) for index, row in enumerate(self.rows) if row.name]
        if not named:
            return tuple(self.rows)
        used, renamed = set(variables), []
        taken = used.union(row.name for _, row in named)
        for index, row in named:
            if row.name in used:
                name = f"{row.name}_row{index + 1}"
                while name in taken:
                    name += "_"
                self.rows[index] = evolve(row, name=name)
                renamed.append(f"{row.name} is now {name}")
            used.add(row.name)
        if renamed:
            self.notes.append(f"rows that shared a name with a variable or a row are renamed: {some(renamed)}")
        return tuple(self.rows)


def add_term(p: Polynomial, monomial: Monomial, value: fmpq) -> None:
    p[monomial] = p[monomial] + value if monomial in p else value


def checked_name(name: str) -> str:
    if not name or not name.isprintable():
        raise Malformed(f"{name!r:.40} is not a printable name")
    return name


def numbered(count: int, first: int = 1) -> list[str]:
    return [f"x{i}" for i in range(first, first + count)]


def some(names: Sequence[str]) -> str:
    """A list for a message: `a, b, c and 4 more`."""
    return ", ".join(name[:80] for name in names[:3]) + (f" and {len(names) - 3} more" if len(names) > 3 else "")


def figure(count: int) -> str:
    """A count from a file, for a message. It may have more digits than Python will print."""
    return str(count) if count < 10**18 else "more than 10^18"
