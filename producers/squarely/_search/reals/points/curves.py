"""Polynomial curves of solutions along which an objective falls without end."""

import time
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
from flint import fmpq, fmpq_mat

from ..algebra.system import Form, Place, RealSystem, Side, degree_of, is_psd, rational, ring_of, variables_of
from .descent import Survey, survey
from .solutions import SMALL, Snapper, grid, univariate
from .zeros import distinct

FAR = 1e3
MOST_DIRECTIONS = 750
"""Over the number of variables."""

Curve = list[Form]


def falling_curve(
    system: RealSystem, objective: Form, found: Survey, base: Place, deadline: float
) -> list[Place] | None:
    """The curve's coefficients. Once each row's leading coefficient is right, a shift of t makes them all so."""
    if all(low is not None and high is not None for low, high in system.box[system.booleans :]):
        return None
    (t,) = ring_of(1).gens()
    for guess in _guesses(system, objective, found, base, deadline):
        curve = _on_equations(system, [0 * t + base[i] if i < system.booleans else x for i, x in enumerate(guess)])
        along = univariate(objective, curve)
        if time.monotonic() > deadline:
            break
        if along.degree() < 1 or along.leading_coefficient() > 0:
            continue
        rows = ((univariate(side.form, curve), side.relation) for side in system.sides)
        if any(p if relation == "=" else p and p.leading_coefficient() < 0 for p, relation in rows):
            continue
        for shift in (0, *(4**k for k in range(30))):
            shifted = [x.compose(t + shift) for x in curve]
            places = [tuple(x[(k,)] for x in shifted) for k in range(1 + max(map(degree_of, curve)))]
            if system.holds(places[0]) and _rises(system, shifted):
                return places
    return None


def _rises(system: RealSystem, curve: Curve) -> bool:
    if any(value < 0 for side in system.inequalities for value in univariate(side.form, curve).coeffs()):
        return False
    matrices = [[[univariate(p, curve) for p in row] for row in matrix] for matrix in system.matrices]
    return all(
        is_psd(fmpq_mat([[p[k] for p in row] for row in matrix]))
        for matrix in matrices
        for k in range(1 + max(p.degree() for row in matrix for p in row))
    )


def _on_equations(system: RealSystem, curve: Curve) -> Curve:
    """Each equation is solved for a variable that it holds with a constant slope, if it has one left."""
    used = set(range(system.booleans))
    for h in (side.form for side in system.sides if side.relation == "="):
        free = [i for i in sorted(variables_of(h) - used) if not degree_of(h.derivative(i))]
        if free:
            curve[free[-1]] -= h.compose(*curve, ctx=ring_of(1)) / h.derivative(free[-1]).leading_coefficient()
            used |= variables_of(h)
    return curve


def _guesses(system: RealSystem, objective: Form, found: Survey, base: Place, deadline: float) -> Iterator[Curve]:
    """Rays in simple directions; curves like the paths of the local searches that ran away; rays of the top forms."""
    (t,) = ring_of(1).gens()

    def rays(direction: Sequence[int | fmpq]) -> Iterator[Curve]:
        for start in (base, [0] * len(base)):
            yield [a + b * t for a, b in zip(start, direction, strict=True)]

    simple = sorted(grid(len(base)), key=lambda direction: sum(map(SMALL.index, direction)))
    for direction in simple[: MOST_DIRECTIONS // len(base) + 2]:
        yield from rays(direction)
    for x in found.minima[np.abs(found.minima).max(axis=1) > FAR][:6]:
        far = np.abs(x).max()
        for top in range(1, 5):
            powers = np.rint(top * np.log(np.maximum(np.abs(x), 1)) / np.log(far)).astype(int).tolist()
            for denominator in (1, 4, 100, 10**4):
                yield [rational(a / far ** (k / top), denominator) * t**k for a, k in zip(x, powers, strict=True)]
    sides = [Side(_top(side.form), "=" if side.relation == "=" else ">=") for side in system.sides]
    cone = RealSystem(system.names, 0, (*sides, *(Side(x, "=") for x in system.ring.gens()[: system.booleans])))
    recession, snapper = survey(cone, _top(objective), deadline), Snapper(cone)
    for x in distinct(recession.minima)[:4]:
        for place in islice(snapper.near(recession.landscape, x), 12):
            yield from rays(place)


def _top(p: Form) -> Form:
    return p.context().from_dict({e: value for e, value in p.terms() if sum(e) == degree_of(p)})
