"""Make each side of a floating-point solution feasible, still in floating point, and tell what that costs."""

import numpy as np
import scipy.linalg

from .sdp import Array, Sdp


def least_eigenvalue(matrix: Array, metric: Array | None = None) -> float:
    return float(scipy.linalg.eigvalsh(matrix, metric, subset_by_index=(0, 0), check_finite=False)[0])


def depth(sdp: Sdp, point: Array) -> float:
    """The least eigenvalue of any block at a point."""
    return min(float(np.linalg.eigvalsh(stack).min()) for stack in sdp.stacked(sdp.entries(point)))


def feasible_point(sdp: Sdp, point: Array, interior: Array) -> Array:
    """The first feasible point on the way from `point` to an interior point."""
    worst = 0.0
    for stack, inner in zip(sdp.stacked(sdp.entries(point)), sdp.stacked(sdp.entries(interior)), strict=True):
        if stack.shape[1] == 1:
            worst = min(worst, float(np.min(stack / inner)))
        elif not is_definite(stack):
            worst = min(worst, *map(least_eigenvalue, stack, inner))
    return point + worst / (worst - 1) * (interior - point)


def is_definite(matrices: Array) -> bool:
    try:
        np.linalg.cholesky(matrices)
    except np.linalg.LinAlgError:
        return False
    return True


def unit_gram(order: int) -> Array:
    """The Gram matrix of 1 + the sum of m^2 + (1 - m)^2 over the other monomials m (Lemma A.4).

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
    (moment, normal), residual = sdp.moment_map, sdp.residual(gram)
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
    if not is_definite(excess := sdp.matrix(gram, 0) - margin * unit):
        result[sdp.span(0)] -= min(0.0, least_eigenvalue(excess, unit)) * sdp.triangle(unit, 0)
    return result


def feasible_gram(sdp: Sdp, gram: Array) -> tuple[Array, float]:
    """PSD Gram matrices near the given ones, and the bound that they prove."""
    result = np.where(np.array(sdp.orders)[sdp.block] == 1, np.maximum(gram, 0), gram)
    for block in (block for block, order in enumerate(sdp.orders) if block and order > 1):
        factor = psd_factor(sdp.matrix(gram, block))
        result[sdp.span(block)] = sdp.triangle(factor @ factor.T, block)
    result = definite(sdp, projected(sdp, result))
    return result, sdp.bound(result) + float(np.abs(sdp.residual(result)).sum())
