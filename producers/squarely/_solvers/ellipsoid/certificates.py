"""Bounded-certificate search (Lemma D.1), with the coefficient equations eliminated.

The Gram matrices for which objective(z) + sum of <X, F(z)> is a constant form an affine space. Those
with X + eta*I PSD and with free entries at most 2B are the points of a second pencil. It holds a
ball about any certificate of magnitude B, and the shift by eta*I is left to Lemma A.4.
"""

from collections.abc import Iterator, Sequence

from flint import fmpq, fmpq_mat

from ..._values.decimals import common_denominator
from ..._values.kernel import Matrix
from ..gap import dyadic_below, value_at, variation
from ..pencil import Form, Pencil, PencilBlock
from .optimise import maximise


def magnitude_limit(pencil: Pencil) -> fmpq:
    """The B of Lemma 3.1, with the interior point as the average of solutions.

    An optimal X has sum of <X, F(interior)> <= 2 * variation(objective), and Lemma A.3
    bounds the eigenvalues of F(interior) from below. Without that point, the average is over 2^p solutions at most.
    """
    average = common_denominator(pencil.interior) if pencil.interior is not None else 2**pencil.dimension
    inverse_eigenvalue = fmpq(1)
    for block in pencil.blocks:
        forms = block.entries.values()
        scale = average * common_denominator(c for form in forms for c in form.values())
        largest = scale * max((abs(form.get(0, fmpq(0))) + variation(form) for form in forms), default=fmpq(0))
        inverse_eigenvalue = max(inverse_eigenvalue, scale * (block.order * largest) ** block.order)
    return 2 * (1 + variation(pencil.objective)) * inverse_eigenvalue


def magnitudes(pencil: Pencil) -> Iterator[fmpq]:
    """Powers of two, by repeated squaring in units of the objective's size. The last reaches the limit."""
    unit, limit = dyadic_below(1 + variation(pencil.objective)), magnitude_limit(pencil)
    factor = fmpq(4)
    while unit * factor < limit:
        yield unit * factor
        factor *= factor
    yield 2 * dyadic_below(limit)


class CertificateSpace:
    """Each Gram entry, and the constant that results, as a form in the free entries (Lemma B.1)."""

    def __init__(self, pencil: Pencil) -> None:
        self.pencil = pencil
        self.positions = [
            (b, i, j) for b, block in enumerate(pencil.blocks) for i in range(block.order) for j in range(i + 1)
        ]
        count = len(self.positions)
        table = fmpq_mat(pencil.dimension + 1, count + 1)
        for column, (b, i, j) in enumerate(self.positions):
            for k, c in pencil.blocks[b].entries.get((i, j), {}).items():
                table[k, column] = c if i == j else 2 * c
        for k, c in pencil.objective.items():
            table[k, count] = c
        constant, *equations = table.tolist()
        self.dimension, self.entries = _parametrise(equations, count)
        self.bound: Form = {0: constant[count]}
        for weight, form in zip(constant, self.entries, strict=False):
            for k, c in form.items():
                self.bound[k] = self.bound.get(k, 0) + weight * c

    def search(self, magnitude: fmpq, loss: fmpq, enough: fmpq) -> list[Matrix] | None:
        """PSD matrices that prove the bound `enough`, or else come within `loss` of every certificate
        of this magnitude. None means that there is no such certificate."""
        diagonal = (form for block in self.pencil.blocks for (i, j), form in block.entries.items() if i == j)
        eta = dyadic_below(loss / (2 + 2 * sum(abs(c) for form in diagonal for c in form.values())))
        blocks = [PencilBlock(block.order, {}) for block in self.pencil.blocks]
        for (b, i, j), form in zip(self.positions, self.entries, strict=True):
            entry = blocks[b].entries[i, j] = _stretched(form, 2 * magnitude)
            entry[0] = entry.get(0, fmpq(0)) + (eta if i == j else 0)
        objective = {k: -c for k, c in _stretched(self.bound, 2 * magnitude).items()}
        sensitivity = 1 + 4 * magnitude * sum(map(variation, self.entries))
        relaxed = Pencil(self.dimension, objective, blocks, None)
        free = maximise(relaxed, loss / 2, min(fmpq(1, 2), eta / sensitivity), loss / 2 - enough).point
        return None if free is None else [_matrix_at(block, free) for block in blocks]


def _parametrise(equations: list[list[fmpq]], count: int) -> tuple[int, list[Form]]:
    """The number of free unknowns, and all `count` unknowns as forms in them. A row ends in its constant."""
    echelon, rank = fmpq_mat(len(equations), count + 1, [c for row in equations for c in row]).rref()
    pivots = {next(j for j, c in enumerate(row) if c): row for row in echelon.tolist()[:rank]}
    free = {j: k for k, j in enumerate((j for j in range(count) if j not in pivots), 1)}
    index = free | {count: 0}
    return len(free), [
        {k: -pivots[j][i] for i, k in index.items() if pivots[j][i]} if j in pivots else {free[j]: fmpq(1)}
        for j in range(count)
    ]


def _stretched(form: Form, scale: fmpq) -> Form:
    return {k: c * scale if k else c for k, c in form.items()}


def _matrix_at(block: PencilBlock, point: Sequence[fmpq]) -> Matrix:
    matrix = fmpq_mat(block.order, block.order)
    for (i, j), form in block.entries.items():
        matrix[i, j] = matrix[j, i] = value_at(form, point)
    numerators, denominator = matrix.numer_denom()
    return Matrix(numerators.tolist(), denominator)
