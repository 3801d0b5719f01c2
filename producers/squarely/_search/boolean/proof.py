"""From exact Gram matrices to the last step of a proof: repair the residual, then transfer (`thm:transfer`)."""

from collections.abc import Sequence

from attrs import frozen
from flint import fmpq, fmpz, fmpz_mat

from ..._exact.hints import find_hint
from ..._exact.residual import residual_squares
from ..._values.cube import Cube, Poly, graded, plus, product, scaled, submasks
from ..._values.kernel import ONE, ZERO, Factor, Gram, Matrix, Product
from .identities.derivations import Term
from .model.blocks import Block
from .model.model import Model

LARGEST_UNHINTED = 12


@frozen
class Square:
    """A block's sum of squares: a Gram matrix over its basis, or the factor L of the Gram matrix L*L'."""

    block: Block
    matrix: Matrix
    factored: bool = False


def expansion(model: Model, square: Square) -> Poly:
    """The polynomial that a block adds to objective + sum of sigma * g, on the scale of the user's objective."""
    rows, denominator, basis = square.matrix.rows, square.matrix.denominator, square.block.basis
    if square.factored:
        factor = fmpz_mat(list(rows))
        rows, denominator = (factor * factor.transpose()).tolist(), denominator**2
    sums: dict[int, fmpz] = {}
    for i, (a, row) in enumerate(zip(basis, rows, strict=True)):
        for b, entry in zip(basis, [*(x + x for x in row[:i]), row[i]], strict=False):
            sums[a | b] = sums[a | b] + entry if a | b in sums else entry
    unit = model.scale * square.block.scale / denominator
    sigma = {mask: unit * value for mask, value in sums.items() if value}
    return sigma if square.block.row is None else product(sigma, model.space.system.rows[square.block.row])


class Proof:
    """`bound` is the least that these squares prove. `step` writes the proof of it, or of any larger number.

    `whole` is objective + the squares' expansions, where the caller has that already.
    """

    def __init__(self, model: Model, squares: Sequence[Square], whole: Poly | None = None) -> None:
        self._model, self._squares = model, squares
        self._whole = plus(model.objective, *(expansion(model, x) for x in squares)) if whole is None else whole
        quotient = model.space.quotient
        self._rest = {quotient.standard[k]: value for k, value in quotient.reduce(self._whole).items()}
        cost, self._repair = residual_squares(scaled(self._rest, -ONE))
        self.bound = self._rest.get(0, ZERO) + cost

    def step(self, bound: fmpq) -> int:
        """The step bound - objective >= 0. Its last term is the slack, if there is any."""
        model, derivations = self._model, self._model.space.derivations
        terms: list[Term] = [_term(model, square) for square in self._squares]
        terms += derivations.squares(self._repair)
        terms += model.space.quotient.transfer(plus(self._rest, scaled(self._whole, -ONE)), derivations)
        terms += derivations.squares([(bound - self.bound, {0: ONE})])
        return derivations.add(plus({0: bound}, scaled(model.objective, -ONE)), terms)


def _term(model: Model, square: Square) -> Product:
    """The block's term in the user's variables and rows."""
    cube, block, matrix = model.space.system.cube, square.block, fmpz_mat(list(square.matrix.rows))
    basis, change = _complemented(cube, block.basis)
    scale, rows = model.scale * block.scale, () if block.row is None else (block.row,)
    monomials = [cube.monomial(mask) for mask in basis]
    if change is not None:
        matrix = change * matrix if square.factored else change * matrix * change.transpose()
    if square.factored:
        unit = scale.sqrt() / square.matrix.denominator
        return Product(Factor(Matrix((matrix * unit.p).tolist(), unit.q), monomials), rows)
    unit = scale / square.matrix.denominator
    gram = Matrix((matrix * unit.p).tolist(), unit.q)
    return Product(Gram(gram, monomials, find_hint(gram) if len(basis) > LARGEST_UNHINTED else None), rows)


def _complemented(cube: Cube, basis: Sequence[int]) -> tuple[Sequence[int], fmpz_mat | None]:
    """Monomials in x, and the matrix whose columns express the basis in them (`prop:complement`)."""
    if not any(mask & cube.flip for mask in basis):
        return basis, None
    wider = sorted({mask ^ part for mask in basis for part in submasks(mask & cube.flip)}, key=graded)
    place, change = {mask: i for i, mask in enumerate(wider)}, fmpz_mat(len(wider), len(basis))
    for j, mask in enumerate(basis):
        for other, sign in cube.complement({mask: ONE}).items():
            change[place[other], j] = sign.p
    return wider, change
