"""Closure propagation on bit sets (Lemma 5.1). It is sound for any linear rows."""

from collections import defaultdict
from collections.abc import Sequence

from ...._values.cube import bits
from .system import LinearRow

Trail = dict[int, tuple[LinearRow, int]]
"""For each forced variable, in order: the row that forced it, and the set that was 1 by then."""

CONFLICT = 0
"""The key in a trail of the row that could not be met."""


class Propagator:
    """`root` is the closure of the empty set, or None if propagation refutes the rows."""

    def __init__(self, rows: Sequence[LinearRow]) -> None:
        self._watching: dict[int, list[LinearRow]] = defaultdict(list)
        self._excludes: dict[int, int] = defaultdict(int)
        self.pair_rows: dict[int, LinearRow] = {}
        eager = []
        for row in rows:
            if row.top < (row.positive[0][0] if row.positive else 0):
                eager.append(row)
            weights = row.weights.values()
            if not row.positive and len(weights) == 2 and row.top + sum(weights) < 0 <= row.top + min(weights):
                # A row that only forbids a pair, as an edge does, is tested with one AND.
                self.pair_rows[row.negative] = row
                for bit in row.weights:
                    self._excludes[bit] |= row.negative ^ bit
            else:
                for bit in bits(row.negative):
                    self._watching[bit].append(row)
        self.root_trail: Trail = {}
        forced = self._scan(eager, 0, self.root_trail)
        self.root = None if forced is None else self.extend(0, forced, self.root_trail)

    def extend(self, closed: int, added: int, trail: Trail | None = None) -> int | None:
        """The closure of a closed set and more variables, or None if no solution holds them all."""
        current, waiting = closed | added, added & ~closed
        while waiting:
            bit = waiting & -waiting
            if clash := self._excludes[bit] & current:
                if trail is not None:
                    trail[CONFLICT] = self.pair_rows[bit | clash & -clash], current
                return None
            waiting ^= bit
            if rows := self._watching.get(bit):
                grown = self._scan(rows, current, trail)
                if grown is None:
                    return None
                current, waiting = grown, waiting | grown & ~current
        return current

    @staticmethod
    def _scan(rows: Sequence[LinearRow], current: int, trail: Trail | None) -> int | None:
        for row in rows:
            slack = row.slack(current)
            if slack < 0:
                if trail is not None:
                    trail[CONFLICT] = row, current
                return None
            for weight, bit in row.positive:
                if weight <= slack:
                    break
                if trail is not None and not current & bit:
                    trail[bit] = row, current
                current |= bit
        return current
