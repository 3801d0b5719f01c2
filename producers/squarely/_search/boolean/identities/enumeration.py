"""A bounded depth-first search for solutions, for systems whose closures are not solutions."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from math import lcm

from ...._values.cube import bits
from .system import System

Row = tuple[list[tuple[int, int]], int]
"""Integer terms, and the least value that their sum may take."""


class Enumerator:
    """`budget` is the number of terms that it may still look at, over all its searches."""

    def __init__(self, system: System, budget: int) -> None:
        self.budget = budget
        self._rows: list[Row] = []
        self._watching: dict[int, list[Row]] = defaultdict(list)
        for row, p in zip(system.problem.rows, system.rows, strict=True):
            scale = lcm(*(int(value.q) for value in p.values()))
            for sign in (1, -1) if row.relation == "=" else (1,):
                self._rows.append(([(m, int(value * scale) * sign) for m, value in p.items()], row.relation == ">"))
                for bit in {bit for mask in p for bit in bits(mask)}:
                    self._watching[bit].append(self._rows[-1])

    def solutions(self, order: Sequence[int], prefers_one: Callable[[int], bool]) -> Iterator[int]:
        """Solutions, branching on the variables in `order`, until there are no more or the budget is spent."""
        stack = [(0, 0, self._rows)]
        while stack and self.budget > 0:
            state = self._propagate(*stack.pop())
            if state is None:
                continue
            ones, zeros = state
            self.budget -= 1 + len(order) // 4
            bit = next((bit for bit in order if not bit & (ones | zeros)), 0)
            if not bit:
                yield ones
                continue
            branches = [(ones | bit, zeros, self._watching[bit]), (ones, zeros | bit, self._watching[bit])]
            stack += reversed(branches) if prefers_one(bit) else branches

    def _propagate(self, ones: int, zeros: int, rows: list[Row]) -> tuple[int, int] | None:
        waiting = list(rows)
        while waiting:
            terms, least = waiting.pop()
            self.budget -= len(terms)
            alive = [(mask & ~ones, weight) for mask, weight in terms if not mask & zeros]
            slack = sum(weight for free, weight in alive if weight > 0 or not free) - least
            if slack < 0:
                return None
            for free, weight in alive:
                if free and abs(weight) > slack and not free & (ones | zeros) and (weight > 0 or not free & (free - 1)):
                    ones, zeros = (ones | free, zeros) if weight > 0 else (ones, zeros | free)
                    waiting += [row for bit in bits(free) for row in self._watching[bit]]
        return ones, zeros
