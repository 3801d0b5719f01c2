"""A certificate that the kernel accepted, read back from the very bytes, with the kernel's own counts."""

from collections.abc import Iterator, Sequence
from typing import Any

from attrs import frozen

from .._values.citations import cited_rows, concluding, needed_steps
from .._values.kernel import Lemma, Limits, Theorem, counted_steps, read
from .._values.kernel import grammar as f
from .._values.result import Result, theorems_in


@frozen
class Accepted:
    """`needed` are the steps that some claim rests on. They cite the statement's `rows_used` and `matrices_used`."""

    report: dict[str, Any]
    certificate: f.Certificate
    theorems: Sequence[Theorem]
    lemmas: Sequence[Lemma]
    needed: Sequence[int]
    rows_used: Sequence[int]
    matrices_used: Sequence[int]
    size: int

    @property
    def statement(self) -> f.Statement:
        return self.certificate.statement

    @property
    def names(self) -> list[str]:
        """The Boolean variables, the real ones, and the roots."""
        return [*self.statement.boolean, *self.statement.real, *(root.root for root in self.certificate.roots)]

    @property
    def meaning(self) -> str:
        """The claim in a reader's own words, as a Flagmatic file has it, if they are not the kernel's."""
        claim: str = self.report["claim"]
        return "" if self.theorems[0].sentence in claim else claim

    def claims(self) -> Iterator[tuple[f.AnyClaim, Theorem, Sequence[f.Piece]]]:
        return zip(self.statement.claims, self.theorems, self.certificate.evidence, strict=True)

    def listed(self, most: int) -> list[int]:
        """At most so many of the needed steps: the first ones, and the last that conclude a claim."""
        if len(self.needed) <= most:
            return list(self.needed)
        ends = sorted({step for pieces in self.certificate.evidence for step in concluding(pieces)})[-(most // 4) :]
        return sorted([*ends, *[step for step in self.needed if step not in ends][: most - len(ends)]])


def accepted_in(result: Result, limits: Limits) -> Accepted | None:
    """None unless the result is verified: nothing else is ever presented."""
    if not result or result.certificate is None:
        return None
    return _resolved(
        result.report(), read(result.certificate, limits), theorems_in(result), len(result.certificate), limits
    )


def with_proof(accepted: Accepted, certificate: f.Certificate, limits: Limits) -> Accepted:
    """The same statement, with the steps and evidence of `certificate`."""
    return _resolved(accepted.report, certificate, accepted.theorems, accepted.size, limits)


def _resolved(
    report: dict[str, Any], certificate: f.Certificate, theorems: Sequence[Theorem], size: int, limits: Limits
) -> Accepted:
    needed = needed_steps(certificate.steps, (step for pieces in certificate.evidence for step in concluding(pieces)))
    steps, rows = [certificate.steps[index] for index in needed], len(certificate.statement.rows)
    return Accepted(
        report=report,
        certificate=certificate,
        theorems=theorems,
        lemmas=counted_steps(certificate, limits),
        needed=needed,
        rows_used=sorted({row for step in steps for row in cited_rows(step) if row < rows}),
        matrices_used=sorted({t.matrix for step in steps for t in step.terms if isinstance(t, f.MatrixMultiple)}),
        size=size,
    )
