"""Rounding both sides of a floating-point solution to dyadic numbers, with no more bits than the gap needs."""

import math

import numpy as np
from flint import fmpq

from ..._exact.rounding import grid_numerators, places_for, rounded
from ..._solvers.repair import definite, depth, projected, psd_factor
from ..._solvers.sdp import Array, Sdp
from .model.model import Model
from .proof import Proof, Square, expansion

FLOAT_BITS = 52


def _places(step: float) -> int:
    return min(FLOAT_BITS, max(1, places_for(step)))


def rounded_point(sdp: Sdp, point: Array, interior: Array, allowance: float) -> list[fmpq] | None:
    """A dyadic point with definite blocks, whose value is within `allowance` of a feasible point's if it can be."""
    distance = max(float(sdp.objective @ (point - interior)), allowance)
    share, noise = min(1.0, allowance / 2 / distance), 1e-16 * sdp.orders[0]
    for _ in range(8):
        mixed = point + share * (interior - point)
        margin = depth(sdp, mixed)
        step = min(margin / math.sqrt(sdp.orders[0]), allowance / max(1.0, float(np.abs(sdp.objective).sum())))
        for places in range(_places(step), FLOAT_BITS + 1, 2) if margin > noise else ():
            if depth(sdp, rounded(mixed, places)) > max(noise, margin / 4):
                return list(map(fmpq(1, 2**places).__mul__, grid_numerators(mixed, places)))
        share = min(1.0, max(share * 30, 1e-12))
    return None


def rounded_proof(model: Model, gram: Array, allowance: float) -> Proof:
    """An exact proof whose bound is about `allowance` above that of these Gram matrices.

    Localizing blocks become low-rank factors. The moment block takes up their errors and all that
    is left of the residual, and is kept definite by a margin that covers its own rounding.
    """
    sdp, gram = model.sdp, gram.copy()
    order, reaches = sdp.orders[0], abs(sdp.linear).sum(axis=1) + np.abs(sdp.constant)
    margin = max(allowance / 2 / order, 1e-15 * order * float(np.abs(gram[sdp.span(0)]).max(initial=0.0)), 1e-15)
    squares = []
    for block in range(1, len(sdp.orders)):
        factor = psd_factor(sdp.matrix(gram, block))
        reach = float(reaches[sdp.span(block)].sum())
        error = margin / (4 * max(1.0, reach / sdp.orders[block]) * math.sqrt(len(sdp.orders)))
        factor = factor[:, np.sum(factor**2, axis=0) > error]
        places = _places(error / max(1.0, float(np.linalg.norm(factor))))
        factor = rounded(factor, places)
        gram[sdp.span(block)] = sdp.triangle(factor @ factor.T, block)
        if factor.size:
            squares.append(Square(model.blocks[block], grid_numerators(factor, places), 2**places, True))
    moment = sdp.matrix(definite(sdp, projected(sdp, gram), margin), 0)
    crowding = float(abs(sdp.linear[sdp.span(0)]).sum(axis=0).max(initial=1.0))
    places = _places(margin / (8 * math.sqrt(order * crowding) * math.sqrt(order)))
    return _absorb(model, Square(model.blocks[0], grid_numerators(moment, places), 2**places), squares)


def _absorb(model: Model, draft: Square, others: list[Square]) -> Proof:
    """Cancel each coordinate of the exact residual in the one entry of the moment Gram matrix that is its own."""
    sdp, tables = model.sdp, model.space.quotient.tables
    whole, denominator = expansion(model, [draft, *others])
    owned = np.flatnonzero(sdp.own_entries >= 0)
    rows, columns = sdp.row[sdp.own_entries[owned]], sdp.column[sdp.own_entries[owned]]
    excess = tables.reduce(whole)[1 + owned] * np.where(rows == columns, 2, 1)
    # In units of the draft's last place.
    unit = draft.denominator / (2 * model.scale * denominator * tables.denominator)
    common = math.gcd(int(unit.q), *excess)
    widen = int(unit.q) // common
    gram = draft.numerators * widen
    gram[rows, columns] = gram[columns, rows] = gram[rows, columns] - excess // common * int(unit.p)
    return Proof(model, [Square(draft.block, gram, draft.denominator * widen), *others])
