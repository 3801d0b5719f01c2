"""Coordinates in which a model is small and well scaled.

Linear equations are eliminated, a box is moved to about [-1, 1], and other linear rows become coordinates
themselves, so that their products are monomials. On a simplex 1 is a sum of rows, and all is made homogeneous.
"""

import math
from collections.abc import Sequence

import numpy as np
from attrs import frozen
from flint import fmpq, fmpq_mat

from .system import (
    Form,
    RealSystem,
    Ring,
    Side,
    degree_of,
    largest_coefficient,
    linear_part,
    on_grid,
    ring_of,
    variables_of,
)

MOST_MIXED = 12
"""With more variables than this, a row in several of them is no coordinate, as that would cost sparsity."""


@frozen(eq=False)
class Frame:
    """`coordinates` are affine in the variables, and `variables` in the coordinates, modulo the linear equations.

    If there is a `unit`, it is the linear form in the coordinates that equals 1.
    """

    ring: Ring
    outer: Ring
    coordinates: list[Form]
    variables: list[Form]
    unit: Form | None = None

    def inward(self, p: Form) -> Form:
        if self.unit is None:
            return p.compose(*self.variables, ctx=self.ring)
        # On the slice where the last coordinate is eliminated, p shows its least degree.
        *others, last = self.ring.gens()
        p = p.compose(*self.variables, ctx=self.ring)
        p = p.compose(*others, last + (1 - self.unit) / linear_part(self.unit)[-2])
        parts: list[dict[tuple[int, ...], fmpq]] = [{} for _ in range(degree_of(p) + 1)]
        for exponents, value in p.terms():
            parts[sum(exponents)][exponents] = value
        total = self.ring.constant(0)
        for part in parts:
            total = total * self.unit + self.ring.from_dict(part)
        return total

    def outward(self, p: Form) -> Form:
        return p.compose(*self.coordinates, ctx=self.outer)


def needed_sides(system: RealSystem) -> list[Side]:
    """The inequalities, without the linear ones that are nonnegative combinations of others."""
    linear = [side for side in system.inequalities if degree_of(side.form) == 1]
    others = [side for side in system.inequalities if degree_of(side.form) > 1]
    free = [sign * h for h in system.equations if degree_of(h) == 1 for sign in (1, -1)]
    bounds = sum(end is not None for ends in system.box for end in ends)
    if (bounds == len(linear) and not free) or len(linear) > 200:
        return linear + others
    from scipy.optimize import nnls

    forms = [*(side.form for side in linear), *free, system.ring.constant(1)]
    table = np.array([[float(c) for c in linear_part(p / largest_coefficient(p))] for p in forms]).T
    kept = np.ones(len(forms), bool)
    for k in range(len(linear)):
        kept[k] = False
        kept[k] = nnls(table[:, kept], table[:, k], maxiter=100 * len(forms))[1] > 1e-13
    return [side for side, keep in zip(linear, kept, strict=False) if keep] + others


def frame_for(
    system: RealSystem, sides: Sequence[Side], extent: Sequence[tuple[float, float]], *, plain: bool
) -> Frame:
    """`extent` is a centre and a radius for each variable that the rows do not box in. The equations must agree."""
    ring, count = system.ring, len(system.names)
    equations = _independent([h for h in system.equations if degree_of(h) == 1])
    rows = [side.form for side in sides if degree_of(side.form) == 1]
    simplex = len(rows) + len(equations) == count + 1 and 1 < len(rows) <= MOST_MIXED
    if simplex and not (plain or system.matrices or system.booleans) and (equations or count > 1):
        table = fmpq_mat([linear_part(p) for p in equations + rows])
        if table.det():
            inner = ring_of(len(rows))
            images = [_combined(row[len(equations) :], inner) for row in table.inv().tolist()]
            if all(weight > 0 for weight in linear_part(images[-1])[:-1]):
                return Frame(inner, ring, rows, images[:-1], images[-1])
    boxed, loose = list(ring.gens()[: system.booleans]), []
    for x, (low, high), (centre, radius) in list(zip(ring.gens(), system.box, extent, strict=True))[system.booleans :]:
        if low is not None and high is not None and low < high:
            boxed.append(_scaled(x, (low + high) / 2, (high - low) / 2))
        else:
            loose.append(_scaled(x, fmpq(*centre.as_integer_ratio()), fmpq(*radius.as_integer_ratio())))
    radii = [max(radius for _, radius in (extent[i] for i in variables_of(p))) for p in rows]
    rows = [
        p / largest_coefficient(p - linear_part(p)[-1]) / power_of_two(radius)
        for p, radius in zip(rows, radii, strict=True)
        if count <= MOST_MIXED or len(variables_of(p)) == 1
    ]
    chosen = _independent(equations + boxed + rows + loose)
    inner = ring_of(max(1, count - len(equations)))
    inverse = fmpq_mat([*map(linear_part, chosen), [0] * count + [1]]).inv().tolist()
    variables = [_combined(row[len(equations) : -1], inner) + row[-1] for row in inverse[:-1]]
    return Frame(inner, ring, chosen[len(equations) :] or [ring.constant(0)], variables)


def power_of_two(x: float) -> fmpq:
    """The nearest one."""
    return fmpq(2) ** round(math.log2(x))


def _scaled(x: Form, centre: fmpq, radius: fmpq) -> Form:
    """About (x - centre) / radius, with short numbers."""
    if max(centre.height_bits(), radius.height_bits()) > 6:
        grid = fmpq(2) ** (radius.p.bit_length() - radius.q.bit_length() - 3)
        centre, radius = on_grid(centre, grid), on_grid(radius, grid)
    return (x - centre) / radius


def _combined(weights: Sequence[fmpq], ring: Ring) -> Form:
    return sum((weight * t for weight, t in zip(weights, ring.gens(), strict=False) if weight), ring.constant(0))


def _independent(forms: list[Form]) -> list[Form]:
    """Each affine form whose linear part is no combination of the earlier ones'."""
    return [forms[k] for k in pivots_of(fmpq_mat([linear_part(p)[:-1] for p in forms]).transpose())] if forms else []


def pivots_of(matrix: fmpq_mat) -> list[int]:
    """The columns that are no combinations of earlier ones."""
    echelon, rank = matrix.rref()
    return [next(k for k, value in enumerate(row) if value) for row in echelon.tolist()[:rank]]
