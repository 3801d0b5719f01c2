"""The orthogonal projection onto the identity, after Peyrl and Parrilo.

Each entry of a matrix that stands beside no row adds to one coefficient. So the nearest exact matrices share each
coefficient of the residual evenly among its entries. They are PSD if the residual is below the least eigenvalue.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import reduce

from flint import fmpz

from ..._values.kernel import Matrix, Monomial, Polynomial, bits, reduced
from ..._values.terms import ProofTerm
from ..blocks import with_hints
from ..rounding import dyadic, over_denominator, simple_rows
from .draft import ProofDraft

Cells = list[list[Monomial]]


def projected(draft: ProofDraft) -> Iterator[list[ProofTerm]]:
    cells = {
        index: [[reduced(tuple(sorted(a + b)), draft.boolean) for b in block.basis] for a in block.basis]
        for index, block in enumerate(draft.blocks)
        if not block.rows
    }
    counts = Counter(monomial for table in cells.values() for row in table for monomial in row)
    for matrices, error in _starts(draft):
        if error.keys() <= counts.keys():
            shares = {monomial: value / counts[monomial] for monomial, value in error.items()}
            moved = [_moved(q, cells[i], shares) if i in cells else q for i, q in enumerate(matrices)]
            if (hinted := with_hints(moved)) is not None:
                yield draft.finished(hinted, draft.multiples)


def _starts(draft: ProofDraft) -> Iterator[tuple[Sequence[Matrix], Polynomial]]:
    """The matrices cut to double precision, then as they are, then as simple fractions; each with its residual."""

    def start(matrices: Sequence[Matrix]) -> tuple[Sequence[Matrix], Polynomial]:
        terms = [block.term(matrix) for block, matrix in zip(draft.blocks, matrices, strict=True)]
        return matrices, draft.remainder([*draft.multiples, *terms])

    if any(bits(block.matrix.rows) > 100 for block in draft.blocks):
        yield start([dyadic(block.values, draft.scale) for block in draft.blocks])
    yield [block.matrix for block in draft.blocks], draft.residual
    for tolerance in (4 * float(draft.error), 1000 * float(draft.error)):
        tables = [simple_rows(block.values, tolerance, 2**40) for block in draft.blocks]
        if None not in tables:
            yield start([over_denominator(table or []) for table in tables])


def _moved(matrix: Matrix, cells: Cells, shares: Polynomial) -> Matrix:
    denominator = reduce(fmpz.lcm, {share.q for share in shares.values()}, matrix.denominator)
    scale, steps = denominator // matrix.denominator, {m: (x * denominator).p for m, x in shares.items()}
    rows = [
        [x * scale + steps.get(monomial, 0) for x, monomial in zip(row, monomials, strict=True)]
        for row, monomials in zip(matrix.rows, cells, strict=True)
    ]
    return Matrix(rows, denominator)
