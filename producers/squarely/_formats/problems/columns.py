"""The variables of an MPS or LP file, with their kinds and bounds, and the test that each is 0/1."""

from attrs import define
from flint import fmpq

from ..._values.errors import Malformed
from ..._values.kernel import ONE, ZERO, Monomial
from ..._values.problem import Problem
from .draft import VARIABLE_COST, Draft, checked_name, some
from .elimination import Domain, eliminate

INFINITIES = ("inf", "infinity")


@define
class Column:
    """A bound of None is infinite. `line` is where the variable first stands, or its last bound."""

    monomial: Monomial
    line: int
    integer: bool = False
    lower: fmpq | None = ZERO
    upper: fmpq | None = None
    bounded: bool = False

    def make_binary(self) -> None:
        """Bounds that are tighter than 0 and 1 stay."""
        self.lower = ZERO if self.lower is None else max(self.lower, ZERO)
        self.upper = ONE if self.upper is None else min(self.upper, ONE)


class Columns(dict[str, Column]):
    def __init__(self, draft: Draft) -> None:
        self.draft = draft

    def add(self, name: str) -> Column:
        self.draft.charge(VARIABLE_COST)
        column = self[checked_name(name)] = Column((name,), self.draft.line)
        return column

    def problem(self) -> Problem:
        """The problem, with a row for each bound that rules out 0 or 1. Other variables must be removable."""
        loose = {name: column for name, column in self.items() if not _is_boolean(column)}
        domains = {name: Domain(column.lower, column.upper, column.integer) for name, column in loose.items()}
        for name in eliminate(self.draft, domains) if loose else ():
            del self[name], loose[name]
        if loose:
            name, *others = loose
            self.draft.line = self[name].line
            rest = f" Nor are these: {some(others)}." if others else ""
            raise Malformed(
                f"the variable {name:.200} is not 0/1: {_kind(self[name])}.{rest} Only 0/1 problems are read"
            )
        fixed = [name for name, column in self.items() if self._add_bounds(column)]
        if fixed:
            self.draft.notes.append(f"a bound that fixes a variable is a row: {some(fixed)}")
        return self.draft.problem(self)

    def _add_bounds(self, column: Column) -> bool:
        lower = column.lower if column.lower is not None and column.lower > 0 else None
        upper = column.upper if column.upper is not None and column.upper < 1 else None
        if lower is None and upper is None:
            return False
        if lower is None and upper is not None and upper >= 0:
            lower = upper = ZERO
        elif upper is None and lower is not None and lower <= 1:
            lower = upper = ONE
        self.draft.add_range({column.monomial: ONE}, lower, upper, "")
        return True


def _is_boolean(column: Column) -> bool:
    """Whether the variable can take no value but 0 or 1. A continuous one that is fixed at either cannot."""
    lower, upper = column.lower, column.upper
    if lower is None or upper is None:
        return False
    return lower > -1 and upper < 2 if column.integer else lower == upper and lower in (ZERO, ONE)


def _kind(column: Column) -> str:
    if not column.integer:
        return "it is continuous"
    lower = "-infinity" if column.lower is None else f"{column.lower!s:.40}"
    upper = "infinity" if column.upper is None else f"{column.upper!s:.40}"
    return f"it is a general integer, from {lower} to {upper}"
