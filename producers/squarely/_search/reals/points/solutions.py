"""Rational points that satisfy every row exactly, near points in doubles."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain, islice, product

import numpy as np
from flint import fmpq, fmpq_mat, fmpq_poly

from ..algebra.frame import pivots_of
from ..algebra.system import Form, Place, RealSystem, degree_of, linear_part, rational, ring_of, variables_of
from .descent import Floats, Landscape
from .polish import binding

DENOMINATORS = (1, 2, 3, 4, 6, 12, 30, 100, 1000, 10**4, 10**6)
SMALL = (0, 1, -1, 2, fmpq(1, 2), -2, 3, fmpq(-1, 2), fmpq(1, 3), -3, 4, fmpq(3, 2), fmpq(2, 3), 5)
MOST_GRID_POINTS = 4000


def grid(count: int) -> Iterator[tuple[int | fmpq, ...]]:
    """Points with the simplest coordinates, as many as are quickly tried."""
    values = max(2, int(MOST_GRID_POINTS ** (1 / max(count, 1))))
    axes = ((*[0] * i, value, *[0] * (count - 1 - i)) for value in SMALL[values:6] for i in range(count))
    return islice(chain(axes, product(SMALL[:values], repeat=count)), MOST_GRID_POINTS * 6 // max(count, 6))


def univariate(p: Form, curve: Sequence[Form]) -> fmpq_poly:
    """p along a curve whose coordinates are polynomials in one variable."""
    terms = p.compose(*curve, ctx=ring_of(1)).to_dict()
    return fmpq_poly([terms.get((k,), 0) for k in range(1 + max((e[0] for e in terms), default=0))])


class Snapper:
    """Moves points onto the equations, in rational numbers.

    Variables in which the equations are linear are solved for. On a quadric, the line from one rational point
    through the given point meets it again at a rational point. Otherwise one variable may have a rational root.
    """

    def __init__(self, system: RealSystem) -> None:
        self.system = system
        self.equations = [side.form for side in system.sides if side.relation == "=" and side.form]
        self.linear = [h for h in self.equations if degree_of(h) == 1]
        self.curved = [h for h in self.equations if degree_of(h) > 1]

    def near(self, landscape: Landscape, x: Floats, precise: Place | None = None, bits: int = 40) -> Iterator[Place]:
        """Solutions ever closer to x, or to a more precise form of it. Simple ones come first."""
        target = precise or tuple(map(rational, x))
        rows = binding(landscape, x)
        walls = [landscape.forms[k] for k in rows if k > landscape.equations and degree_of(landscape.forms[k]) == 1]
        weak = [side.form for side in self.system.inequalities if side.relation == ">="]
        walls = [p for p in walls if any(p * q.leading_coefficient() == q * p.leading_coefficient() for q in weak)]
        normals = landscape.jacobian(x[None])[0][rows]
        normals /= np.linalg.norm(normals, axis=1, keepdims=True) + 1e-300
        pushed = np.array([k > landscape.equations and landscape.forms[k] not in walls for k in rows], float)
        inward = list(map(rational, np.linalg.lstsq(normals, pushed, rcond=1e-8)[0]))
        seen = set()
        for denominator in (*DENOMINATORS, *(2**k for k in (*range(26, bits, max(7, bits // 8)), bits))):
            for push in (0, fmpq(3, denominator))[: 1 + any(inward)]:
                start = tuple(rational(a + push * b, denominator) for a, b in zip(target, inward, strict=True))
                if start not in seen:
                    seen.add(start)
                    yield from islice(filter(self.system.holds, self._moved(start, walls)), 2)

    def _moved(self, start: Place, walls: list[Form]) -> Iterator[Place]:
        booleans = self.system.booleans
        start = (*(fmpq(int(2 * value > 1)) for value in start[:booleans]), *start[booleans:])
        if walls and (place := self._solved(start, self.equations + walls)):
            yield place
        if place := self._solved(start, self.equations):
            yield place
        elif self.curved and (place := self._solved(start, self.linear)):
            yield from self._secants(place)
            yield from self._roots(place)

    def _solved(self, start: Place, equations: list[Form]) -> Place | None:
        """Change only variables in which the equations are linear, all together."""
        if not any(h(*start) for h in equations):
            return start
        reals = list(range(self.system.booleans, len(start)))
        slopes = [[h.derivative(i) for i in reals] for h in equations]
        tangled = [frozenset().union(*(variables_of(row[k]) for row in slopes)) for k in range(len(reals))]
        table = [[slope(*start) for slope in row] for row in slopes]
        order = sorted(range(len(reals)), key=lambda k: -max(abs(row[k]) for row in table))
        for first in range(min(len(order), 4)):
            free: list[int] = []
            for k in order[first:] + order[:first]:
                if tangled[k].isdisjoint(reals[j] for j in (*free, k)):
                    free.append(k)
            matrix = fmpq_mat([[*(row[k] for k in free), h(*start)] for row, h in zip(table, equations, strict=True)])
            if len(free) not in (pivots := pivots_of(matrix)):
                place = list(start)
                for pivot, row in zip(pivots, matrix.rref()[0].tolist(), strict=False):
                    place[reals[free[pivot]]] -= row[-1]
                return tuple(place)
        return None

    def _roots(self, start: Place) -> Iterator[Place]:
        """The rational zeros of the first curved equation on lines that keep the linear ones."""
        for direction in self._directions:
            for step in sorted(self._crossings(self.curved[0], start, direction), key=abs):
                place = tuple(a + step * b for a, b in zip(start, direction, strict=True))
                if moved := self._solved(place, self.equations):
                    yield moved

    def _secants(self, start: Place) -> Iterator[Place]:
        """Each curved equation in turn is met by moving only its own variables, or all if there are linear ones."""
        for base in self._bases:
            place = start
            for h in self.curved:
                own = range(len(start)) if self.linear else variables_of(h)
                origin = tuple(base[i] if i in own else a for i, a in enumerate(place))
                direction = [a - b for a, b in zip(place, origin, strict=True)]
                step = min(self._crossings(h, origin, direction), key=lambda s: abs(s - 1), default=1)
                place = tuple(a + step * b for a, b in zip(origin, direction, strict=True))
                if moved := self._solved(place, self.equations):
                    yield moved
                    break

    @staticmethod
    def _crossings(h: Form, origin: Place, direction: Sequence[fmpq]) -> list[fmpq]:
        (t,) = ring_of(1).gens()
        along = univariate(h, [a + b * t for a, b in zip(origin, direction, strict=True)])
        return [root for root, _ in along.roots()] if along else []

    @cached_property
    def _directions(self) -> list[list[fmpq]]:
        count = len(self.system.names)
        fixed = self.linear + list(self.system.ring.gens()[: self.system.booleans])
        matrix = fmpq_mat([linear_part(p)[:-1] for p in fixed] or [[fmpq(0)] * count]).numer_denom()[0]
        kernel, nullity = matrix.nullspace()
        return [list(map(fmpq, column)) for column in kernel.transpose().tolist()[: min(nullity, 6)]]

    @cached_property
    def _bases(self) -> list[Place]:
        """A few rational points of the equations, if all are quadrics."""
        found: dict[Place, None] = {}
        count = len(self.system.names)
        if all(degree_of(h) == 2 for h in self.curved):
            random = np.random.default_rng(0)
            for trial in range(400):
                denominator = 1 + trial // 40 % 5
                numerators = random.integers(-(reach := denominator + trial // 25), reach + 1, count)
                start = self._solved(tuple(fmpq(int(k), denominator) for k in numerators), self.linear)
                found |= dict.fromkeys(self._roots(start) if start else ())
                if len(found) >= 3:
                    break
        return list(found)[:3]
