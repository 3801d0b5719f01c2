"""Turning what a search has found into a certificate, and having the kernel judge it."""

from collections.abc import Callable, Sequence

from attrs import evolve

from .._values.kernel import (
    AnyClaim,
    Bound,
    Certificate,
    Limits,
    Optimum,
    Piece,
    Polynomial,
    Root,
    Step,
    Unbounded,
    spell,
    spell_monomial,
)
from .._values.problem import Problem, statement_of
from .._values.result import Result, amended, judge

Evidenced = tuple[AnyClaim, Sequence[Piece]]

MOST_SPELLED_TERMS = 8


def conclude(
    problem: Problem, claims: Sequence[Evidenced], steps: Sequence[Step], limits: Limits, roots: Sequence[Root] = ()
) -> Result:
    """The kernel's verdict on our own certificate. If it rejects that, the fault is ours and not the claim's."""
    objective = any(isinstance(claim, Bound | Optimum | Unbounded) for claim, _ in claims)
    statement = statement_of(problem, [claim for claim, _ in claims], objective=objective)
    result = judge(Certificate(1, statement, steps, [pieces for _, pieces in claims], roots), limits)
    if result.verdict in ("rejected", "malformed"):
        result = Result("error", {"reason": f"the kernel refused the certificate that was found: {result.reason}"})
    return amended(result, *problem.notes)


def difference_named(p: Polynomial, spelled: Callable[[Polynomial], str] = spell) -> str:
    """What to call the polynomial of a claim that is false."""
    return spelled(p) if len(p) <= MOST_SPELLED_TERMS else "the difference of the two sides"


def contradicted(result: Result, problem: Problem, point: Polynomial, cause: str) -> Result:
    """A checked solution, as the answer to a claim that it shows to be false."""
    if not result:
        return result
    ones = [name for name in problem.boolean if (name,) in point]
    listed = ", ".join(spell_monomial((name,)) for name in ones)
    where = f"{listed} = 1 and every other variable = 0" if ones else "every variable = 0"
    return amended(evolve(result, verdict="rejected"), reason=f"false: {cause}, with {where}", counterexample=ones)


def unprovable(result: Result, degree: int, what: str) -> Result:
    """A checked pseudoexpectation, as the answer to a search that it shows to be in vain."""
    if not result:
        return result
    reason = f"no {what} of degree {degree} exists, as a checked pseudoexpectation shows; a higher degree may have one"
    return amended(evolve(result, verdict="not-found"), reason=reason, unprovable_at_degree=degree)


def undecided(problem: Problem, degree: int, what: str, *notes: str) -> Result:
    reason = f"undecided: no {what} was found at degree {degree}, and no evidence against one"
    return Result("not-found", {"reason": reason}, notes=(*problem.notes, *notes))
