"""Make each side of a floating-point solution feasible, still in floating point, and tell what that costs."""

import numpy as np
import scipy.linalg
from scipy import sparse

from .sdp import Array, Sdp


def least_eigenvalue(matrix: Array, metric: Array | None = None) -> float:
    if len(matrix) == 1:
        return float(matrix[0, 0] / (1 if metric is None else metric[0, 0]))
    return float(scipy.linalg.eigvalsh(matrix, metric, subset_by_index=(0, 0))[0])


def depth(sdp: Sdp, point: Array) -> float:
    """The least eigenvalue of any block at a point."""
    entries = sdp.entries(point)
    return min(least_eigenvalue(sdp.matrix(entries, block)) for block in range(len(sdp.orders)))


def feasible_point(sdp: Sdp, point: Array, interior: Array) -> Array:
    """The first feasible point on the way from `point` to an interior point."""
    entries, inner = sdp.entries(point), sdp.entries(interior)
    worst = min(least_eigenvalue(sdp.matrix(entries, b), sdp.matrix(inner, b)) for b in range(len(sdp.orders)))
    share = max(0.0, -worst) / (1 + max(0.0, -worst))
    return point + share * (interior - point)


def unit_gram(order: int) -> Array:
    """The Gram matrix of 1 + the sum of m^2 + (1 - m)^2 over the other monomials m (`lem:residual`).

    It is definite, and on the cube it is the constant `order`: adding it changes only the bound.
    """
    gram = 2 * np.eye(order)
    gram[0, :] = gram[:, 0] = -1
    gram[0, 0] = order
    return gram


def psd_factor(matrix: Array) -> Array:
    values, vectors = np.linalg.eigh(matrix)
    return np.asarray(vectors[:, values > 0] * np.sqrt(values[values > 0]))


def projected(sdp: Sdp, gram: Array) -> Array:
    """The nearest moment Gram matrix that, with the other blocks as they are, leaves no residual."""
    moment, weights = sdp.linear[sdp.span(0)], sdp.weights[sdp.span(0)]
    normal = sparse.csc_array(moment.T @ sparse.diags_array(weights) @ moment)
    residual = sdp.residual(gram)
    if normal.nnz == np.count_nonzero(normal.diagonal()):
        step = residual / np.maximum(normal.diagonal(), 1e-30)
    else:
        from scipy.sparse.linalg import lsqr

        step = lsqr(normal, residual, atol=1e-14, btol=1e-14)[0]
    result = gram.copy()
    result[sdp.span(0)] -= moment @ step
    return result


def definite(sdp: Sdp, gram: Array, margin: float = 0.0) -> Array:
    """Add the least multiple of `unit_gram` that leaves the moment Gram matrix above `margin` times it."""
    unit, result = unit_gram(sdp.orders[0]), gram.copy()
    result[sdp.span(0)] += max(0.0, margin - least_eigenvalue(sdp.matrix(gram, 0), unit)) * sdp.triangle(unit, 0)
    return result


def feasible_gram(sdp: Sdp, gram: Array) -> tuple[Array, float]:
    """PSD Gram matrices near the given ones, and the bound that they prove."""
    result = gram.copy()
    for block in range(1, len(sdp.orders)):
        factor = psd_factor(sdp.matrix(gram, block))
        result[sdp.span(block)] = sdp.triangle(factor @ factor.T, block)
    result = definite(sdp, projected(sdp, result))
    return result, sdp.bound(result) + float(np.abs(sdp.residual(result)).sum())
