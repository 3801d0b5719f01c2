"""Rounding both sides of a floating-point solution to dyadic numbers, with no more bits than the gap needs."""

import math
from math import lcm

import numpy as np
from flint import fmpq, fmpz

from ..._solvers.repair import definite, depth, projected, psd_factor
from ..._solvers.sdp import Array, Sdp
from ..._values.cube import plus
from ..._values.kernel import Matrix
from .model.model import Model
from .proof import Proof, Square, expansion

FLOAT_BITS = 52


def _places(step: float) -> int:
    return min(FLOAT_BITS, max(1, math.ceil(-math.log2(max(step, 1e-300)))))


def _rounded(values: Array, places: int) -> Array:
    return np.ldexp(np.rint(np.ldexp(values, places)), -places)


def _numerators(values: Array, places: int) -> list[list[fmpz]]:
    return [[fmpz(int(x)) for x in row] for row in np.rint(np.ldexp(values, places)).tolist()]


def rounded_point(sdp: Sdp, point: Array, interior: Array, allowance: float) -> list[fmpq] | None:
    """A dyadic point with definite blocks, whose value is within `allowance` of a feasible point's if it can be."""
    distance = max(float(sdp.objective @ (point - interior)), allowance)
    share, noise = min(1.0, allowance / 2 / distance), 1e-16 * sdp.orders[0]
    for _ in range(8):
        mixed = point + share * (interior - point)
        margin = depth(sdp, mixed)
        step = min(margin / math.sqrt(sdp.orders[0]), allowance / max(1.0, float(np.abs(sdp.objective).sum())))
        for places in range(_places(step), FLOAT_BITS + 1, 2) if margin > noise else ():
            if depth(sdp, _rounded(mixed, places)) > max(noise, margin / 4):
                return [fmpq(x, fmpz(1) << places) for x in _numerators(mixed[None, :], places)[0]]
        share = min(1.0, max(share * 30, 1e-12))
    return None


def rounded_proof(model: Model, sdp: Sdp, gram: Array, allowance: float) -> Proof:
    """An exact proof whose bound is about `allowance` above that of these Gram matrices.

    Localizing blocks become low-rank factors. The moment block takes up their errors and all that
    is left of the residual, and is kept definite by a margin that covers its own rounding.
    """
    order, gram = sdp.orders[0], gram.copy()
    margin = max(allowance / 2 / order, 1e-15 * order * float(np.abs(gram[sdp.span(0)]).max(initial=0.0)), 1e-15)
    squares = []
    for block in range(1, len(sdp.orders)):
        factor = psd_factor(sdp.matrix(gram, block))
        reach = float(abs(sdp.linear[sdp.span(block)]).sum() + np.abs(sdp.constant[sdp.span(block)]).sum())
        error = margin / (4 * max(1.0, reach / sdp.orders[block]) * math.sqrt(len(sdp.orders)))
        factor = factor[:, np.sum(factor**2, axis=0) > error]
        places = _places(error / max(1.0, float(np.linalg.norm(factor))))
        factor = _rounded(factor, places)
        gram[sdp.span(block)] = sdp.triangle(factor @ factor.T, block)
        if factor.size:
            squares.append(Square(model.blocks[block], Matrix(_numerators(factor, places), fmpz(1) << places), True))
    moment = sdp.matrix(definite(sdp, projected(sdp, gram), margin), 0)
    crowding = float(abs(sdp.linear[sdp.span(0)]).sum(axis=0).max(initial=1.0))
    places = _places(margin / (8 * math.sqrt(order * crowding) * math.sqrt(order)))
    draft = Square(model.blocks[0], Matrix(_numerators(moment, places), fmpz(1) << places))
    return _absorb(model, sdp, draft, squares)


def _absorb(model: Model, sdp: Sdp, draft: Square, others: list[Square]) -> Proof:
    """Cancel each coordinate of the exact residual in the one entry of the moment Gram matrix that is its own."""
    whole = plus(model.objective, *(expansion(model, square) for square in [draft, *others]))
    basis, own = draft.block.basis, sdp.own_entries
    places = list(zip(sdp.row[own].tolist(), sdp.column[own].tolist(), (own >= 0).tolist(), strict=True))
    changes = {}
    for k, value in model.space.quotient.reduce(whole).items():
        if k and places[k - 1][2]:
            i, j, _ = places[k - 1]
            changes[i, j] = -value / (model.scale if i == j else 2 * model.scale)
            whole[basis[i] | basis[j]] = whole.get(basis[i] | basis[j], 0) - value
    denominator = fmpz(lcm(int(draft.matrix.denominator), *{int(change.q) for change in changes.values()}))
    widen = denominator // draft.matrix.denominator
    rows = [[x * widen for x in row] for row in draft.matrix.rows]
    for (i, j), change in changes.items():
        rows[i][j] = rows[j][i] = rows[i][j] + (change * denominator).p
    return Proof(model, [Square(draft.block, Matrix(rows, denominator)), *others], whole)
