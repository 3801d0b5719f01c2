"""A certificate that the kernel accepted, read back from the very bytes, with the kernel's own counts."""

from collections.abc import Iterator, Sequence
from typing import Any

from attrs import frozen

from .._values.kernel import Lemma, Limits, Theorem, count_step, read
from .._values.kernel import grammar as f
from .._values.result import Result, theorems_in


@frozen
class Accepted:
    """`needed` are the steps that some claim rests on, and `rows_used` the rows that they cite."""

    report: dict[str, Any]
    statement: f.Statement
    theorems: Sequence[Theorem]
    evidence: Sequence[Sequence[f.Piece]]
    lemmas: Sequence[Lemma]
    needed: Sequence[int]
    rows_used: Sequence[int]
    size: int

    def claims(self) -> Iterator[tuple[f.AnyClaim, Theorem, Sequence[f.Piece]]]:
        return zip(self.statement.claims, self.theorems, self.evidence, strict=True)

    def listed(self, most: int) -> list[int]:
        """At most so many of the needed steps: the first ones, and the last that conclude a claim."""
        ends = sorted({step for pieces in self.evidence for step in concluding(pieces)})[-max(1, most // 4) :]
        return sorted([*ends, *[step for step in self.needed if step not in ends][: most - len(ends)]])


def accepted_in(result: Result, limits: Limits) -> Accepted | None:
    """None unless the result is verified: nothing else is ever presented."""
    if not result or result.certificate is None:
        return None
    certificate = read(result.certificate, limits)
    lemmas: list[Lemma] = []
    for step in certificate.steps:
        lemmas.append(count_step(step, certificate.statement.rows, lemmas))
    needed = {step for pieces in certificate.evidence for step in concluding(pieces)}
    for index in reversed(range(len(lemmas))):
        if index in needed:
            needed.update(cited_steps(lemmas[index].step))
    return Accepted(
        report=result.report(),
        statement=certificate.statement,
        theorems=theorems_in(result),
        evidence=certificate.evidence,
        lemmas=lemmas,
        needed=sorted(needed),
        rows_used=sorted({row for index in needed for row in cited_rows(lemmas[index].step)}),
        size=len(result.certificate),
    )


def concluding(pieces: Sequence[f.Piece]) -> list[int]:
    return [piece.step for piece in pieces if isinstance(piece, f.Conclusion)]


def cited_steps(step: f.Step) -> Iterator[int]:
    for term in step.terms:
        yield from term.steps if isinstance(term, f.Product) else term.pair if isinstance(term, f.PairMultiple) else ()


def cited_rows(step: f.Step) -> Iterator[int]:
    for term in step.terms:
        yield from term.rows if isinstance(term, f.Product) else [term.row] if isinstance(term, f.RowMultiple) else ()
