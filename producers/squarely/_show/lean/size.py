"""How much work Lean's kernel would have with a certificate, counted before any of it is written."""

from bisect import bisect_right
from collections.abc import Iterator
from math import prod

from ..._values.kernel import Polynomial, Sos
from ..._values.kernel import grammar as f
from ..accepted import Accepted
from ..formula import length

MOST_WORK = 400_000
STATED = 100
"""What a term of the statement costs, as Lean works out the type of each of its numbers and signs."""


def work(accepted: Accepted) -> Iterator[int]:
    """In products of terms. A term costs a step for each variable before its own, too."""
    statement, depth = accepted.statement, 4 + len(accepted.names) // 4
    entries = [sum(length(p) + 2 for _, _, p in matrix.entries) for matrix in statement.matrices]
    stated = len(accepted.names) + sum(entries) + sum(length(row.polynomial) for row in statement.rows)
    stated += length(statement.objective.polynomial) if statement.objective else 0

    def squares(sos: Sos, factor: int = 1) -> int:
        sizes = _sizes(sos)
        return sum(size * (size + depth) for size in sizes) + (factor > 1) * factor * sum(size**2 for size in sizes)

    def terms(p: Polynomial) -> int:
        return depth * length(p)

    for claim, _, pieces in accepted.claims():
        yield 0 if isinstance(claim, f.Unprovable) else STATED * stated
        for piece in pieces:
            if isinstance(piece, f.Point) or (isinstance(piece, f.Conclusion) and piece.divisor):
                yield STATED * stated + sum(matrix.order**3 for matrix in statement.matrices)
            if isinstance(piece, f.Conclusion):
                yield terms(accepted.lemmas[piece.step].step.polynomial) + (
                    squares(piece.multiplier) if piece.multiplier else 0
                )
    for lemma in (accepted.lemmas[index] for index in accepted.needed):
        yield STATED + terms(lemma.step.polynomial)
        for term, count in zip(lemma.step.terms, lemma.terms, strict=False):
            factor = prod(map(len, count.factors))
            yield sum(map(terms, count.factors))
            match term:
                case f.Product(sos):
                    yield squares(sos, factor)
                case f.MatrixMultiple(index, _, weights):
                    yield len(_sizes(weights)) * entries[index] * depth + squares(weights, 2)
                case f.RowMultiple(_, p) | f.PairMultiple(_, p) | f.Cases(_, p):
                    yield terms(p) + factor * len(p)


def _sizes(sos: Sos) -> list[int]:
    """The terms of each square. Elimination fills a Gram matrix in only within its envelope."""
    if isinstance(sos, f.Squares):
        return [len(p) for _, p in sos.squares]
    if isinstance(sos, f.Factor):
        return [sum(map(bool, column)) for column in zip(*sos.factor.rows, strict=True)]
    starts = sorted(next((j for j, entry in enumerate(row) if entry), i) for i, row in enumerate(sos.gram.rows))
    return [bisect_right(starts, k) - k for k in range(len(starts))]
