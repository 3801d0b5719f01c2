"""Symmetric steps written out: each term is replaced by the mean of its images under the group."""

from collections import Counter
from collections.abc import Hashable, Mapping
from typing import Any, TypeVar

import attrs
from attrs import evolve
from flint import fmpq

from .._values.citations import cited_steps, needed_steps, renumbered
from .._values.errors import NotFound, OverLimit
from .._values.kernel import Monomial, Polynomial, affine
from .._values.kernel import grammar as f
from .._values.terms import as_gram
from .ldl import weighted_squares

Image = Mapping[str, str]
Form = TypeVar("Form", bound=f.Gram | f.Factor)


def averaged(certificate: f.Certificate, most: int) -> f.Certificate:
    """For a certificate that the kernel accepts, one with no symmetry. It may form `most` terms."""
    if not any(step.symmetry for step in certificate.steps):
        return certificate
    steps, numbers = WrittenOut(certificate.statement, most), list[int]()
    for step in certificate.steps:
        step = evolve(step, terms=[renumbered(term, numbers.__getitem__) for term in step.terms])
        numbers.append(steps.add(steps.averaged(step) if step.symmetry else step))

    def moved(piece: f.Piece) -> f.Piece:
        if not isinstance(piece, f.Conclusion):
            return piece
        divisor = piece.divisor and (numbers[piece.divisor[0]], piece.divisor[1])
        return evolve(piece, step=numbers[piece.step], divisor=divisor)

    return evolve(certificate, steps=steps.steps, evidence=[list(map(moved, x)) for x in certificate.evidence])


class WrittenOut:
    """The steps so far, each once. The image of a term that cites a step cites that step's image."""

    def __init__(self, statement: f.Statement, most: int) -> None:
        self.statement, self.spent, self.most = statement, 0, most
        self.rows = {_key([row.polynomial, row.relation]): i for i, row in enumerate(statement.rows)}
        self.matrices = {_matrix_key(matrix, {}): i for i, matrix in enumerate(statement.matrices)}
        self.steps: list[f.Step] = []
        self.numbers: dict[Hashable, int] = {}

    def add(self, step: f.Step) -> int:
        number = self.numbers.setdefault(_key(step), len(self.steps))
        if number == len(self.steps):
            self.steps.append(step)
        return number

    def averaged(self, step: f.Step) -> f.Step:
        images, terms = [dict(pairs) for pairs in step.symmetry], list[f.Term]()
        if any(_moved(p, image) != p for p, _ in step.given for image in images):
            raise NotFound("a symmetry moves the row of a case")
        for term in step.terms:
            if isinstance(term, f.Product) and not isinstance(term.sos, f.Squares):
                self.spend(len(term.sos.basis) ** 2)
                term = evolve(term, sos=f.Squares(list(weighted_squares(term.sos))))
            orbit, seen = [term], {_key(term)}
            for member in orbit:
                for other in (self.image_with_steps(member, image) for image in images):
                    if (key := _key(other)) not in seen:
                        seen.add(key)
                        orbit.append(other)
            terms += [_scaled(member, fmpq(1, len(orbit))) for member in orbit]
        return f.Step(step.polynomial, terms, given=step.given)

    def spend(self, coefficients: int) -> None:
        self.spent += coefficients
        if self.spent > self.most:
            raise OverLimit(f"written out over its symmetry group, the proof takes more than {self.most:,} terms")

    def image_with_steps(self, term: f.Term, image: Image) -> f.Term:
        copies: dict[int, int] = {}
        for index in needed_steps(self.steps, cited_steps(f.Step({}, [term]))):
            step = self.steps[index]
            terms = [renumbered(self.image(member, image), copies.__getitem__) for member in step.terms]
            given = [(_moved(p, image), relation) for p, relation in step.given]
            copies[index] = self.add(f.Step(_moved(step.polynomial, image), terms, given=given))
        return renumbered(self.image(term, image), copies.__getitem__)

    def image(self, term: f.Term, image: Image) -> f.Term:
        def row(index: int) -> int:
            rows = self.statement.rows
            if index >= len(rows):
                return index
            if (key := _key([_moved(rows[index].polynomial, image), rows[index].relation])) not in self.rows:
                raise NotFound("a symmetry moves the row of a case")
            return self.rows[key]

        def moved(p: Polynomial) -> Polynomial:
            self.spend(len(p) + 1)
            return _moved(p, image)

        def form(sos: Form) -> Form:
            self.spend(len(sos.basis) ** 2)
            return evolve(sos, basis=[_renamed(monomial, image) for monomial in sos.basis])

        match term:
            case f.Product(sos, rows, steps):
                squares = (
                    f.Squares([(w, moved(p)) for w, p in sos.squares]) if isinstance(sos, f.Squares) else form(sos)
                )
                return f.Product(squares, sorted(map(row, rows)), steps)
            case f.RowMultiple(index, multiplier):
                return f.RowMultiple(row(index), moved(multiplier))
            case f.PairMultiple(pair, multiplier):
                return f.PairMultiple(pair, moved(multiplier))
            case f.Cases(pair, value):
                return f.Cases(pair, moved(value))
            case f.MatrixMultiple(index, positions, weights):
                matrix = self.matrices[_matrix_key(self.statement.matrices[index], image)]
                return f.MatrixMultiple(matrix, positions, form(weights))


def _scaled(term: f.Term, share: fmpq) -> f.Term:
    """For a share 1/n. The sums of squares are `Squares`."""
    match term:
        case f.Product(f.Squares(squares)):
            return evolve(term, sos=f.Squares([(share * weight, p) for weight, p in squares]))
        case f.RowMultiple(_, multiplier) | f.PairMultiple(_, multiplier):
            return evolve(term, multiplier=affine(share, multiplier))
        case f.MatrixMultiple(weights=weights):
            gram = as_gram(weights).gram
            return evolve(term, weights=f.Gram(f.Matrix(gram.rows, gram.denominator * share.q), weights.basis))
    raise NotFound("a step has both a symmetry and cases")


def _renamed(monomial: Monomial, image: Image) -> Monomial:
    return tuple(sorted(image.get(name, name) for name in monomial))


def _moved(p: Polynomial, image: Image) -> Polynomial:
    return {_renamed(monomial, image): value for monomial, value in p.items()}


def _matrix_key(matrix: f.MatrixRow, image: Image) -> Hashable:
    return matrix.order, frozenset((frozenset((i, j)), _key(_moved(p, image))) for i, j, p in matrix.entries if p)


def _key(value: Any) -> Hashable:
    """A value that can be hashed. It does not depend on the order of terms or of squares, nor on a square's sign."""
    if isinstance(value, f.Squares):
        signed = ((w, affine(fmpq(-1), p) if p and p[min(p)] < 0 else p) for w, p in value.squares)
        return frozenset(Counter(map(_key, signed)).items())
    if attrs.has(type(value)):
        return type(value).__name__, _key(attrs.astuple(value, recurse=False))
    if isinstance(value, dict):
        return frozenset((monomial, str(x)) for monomial, x in value.items())
    return tuple(map(_key, value)) if isinstance(value, list | tuple) else str(value)
