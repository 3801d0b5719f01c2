"""From exact Gram matrices to the last step of a proof: pay for the residual, then transfer (Theorem 3.2)."""

from collections.abc import Sequence
from math import gcd

import numpy as np
from attrs import frozen
from flint import fmpq, fmpz, fmpz_mat

from ..._exact.hints import array_hint
from ..._exact.residual import residual_squares
from ..._values.cube import Cube, Poly, graded, plus, scaled, submasks
from ..._values.kernel import ONE, ZERO, Factor, Gram, Matrix, Product
from .identities.derivations import Term
from .identities.tables import Integers, over_one_denominator
from .model.blocks import Block, triangle
from .model.model import Model

LARGEST_UNHINTED = 12


@frozen(eq=False)
class Square:
    """A block's sum of squares: a Gram matrix over its basis, or the factor L of the Gram matrix L*L'."""

    block: Block
    numerators: Integers
    denominator: int
    factored: bool = False


def expansion(model: Model, squares: Sequence[Square]) -> tuple[Integers, int]:
    """objective + the sum of sigma * g, on the scale of the user's objective: numerators by rank, and a denominator."""
    ranking = model.space.quotient.tables.ranking
    units = [model.scale * c / x.denominator ** (1 + x.factored) for x in squares for c in x.block.g.values()]
    multiples, denominator = over_one_denominator([*model.objective.values(), *units])
    whole, start = np.zeros(ranking.count, object), len(model.objective)
    whole[ranking.ranks(model.objective)] = multiples[:start]
    for square in squares:
        gram = _product(square.numerators, square.numerators.T) if square.factored else square.numerators
        rows, columns = triangle(len(gram))
        entries = gram[rows, columns]
        used = np.flatnonzero(entries)
        entries = entries[used] * np.where(rows == columns, 1, 2)[used]
        for ranks in square.block.monomials:
            np.add.at(whole, ranks[used], entries * multiples[start])
            start += 1
    return whole, denominator


def _product(a: Integers, b: Integers) -> Integers:
    entries = (fmpz_mat(a.tolist()) * fmpz_mat(b.tolist())).entries()
    return np.fromiter(map(int, entries), object).reshape(len(a), -1)


def _combined(sparse: Integers, a: Integers) -> Integers:
    """The product, where each row of the first factor has a few entries, and at least one."""
    rows, columns = np.nonzero(sparse)
    return np.add.reduceat(sparse[rows, columns, None] * a[columns], np.searchsorted(rows, np.arange(len(sparse))))


class Proof:
    """`bound` is the least that these squares prove. `step` writes the proof of it, or of any larger number."""

    def __init__(self, model: Model, squares: Sequence[Square]) -> None:
        self._model, self._squares, quotient = model, squares, model.space.quotient
        self._whole, self._denominator = expansion(model, squares)
        rest, below = quotient.tables.reduce(self._whole), self._denominator * quotient.tables.denominator
        self._rest = {quotient.standard[k]: fmpq(rest[k], below) for k in np.flatnonzero(rest).tolist()}
        cost, self._repair = residual_squares(scaled(self._rest, -ONE))
        self.bound = self._rest.get(0, ZERO) + cost

    def step(self, bound: fmpq) -> int:
        """The step bound - objective >= 0. Its last term is the slack, if there is any."""
        model, derivations = self._model, self._model.space.derivations
        terms: list[Term] = [_term(model, square) for square in self._squares]
        terms += derivations.squares(self._repair)
        terms += model.space.quotient.transfer(self._vanishing(), derivations)
        terms += derivations.squares([(bound - self.bound, {0: ONE})])
        return derivations.add(plus({0: bound}, scaled(model.objective, -ONE)), terms)

    def _vanishing(self) -> Poly:
        """The normal form less the expansion."""
        ranks, unit = np.flatnonzero(self._whole), fmpq(-1, self._denominator)
        masks = self._model.space.quotient.tables.ranking.masks(ranks)
        p = dict(zip(masks, map(unit.__mul__, self._whole[ranks]), strict=True))
        for mask, value in self._rest.items():
            if total := p.pop(mask, ZERO) + value:
                p[mask] = total
        return p


def _term(model: Model, square: Square) -> Product:
    """The block's term in the user's variables and rows."""
    cube, block, matrix = model.space.system.cube, square.block, square.numerators
    basis, change = _complemented(cube, block.basis)
    scale, rows = model.scale * block.scale, () if block.row is None else (block.row,)
    monomials = [cube.monomial(mask) for mask in basis]
    if change is not None:
        matrix = _combined(change, matrix if square.factored else _combined(change, matrix).T)
    unit = (scale.sqrt() if square.factored else scale) / square.denominator
    common = gcd(int(unit.q), *matrix.ravel())
    matrix = matrix * int(unit.p) // common if unit.p != common else matrix
    written = Matrix(matrix.tolist(), fmpz(unit.q // common))
    if square.factored:
        return Product(Factor(written, monomials), rows)
    hint = array_hint(matrix, written.denominator) if len(basis) > LARGEST_UNHINTED else None
    return Product(Gram(written, monomials, hint), rows)


def _complemented(cube: Cube, basis: Sequence[int]) -> tuple[Sequence[int], Integers | None]:
    """Monomials in x, and the matrix whose columns express the basis in them (Proposition 5.9)."""
    if not any(mask & cube.flip for mask in basis):
        return basis, None
    wider = sorted({mask ^ part for mask in basis for part in submasks(mask & cube.flip)}, key=graded)
    place, change = {mask: i for i, mask in enumerate(wider)}, np.zeros((len(wider), len(basis)), object)
    for j, mask in enumerate(basis):
        for other, sign in cube.complement({mask: ONE}).items():
            change[place[other], j] = int(sign)
    return wider, change
