"""A local minimum to any precision: Newton's method on its Lagrange conditions, with exact residuals."""

import numpy as np
from flint import fmpq

from ..algebra.system import Place, on_grid, rational
from .descent import Floats, Landscape


def binding(landscape: Landscape, x: Floats) -> list[int]:
    """The indices among the landscape's polynomials of the equations, and of the inequalities that are about 0."""
    values, sizes = landscape.values(x[None])[0], landscape.values.sizes(x[None])[0]
    return [k for k in range(1, len(values)) if k <= landscape.equations or values[k] < 1e-6 * (1 + sizes[k])]


def polished(landscape: Landscape, x: Floats, bits: int, *, isolated: bool = False) -> Place | None:
    """The nearby critical point to about so many bits, if the steps converge and, if asked, it is isolated."""
    rows, count = binding(landscape, x), len(x)
    normals = landscape.jacobian(x[None])[0]
    multipliers = np.linalg.lstsq(normals[rows].T, -normals[0], rcond=1e-9)[0]
    unknowns, grid = [rational(value) for value in (*x, *multipliers)], fmpq(2) ** -(bits + 30)
    previous = fmpq(1)
    for step in range(12 + bits // 10):
        place, weights = unknowns[:count], {0: fmpq(1), **dict(zip(rows, unknowns[count:], strict=True))}
        residual = [fmpq(0)] * count + [landscape.forms[k](*place) for k in rows]
        for k, i, slope in landscape.slopes:
            if k in weights:
                residual[i] += weights[k] * slope(*place)
        size = max(map(abs, residual))
        if step < 6:
            here, dense = np.array([list(map(float, place))]), np.zeros((1, len(landscape.forms)))
            dense[0, list(weights)] = list(map(float, weights.values()))
            normals = landscape.jacobian(here)[0][rows]
            matrix = np.block([[landscape.hessian(here, dense)[0], normals.T], [normals, np.zeros((len(rows),) * 2)]])
            if not np.isfinite(matrix).all():
                return None
            inverse = np.linalg.pinv(matrix, rcond=1e-11)
            if isolated and np.abs((inverse @ matrix)[:count, :count] - np.eye(count)).max() > 1e-3:
                return None
        elif size > previous / 16:
            return None
        if size * 2**bits < 1:
            return tuple(place)
        if size > 2**100:
            return None
        change, previous = inverse @ np.array([float(value / size) for value in residual]), size
        unknowns = [on_grid(u - rational(d) * size, grid) for u, d in zip(unknowns, change, strict=True)]
    return None
