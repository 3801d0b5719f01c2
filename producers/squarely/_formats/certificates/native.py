"""Certificates in the kernel's own format. Missing hints are added; the statement is never touched."""

import json
import re
from collections.abc import Sequence
from typing import Any, TypeVar

from attrs import evolve
from flint import fmpq_mat, fmpq_poly

from ..._exact.hinting import hint_for, hinted, is_small
from ..._values.errors import Rejected, SquarelyError, at
from ..._values.kernel import (
    AnyClaim,
    Bracket,
    Certificate,
    Conclusion,
    Gram,
    Limits,
    Matrix,
    MatrixMultiple,
    Piece,
    Point,
    Product,
    Pseudoexpectation,
    Statement,
    Step,
    Unprovable,
    blocks,
    counted_steps,
    evaluate,
    read,
)
from ..._values.result import Result, judge, refused

T = TypeVar("T")

LARGEST_UNHINTED_FILE = 6000
"""In bytes. The kernel decides so few moments sooner than the file can be read a second time."""

_LARGE_ORDER = re.compile(rb'"order"\s*:\s*(?:[2-9][0-9]|[0-9]{3})')


def check_native(data: bytes, limits: Limits) -> Result:
    """Hints that are there are tried first. They are replaced if the kernel cannot decide a matrix by them.

    The same search finds the vector that shows a matrix not to be PSD.
    """
    result = _with_hints(data, limits, replace=False) if _lacks_hints(data, limits) else judge(data, limits)
    reason = result.reason or ""
    if reason.endswith("not PSD") or (result.verdict == "over-limit" and "elimination limit" in reason):
        return _with_hints(data, limits, replace=True)
    return result


def _lacks_hints(data: bytes, limits: Limits) -> bool:
    """A guess that costs little beside reading the file."""
    if data.count(b'"moments"') > data.count(b'"hints"'):
        return len(data) > LARGEST_UNHINTED_FILE
    if _LARGE_ORDER.search(data) and data.count(b'"point"') > data.count(b'"matrix_hints"'):
        return True
    if data.count(b'"gram"') <= data.count(b'"hint"') or sum(map(data.count, b",[{")) > limits.reading:
        return False
    large = []

    def visit(tree: dict[str, Any]) -> object:
        if "gram" in tree and "hint" not in tree and isinstance(rows := tree["gram"], list) and rows:
            large.append(not is_small(len(rows), 4 * len(str(rows[-1])) // len(rows), limits))
        return tree.get("rows")

    try:
        json.loads(data, object_hook=visit)
    except (ValueError, RecursionError):
        return False
    return any(large)


def _with_hints(data: bytes, limits: Limits, *, replace: bool) -> Result:
    try:
        certificate = read(data, limits)
        _count(certificate, limits)
    except (SquarelyError, RecursionError):
        return judge(data, limits)
    try:
        improved = _Hinter(certificate.statement, limits, replace).certificate(certificate)
    except SquarelyError as error:
        return refused(error)
    return judge(data if improved == certificate else improved, limits)


def _count(certificate: Certificate, limits: Limits) -> None:
    """Refuse what the kernel refuses before its arithmetic, so that no hint is sought in vain."""
    statement = certificate.statement
    if len(statement.claims) != len(certificate.evidence):
        raise Rejected("the claims and the evidence differ in number")
    counted_steps(certificate, evolve(limits, elimination=10**100))  # Hints are what saves the elimination.
    for claim, pieces in zip(statement.claims, certificate.evidence, strict=True):
        for piece in pieces:
            if not isinstance(piece, Pseudoexpectation) or not isinstance(claim, Unprovable | Bracket):
                continue
            if any(value.q != 1 for value in piece.moments.values()) or claim.degree % 2:
                raise Rejected("a moment is no integer, or the degree is odd")


class _Hinter:
    def __init__(self, statement: Statement, limits: Limits, replace: bool) -> None:
        self.statement, self.limits, self.replace = statement, limits, replace

    def certificate(self, certificate: Certificate) -> Certificate:
        pairs = enumerate(zip(self.statement.claims, certificate.evidence, strict=True))
        return evolve(
            certificate,
            steps=tuple(self.step(index, step) for index, step in enumerate(certificate.steps)),
            evidence=tuple(self.evidence(index, claim, pieces) for index, (claim, pieces) in pairs),
        )

    def block(self, index: int) -> str:
        name = self.statement.matrices[index].name
        return f"matrix row {index} ({name!a:.60})" if name else f"matrix row {index}"

    def sos(self, sos: T) -> T:
        return hinted(evolve(sos, hint=None) if self.replace and isinstance(sos, Gram) else sos, self.limits)

    def step(self, index: int, step: Step) -> Step:
        terms = list(step.terms)
        for position, term in enumerate(terms):
            with at(f"step {index}: term {position}"):
                if isinstance(term, Product):
                    terms[position] = evolve(term, sos=self.sos(term.sos))
                elif isinstance(term, MatrixMultiple):
                    with at(f"the weights of {self.block(term.matrix)}"):
                        terms[position] = evolve(term, weights=self.sos(term.weights))
        return evolve(step, terms=tuple(terms))

    def evidence(self, index: int, claim: AnyClaim, pieces: Sequence[Piece]) -> tuple[Piece, ...]:
        with at(f"claim {index}"):
            curve = iter(self.curve([piece for piece in pieces if isinstance(piece, Point)]))
            return tuple(next(curve) if isinstance(piece, Point) else self.piece(claim, piece) for piece in pieces)

    def curve(self, points: list[Point]) -> list[Point]:
        """Point k holds the hints for the coefficients of t^k in the matrix rows, along x0 + t*x1 + ..."""
        curve = {m: fmpq_poly([x.point.get(m, 0) for x in points]) for m in {m for x in points for m in x.point}}
        hints = [{} if self.replace else dict(x.matrix_hints) for x in points]
        for index, row in enumerate(self.statement.matrices):
            for k in (k for k in range(len(points)) if index not in hints[k]):
                value = fmpq_mat(row.order, row.order)
                for i, j, p in row.entries:
                    value[i, j] = value[j, i] = fmpq_poly(evaluate(p, curve))[k]
                numerators, denominator = value.numer_denom()
                with at(self.block(index)):
                    if hint := hint_for(Matrix(numerators.tolist(), denominator), self.limits):
                        hints[k][index] = hint
        return [evolve(x, matrix_hints=tuple(found.items())) for x, found in zip(points, hints, strict=True)]

    def piece(self, claim: AnyClaim, piece: Piece) -> Piece:
        if isinstance(piece, Conclusion):
            divisor = piece.divisor and (piece.divisor[0], self.curve([piece.divisor[1]])[0])
            return evolve(piece, multiplier=self.sos(piece.multiplier), divisor=divisor)
        if not isinstance(piece, Pseudoexpectation) or not isinstance(claim, Unprovable | Bracket):
            return piece
        hints = {} if self.replace else dict(piece.hints)
        for index, matrix in blocks(piece, self.statement, claim.degree):
            with at(f"the localizing block of row {index - 1}" if index else "the moment block"):
                if index not in hints and (hint := hint_for(matrix, self.limits)):
                    hints[index] = hint
        return evolve(piece, hints=tuple(hints.items()))
