"""The solutions at which a goal is exactly 0. Each forces a kernel vector on the Gram matrices of any proof.

A rational Gram matrix that kills a vector kills its conjugates too, so an irrational zero is kept in its field.
"""

import time
from collections.abc import Iterator, Sequence

import numpy as np
from attrs import frozen
from flint import fmpq, fmpz_mat, fmpz_poly

from ..algebra.system import Form, Place, RealSystem, on_grid, rational, ring_of
from .descent import Floats, Landscape, Survey
from .polish import polished
from .solutions import DENOMINATORS, grid

MOST_ZEROS = 60
MOST_IRRATIONAL = 6
FIELD_DEGREE, BITS = 12, 600


@frozen(eq=False)
class Zero:
    """A point whose coordinates are polynomials in a root of the irreducible `modulus`."""

    coordinates: list[Form]
    modulus: Form

    @classmethod
    def at(cls, place: Place) -> "Zero":
        line = ring_of(1)
        return cls([line.constant(value) for value in place], line.gen(0))

    def value(self, p: Form) -> Form:
        return p.compose(*self.coordinates, ctx=ring_of(1)) % self.modulus


def low_points(system: RealSystem, goal: Form, found: Survey) -> Floats:
    """The distinct local minima at which the goal is about 0. On a cone, their largest coordinate is 1 or -1."""
    x, values = found.minima, found.landscape.values
    if len(x):
        x = x[np.abs(values(x)[:, 0]) <= 1e-7 * (1e-2 + values.sizes(x)[:, 0])]
    if len(x) and system.is_cone(goal):
        x = x / np.maximum(np.abs(x).max(axis=1, keepdims=True), 1e-9)
    return distinct(x)


def is_near_miss(landscape: Landscape, x: Floats) -> bool:
    """Whether the objective is positive at this local minimum, to 60 digits."""
    place = polished(landscape, x, 240, isolated=True)
    return place is not None and bool(landscape.forms[0](*place) * 2**200 > 1)


def distinct(x: Floats) -> Floats:
    apart = np.abs(x[:, None] - x[None]).max(axis=2) > 1e-4 * (1 + np.abs(x).max(axis=1))
    return np.asarray(x[(apart | ~np.tri(len(x), k=-1, dtype=bool)).all(axis=1)])


def grid_points(system: RealSystem, goal: Form) -> Iterator[Place]:
    """The simple points at which the rows seem to hold weakly and the goal seems not to be positive."""
    landscape = Landscape(goal, [side.form for side in system.sides if side.relation == "="], [])
    points = list(grid(len(system.names)))
    x = np.array([list(map(float, point)) for point in points])
    kept = landscape.feasible(x, 1e-12) & (landscape.values(x)[:, 0] <= 1e-12 * landscape.values.sizes(x)[:, 0])
    for k in sorted(np.flatnonzero(kept), key=lambda k: np.abs(x[k]).sum()):
        yield tuple(map(fmpq, points[k]))


def exact_zeros(system: RealSystem, goal: Form, found: Survey, deadline: float) -> list[Zero]:
    """Strict rows count as weak, as an identity holds on the boundary too."""

    def is_zero(place: Place) -> bool:
        return (
            not goal(*place)
            and not any(h(*place) for h in system.equations)
            and all(side.form(*place) >= 0 for side in system.inequalities)
        )

    if system.matrices:
        return []
    places, rest = dict[Place, None](), []
    for x in low_points(system, goal, found):
        guesses = (_snapped(system, x, denominator) for denominator in DENOMINATORS[:-1])
        place = next(filter(is_zero, guesses), None)
        places |= {place: None} if place else {}
        if not place or np.abs(x - list(map(float, place))).max() > 0.05:
            rest.append(x)
    for place in grid_points(system, goal):
        if len(places) < MOST_ZEROS and is_zero(place):
            places[place] = None
    zeros = list(map(Zero.at, places))
    for x in rest[:MOST_IRRATIONAL]:
        if time.monotonic() < deadline and (zero := _algebraic(system, goal, found.landscape, x)):
            zeros.append(zero)
    return zeros


def _snapped(system: RealSystem, x: Floats, denominator: int) -> Place:
    """Each coordinate goes to its bound if it is there, and otherwise to a simple fraction."""
    return tuple(
        next((end for end in ends if end is not None and abs(float(end) - a) < 1e-6), rational(a, denominator))
        for a, ends in zip(x, system.box, strict=True)
    )


def _algebraic(system: RealSystem, goal: Form, landscape: Landscape, x: Floats) -> Zero | None:
    cone = system.is_cone(goal)
    place = polished(landscape, x / np.linalg.norm(x) if cone and x.any() else x, BITS + 40, isolated=True)
    if place is None or abs(landscape.forms[0](*place)) * 2**BITS > 1:
        return None
    if cone and any(place):
        place = tuple(value / max(map(abs, place)) for value in place)
    if any(side.form(*place) * 2 ** (BITS // 2) < -1 for side in system.inequalities):
        return None
    primitive = on_grid(sum(((k * k + 1) * value for k, value in enumerate(place)), fmpq(0)), fmpq(2) ** -(BITS + 40))
    powers = [primitive**k for k in range(FIELD_DEGREE + 1)]
    factors = [factor for factor, _ in fmpz_poly(_relation(powers)).factor()[1]]
    if not factors:
        return None
    minimal = min(factors, key=lambda factor: abs(factor(primitive)))
    relations = [_relation([value, *powers[: minimal.degree()]]) for value in place]
    if not all(relation[0] for relation in relations):
        return None
    line = ring_of(1)
    coordinates = [line.from_dict({(k,): fmpq(-c, first) for k, c in enumerate(rest)}) for first, *rest in relations]
    zero = Zero(coordinates, line.from_dict({(k,): c for k, c in enumerate(minimal.coeffs())}))
    return None if any(zero.value(p) for p in (goal, *system.equations)) else zero


def _relation(numbers: Sequence[fmpq]) -> list[int]:
    """Small integers that combine the numbers to about 0, by lattice reduction."""
    count = len(numbers)
    rows = [[*(int(i == j) for j in range(count)), (number * 2**BITS).floor()] for i, number in enumerate(numbers)]
    return [int(value) for value in fmpz_mat(rows).lll().tolist()[0][:-1]]
