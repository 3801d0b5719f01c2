"""Spans for singular hints. Without one the kernel takes ranks modulo primes, but Lean would have to eliminate."""

from typing import Any

import attrs
from attrs import evolve
from flint import fmpq_mat

from ..._values.kernel import Certificate, Gram, Hint, Matrix, Pseudoexpectation, blocks

QUICK_ORDER = 30


def with_spans(certificate: Certificate) -> Certificate:
    """The same statement with evidence that is quicker in Lean, or the very certificate if none needs that."""
    evidence = []
    for claim, pieces in zip(certificate.statement.claims, certificate.evidence, strict=True):
        evidence.append(tuple(_piece(piece, certificate, getattr(claim, "degree", 0)) for piece in pieces))
    changed = evolve(certificate, steps=_grams(certificate.steps), evidence=tuple(evidence))
    return certificate if changed == certificate else changed


def _piece(piece: Any, certificate: Certificate, top: int) -> Any:
    if not isinstance(piece, Pseudoexpectation):
        return _grams(piece)
    hints = dict(piece.hints)
    if all(hint.span for hint in hints.values()):
        return piece
    for index, block in blocks(piece, certificate.statement, top):
        if index in hints:
            hints[index] = _spanned(hints[index], block)
    return piece if hints == dict(piece.hints) else evolve(piece, hints=tuple(hints.items()))


def _grams(value: Any) -> Any:
    """A part of a certificate, with a span in each Gram form that wants one."""
    if isinstance(value, Gram):
        return evolve(value, hint=value.hint and _spanned(value.hint, value.gram))
    if isinstance(value, tuple):
        return tuple(map(_grams, value))
    if isinstance(value, Matrix) or not attrs.has(type(value)):
        return value
    return evolve(value, **{name: _grams(member) for name, member in attrs.asdict(value, recurse=False).items()})


def _spanned(hint: Hint, q: Matrix) -> Hint:
    """T = (the pivot columns)·P⁻¹ for the pivot block P. A hint whose block is singular is left as it is."""
    order, pivots = len(q.rows), hint.pivots
    if hint.span or order <= QUICK_ORDER or len(pivots) in (0, order):
        return hint
    block = fmpq_mat([[q.rows[i][j] for j in pivots] for i in pivots])
    try:
        numerators, denominator = block.solve(fmpq_mat([q.rows[i] for i in pivots])).numer_denom()
    except ZeroDivisionError:
        return hint
    return evolve(hint, span=Matrix(numerators.transpose().tolist(), denominator))
