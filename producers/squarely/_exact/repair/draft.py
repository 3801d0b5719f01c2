"""A proof as the things that rounding may change: symmetric matrices, and the multipliers of equations."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from attrs import define, evolve, frozen
from flint import fmpq

from ..._values.kernel import (
    Gram,
    Limits,
    Matrix,
    Monomial,
    Polynomial,
    Product,
    RowMultiple,
    Squares,
    bits,
    collect,
    degree,
)
from ..._values.problem import Problem
from ..._values.terms import ProofTerm, as_gram, largest, residual, support
from ..blocks import Hinted
from ..hints import Floats, floats
from ..linear import RANGE
from ..rounding import rational

LARGEST_SUPPORT = 1000


@frozen
class GramBlock:
    """A Gram matrix beside a product of rows, both exactly and in floating point."""

    rows: tuple[int, ...]
    basis: Sequence[Monomial]
    matrix: Matrix
    values: Floats

    def term(self, matrix: Matrix) -> Product:
        return Product(Gram(matrix, self.basis), self.rows)


@define(slots=False)
class ProofDraft:
    """`fixed` terms are kept as they are: half of each constant of a strict proof, and squares that are too wide."""

    target: Polynomial
    problem: Problem
    limits: Limits
    blocks: list[GramBlock]
    multiples: list[RowMultiple]
    fixed: list[ProofTerm]

    @staticmethod
    def of(
        target: Polynomial, terms: Sequence[ProofTerm], problem: Problem, limits: Limits, *, strict: bool
    ) -> "ProofDraft | None":
        """None if the numbers are outside the range of floating point."""
        draft = ProofDraft(target, problem, limits, [], [term for term in terms if isinstance(term, RowMultiple)], [])
        grams: list[tuple[tuple[int, ...], Gram]] = []
        groups: dict[tuple[int, ...], list[tuple[fmpq, Polynomial]]] = {}
        for term in (term for term in terms if isinstance(term, Product)):
            if not isinstance(term.sos, Squares):
                grams.append((tuple(term.rows), as_gram(term.sos)))
                continue
            squares = term.sos.squares
            if strict and not any(degree(p) for _, p in squares):
                squares = [(weight / 2, p) for weight, p in squares]
                draft.fixed.append(Product(Squares(squares), term.rows))
            groups.setdefault(tuple(term.rows), []).extend(squares)
        for rows, group in groups.items():
            if len(support(Squares(group))) > min(LARGEST_SUPPORT, limits.order):
                draft.fixed.append(Product(Squares(group), rows))
            else:
                grams.append((rows, as_gram(Squares(group))))
        polynomials = [target, *(row.polynomial for row in problem.rows), *(x.multiplier for x in draft.multiples)]
        sizes = [bits(gram.gram.rows) - gram.gram.denominator.bit_length() for _, gram in grams]
        if max([*sizes, *(largest(p).ceil().bit_length() for p in polynomials)]) > RANGE:
            return None
        draft.blocks = [_block(rows, gram) for rows, gram in grams if gram.basis]
        return draft if largest(draft.residual).ceil().bit_length() <= RANGE else None

    @cached_property
    def boolean(self) -> frozenset[str]:
        return frozenset(self.problem.boolean)

    def remainder(self, terms: Sequence[ProofTerm]) -> Polynomial:
        """What is left of the target after the fixed terms and these."""
        return residual(self.target, [*self.fixed, *terms], self.problem)

    @cached_property
    def residual(self) -> Polynomial:
        return self.remainder([*self.multiples, *(block.term(block.matrix) for block in self.blocks)])

    @cached_property
    def spectra(self) -> list[tuple[Floats, Floats]]:
        return [tuple(np.linalg.eigh(block.values)) for block in self.blocks]  # type: ignore[misc]

    @cached_property
    def scale(self) -> float:
        return max((float(np.abs(block.values).max()) for block in self.blocks), default=0.0) or 1.0

    @cached_property
    def error(self) -> fmpq:
        """How inexact the proof is seen to be: by its residual, or by a negative eigenvalue."""
        least = min((float(values[0]) for values, _ in self.spectra), default=0.0)
        return max(largest(self.residual), rational(max(-least, self.scale * 2.0**-50)))

    def finished(self, matrices: Sequence[Hinted], multiples: Sequence[RowMultiple]) -> list[ProofTerm]:
        """The proof with these matrices and multipliers."""
        terms = [*self.fixed, *(evolve(x, multiplier=collect(x.multiplier.items())) for x in multiples)]
        return terms + [
            Product(Gram(q, b.basis, hint), b.rows) for b, (q, hint) in zip(self.blocks, matrices, strict=True)
        ]


def _block(rows: tuple[int, ...], gram: Gram) -> GramBlock:
    matrix, mirrored = gram.gram, [list(column) for column in zip(*gram.gram.rows, strict=True)]
    if mirrored != [list(row) for row in matrix.rows]:
        sums = [[x + y for x, y in zip(*pair, strict=True)] for pair in zip(matrix.rows, mirrored, strict=True)]
        matrix = Matrix(sums, 2 * matrix.denominator)
    values, half = floats(matrix)
    return GramBlock(rows, gram.basis, matrix, np.ldexp(values, 2 * half))
