"""On the cube, any residual can be paid for with as much slack as its coefficients add up to (Lemma A.4)."""

import numpy as np
from flint import fmpq

from ..._values.kernel import ONE, ZERO, Factor, Polynomial, Product, Squares
from ..._values.terms import ProofTerm
from ..hints import Floats
from ..residual import residual_squares
from ..rounding import dyadic
from .draft import GramBlock, ProofDraft


def paid(draft: ProofDraft) -> tuple[fmpq, list[ProofTerm]] | None:
    """What the slack falls short by, and terms that are a proof if that is not positive. None if not on the cube."""
    if not draft.boolean:
        return None
    terms: list[ProofTerm] = list(draft.multiples)
    for block in draft.blocks:
        values, vectors = np.linalg.eigh(_without_slack(block, draft.scale))
        kept = values > draft.scale * 2.0**-52
        if kept.any():
            factor = dyadic(vectors[:, kept] * np.sqrt(values[kept]), draft.scale**0.5, 48)
            terms.append(Product(Factor(factor, block.basis), block.rows))
    error = draft.remainder(terms)
    names = sorted({x for monomial in error for x in monomial})
    if not draft.boolean.issuperset(names):
        return None
    masks = {x: 1 << position for position, x in enumerate(names)}
    cost, squares = residual_squares({sum(masks[x] for x in monomial): value for monomial, value in error.items()})

    def named(p: dict[int, fmpq]) -> Polynomial:
        return {_monomial(mask, names): value for mask, value in p.items()}

    slack = error.get((), ZERO) - cost
    terms.append(Product(Squares([(weight, named(root)) for weight, root in squares])))
    return -slack, [*draft.fixed, *terms, Product(Squares([(slack, {(): ONE})]))]


def _monomial(mask: int, names: list[str]) -> tuple[str, ...]:
    found = []
    while mask:
        found.append(names[mask.bit_length() - 1])
        mask ^= 1 << (mask.bit_length() - 1)
    return tuple(reversed(found))


def _without_slack(block: GramBlock, scale: float) -> Floats:
    """The matrix less the largest constant that leaves it as nearly PSD as it was: a Schur complement."""
    if block.rows or () not in block.basis:
        return block.values
    index, matrix = list(block.basis).index(()), block.values.copy()
    values, vectors = np.linalg.eigh(matrix)
    shift = 2 * max(-values[0], scale * 2.0**-46)
    matrix[index, index] -= max(0.0, 1 / np.sum(vectors[index] ** 2 / (values + shift)) - shift)
    return matrix
