"""Equations that define a variable, such as y = x^2 + 1, and division by them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..._values.budget import Budget
from ..._values.kernel import ONE, Polynomial, Row, RowMultiple, affine, collect

Combination = dict[int, Polynomial]  # A multiplier for each of some equations.


class Definition(NamedTuple):
    """`variable` - `value` is the `combination` of the rows. The value holds no variable that was defined earlier."""

    variable: str
    value: Polynomial
    combination: Combination


class Definitions:
    def __init__(self, rows: Sequence[Row], budget: Budget) -> None:
        self.budget = budget
        self.found: list[Definition] = []
        waiting = [index for index, row in enumerate(rows) if row.relation == "="]
        while waiting != (waiting := [index for index in waiting if not self._define(index, rows[index].polynomial)]):
            budget.spend(len(waiting))

    def __bool__(self) -> bool:
        return bool(self.found)

    def values(self) -> Iterator[tuple[str, Polynomial]]:
        """Each defined variable with its value, after those that the value holds."""
        return ((definition.variable, definition.value) for definition in reversed(self.found))

    def multiples(self, p: Polynomial) -> list[RowMultiple]:
        """Multiples of the equations that add up to p, if p vanishes once the definitions are substituted."""
        return [RowMultiple(row, multiplier) for row, multiplier in self._divide(p)[1].items()]

    def _define(self, index: int, equation: Polynomial) -> bool:
        p, used = self._divide(equation)
        counts = Counter(x for monomial in p for x in monomial)
        variable = next((x for x, count in counts.items() if count == 1 and (x,) in p), None)
        if variable is None:
            return False
        scale = 1 / p.pop((variable,))
        combination = {row: affine(-scale, multiplier) for row, multiplier in used.items()}
        combination[index] = {(): scale}
        self.found.append(Definition(variable, affine(-scale, p), combination))
        return True

    def _divide(self, p: Polynomial) -> tuple[Polynomial, Combination]:
        """p with the definitions substituted, and the combination of the rows that it differs from p by."""
        used: Combination = {}
        p = dict(p)
        for variable, value, combination in self.found:
            self.budget.spend(len(p))
            divisor = collect([((variable,), ONE), *affine(-ONE, value).items()])
            while quotient := {_without(m, variable): c for m, c in p.items() if variable in m}:
                p = collect([*p.items(), *self.budget.product([(quotient, 1), (affine(-ONE, divisor), 1)]).items()])
                for row, multiplier in combination.items():
                    more = self.budget.product([(quotient, 1), (multiplier, 1)])
                    used[row] = collect([*used.get(row, {}).items(), *more.items()])
        return p, used


def _without(monomial: tuple[str, ...], variable: str) -> tuple[str, ...]:
    position = monomial.index(variable)
    return monomial[:position] + monomial[position + 1 :]
