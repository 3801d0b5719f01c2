"""Dense linear algebra on arrays that hold either doubles or flint's `arb`, so that one algorithm serves both.

`arb` is used as a floating-point type, at flint's current precision: only its midpoints matter,
except where a function says otherwise. A stack has the shape (count, order, order).
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from flint import arb, arb_mat
from numpy.typing import NDArray
from scipy.linalg.lapack import dtrtri

Array = NDArray[Any]
Number = Any
"""A double or an `arb`."""


class NotDefinite(ArithmeticError):
    """A Cholesky pivot was not positive."""


def is_precise(a: Array) -> bool:
    return bool(a.dtype == object)


def mapped(function: Callable[[Any], Any], a: Array) -> Array:
    return np.fromiter(map(function, a.ravel().tolist()), dtype=object, count=a.size).reshape(a.shape)


def precise(a: Array) -> Array:
    """The same numbers as `arb`, without radii."""
    return mapped(arb.mid if is_precise(a) else arb, a)


def tidy(a: Array) -> Array:
    """Drop the radii, which would otherwise grow until they hide every sign."""
    return precise(a) if is_precise(a) else a


def middle(x: Number) -> Number:
    return x.mid() if isinstance(x, arb) else x


def zeros(shape: int | tuple[int, ...], like: Array) -> Array:
    return np.full(shape, arb(0), dtype=object) if is_precise(like) else np.zeros(shape)


def largest(a: Array) -> Number:
    return np.abs(tidy(a)).max()


def log2(x: Number) -> float:
    """Of |x|, also beyond the range of doubles. What is not a number counts as infinite."""
    x = abs(arb(x).mid())
    if not x.is_finite():
        return np.inf
    return float(x.log() / arb.const_log2()) if x > 0 else -np.inf


def transposed(a: Array) -> Array:
    return a.swapaxes(-1, -2)


def symmetric(a: Array) -> Array:
    return np.asarray((a + transposed(a)) * 0.5)


def from_flint(a: arb_mat) -> Array:
    return np.fromiter(a.entries(), dtype=object, count=a.nrows() * a.ncols()).reshape(a.nrows(), a.ncols())


def product(*factors: Array) -> Array:
    """Of matrices, or of stacks member by member. The radii of the result enclose the exact product."""
    first, *rest = factors
    if not is_precise(first) or first.shape[-2] * first.shape[-1] < 4:
        for factor in rest:
            first = first @ factor
        return first
    if first.ndim == 3:
        return np.stack([product(*members) for members in zip(*factors, strict=True)])
    result = arb_mat(first.tolist())
    for factor in rest:
        result *= arb_mat(factor.tolist())
    return from_flint(result)


def inverse_factor(a: Array) -> Array:
    """The lower triangular T with T A T' = I, for a matrix or a stack. Only A's lower triangle is read."""
    if not is_precise(a):
        return _double_inverse_factor(a)
    if a.shape[-1] == 1:
        pivots = precise(a)
        if not np.all(pivots > 0):
            raise NotDefinite
        return precise(mapped(arb.rsqrt, pivots))
    k = a.shape[-1] // 2
    result = zeros(a.shape, a)
    first = result[..., :k, :k] = inverse_factor(a[..., :k, :k])
    below = precise(product(a[..., k:, :k], transposed(first)))
    second = result[..., k:, k:] = inverse_factor(a[..., k:, k:] - product(below, transposed(below)))
    result[..., k:, :k] = precise(-product(second, below, first))
    return result


def _double_inverse_factor(a: Array) -> Array:
    try:
        lower = np.linalg.cholesky(a)
    except np.linalg.LinAlgError:
        raise NotDefinite from None
    if not np.isfinite(lower).all():
        raise NotDefinite
    if a.shape[-1] < 24:
        return np.linalg.inv(lower)
    return np.reshape([dtrtri(member.T)[0].T for member in lower.reshape(-1, *a.shape[-2:])], a.shape)


def surely_definite(stack: Array) -> bool:
    """Whether all symmetric matrices within the radii are definite: T A T' is diagonally dominant as balls."""
    try:
        factor = inverse_factor(stack)
    except NotDefinite:
        return False
    near_identity = product(factor, stack, transposed(factor))
    return bool(np.all(2 * near_identity.diagonal(axis1=1, axis2=2) > np.abs(near_identity).sum(axis=2)))
