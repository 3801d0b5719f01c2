"""A claim with a proof from elsewhere, and its way to a verdict. The claim is never changed on the way."""

import re
from collections.abc import Sequence
from typing import Any

from attrs import evolve, frozen
from flint import fmpq

from ..._exact.hinting import hinted
from ..._values.decimals import at_most, decimal, magnitude
from ..._values.errors import Rejected, at
from ..._values.kernel import (
    ONE,
    Certificate,
    Conclusion,
    Count,
    Equations,
    Inequality,
    Infeasible,
    Limits,
    MatrixMultiple,
    Point,
    Polynomial,
    Product,
    Root,
    RowMultiple,
    Step,
    collect,
    times,
    work,
)
from ..._values.problem import Problem, statement_of
from ..._values.result import Result, amended, judge, refused
from ..._values.terms import Sos, enforce_work, largest, sos_polynomial
from .pieces import PendingStep
from .writing import leftover, within

_KERNEL_PLACE = re.compile(r"(?:claim 0: )?(?:step ([0-9]+): (?:term ([0-9]+): )?)?")


@frozen
class Candidate:
    """An equation has two proofs, and any other claim one. `degree` holds an equation's proofs to a degree.

    `limit` is the sign and the number on the right of a claim such as `A >= 3`, for stating a weaker one.
    The `lemmas` are the steps before the proofs.
    """

    problem: Problem
    claim: Inequality | Infeasible | Equations
    proofs: Sequence[PendingStep]
    multiplier: Sos | None = None
    degree: int | None = None
    limit: tuple[str, fmpq] | None = None
    lemmas: Sequence[PendingStep] = ()
    roots: Sequence[Root] = ()
    divisor: tuple[int, Point] | None = None


def decide(candidate: Candidate, *, round: bool, limits: Limits) -> Result:
    """The verdict on the proof as it is, or with `round` on the proof once it is repaired."""
    proofs = _aimed(candidate, limits)
    errors = residuals(candidate, limits) if round else []
    if round and any(errors) and (result := _repaired(candidate, proofs, limits)):
        return result
    result = _judged(candidate, proofs, limits)
    if result.verdict != "rejected":
        return result
    errors = errors or residuals(candidate, limits)
    if not any(errors) and "matrix is not" not in (result.reason or ""):
        return result
    if round and not any(errors) and (repaired := _repaired(candidate, proofs, limits)):
        return repaired
    size = max(map(largest, errors))
    facts = {"residual": at_most(size)} if size else {}
    reason = f"{result.reason}. " + (f"The residual's coefficients reach {at_most(size)}. " if size else "")
    if candidate.roots or not all(map(_repairable, filter(_is_sum, proofs))):
        return amended(
            result, reason=f"{reason}Numbers are taken exactly, and a proof of this kind is not rounded", **facts
        )
    if not round:
        return amended(result, reason=f"{reason}Numbers are taken exactly: if they are rounded, try --round", **facts)
    return _with_weaker(amended(result, reason=f"{reason}Rounding found no exact proof", **facts), candidate, limits)


def hinted_steps(candidate: Candidate, limits: Limits) -> list[Step]:
    return [_step(proof, limits) for proof in _aimed(candidate, limits)]


def residuals(candidate: Candidate, limits: Limits) -> list[Polynomial]:
    """What each sum of squares lacks."""
    proofs = _aimed(candidate, limits)
    return [leftover(x, candidate.problem, candidate.roots, proofs, limits) for x in proofs if _is_sum(x)]


def _is_sum(proof: PendingStep) -> bool:
    return all(isinstance(term, Product | RowMultiple) for term in proof.terms)


def _aimed(candidate: Candidate, limits: Limits) -> list[PendingStep]:
    """All the steps, each with its target, once they are seen to be within the limits."""
    proofs, claim = [*candidate.lemmas, *candidate.proofs], candidate.claim
    for proof in filter(_is_sum, proofs):
        with at(proof.place):
            enforce_work(proof.terms, within(proof, candidate.problem, candidate.roots), limits)
    if proofs[-1].target is None and isinstance(claim, Inequality):
        target = claim.inequality
        if candidate.multiplier is not None:
            with at(proofs[-1].place):
                limits.enforce("work", work(Count(candidate.multiplier, [target], 0, 0), limits))
            target = times(sos_polynomial(candidate.multiplier), target)
        proofs[-1] = evolve(proofs[-1], target=target)
    return proofs


def _step(proof: PendingStep, limits: Limits) -> Step:
    terms = list(proof.terms)
    for index, term in enumerate(terms):
        with at(proof.places.get(index, proof.place)):
            if isinstance(term, Product):
                terms[index] = evolve(term, sos=hinted(term.sos, limits))
            elif isinstance(term, MatrixMultiple):
                terms[index] = evolve(term, weights=hinted(term.weights, limits))
    given: Any = [(row.polynomial, row.relation) for row in proof.given]
    return Step(proof.target or {}, terms, given=given, symmetry=[list(g.items()) for g in proof.symmetry])


def _judged(candidate: Candidate, proofs: list[PendingStep], limits: Limits) -> Result:
    first = len(candidate.lemmas)
    try:
        steps = [_step(proof, limits) for proof in proofs]
        with at(f"{proofs[first].place}: the multiplier"):
            multiplier = hinted(candidate.multiplier, limits)
    except Rejected as error:
        return refused(error)
    pieces = [Conclusion(index, multiplier, divisor=candidate.divisor) for index in range(first, len(steps))]
    claims, evidence = [candidate.claim], [pieces]
    if candidate.degree is not None:
        claims += [Inequality(step.polynomial, degree=candidate.degree) for step in steps[first:]]
        evidence += [[piece] for piece in pieces]
    result = judge(Certificate(1, statement_of(candidate.problem, claims), steps, evidence, candidate.roots), limits)
    return result if result else amended(result, reason=_placed(result.reason or "", proofs, first))


def _placed(reason: str, proofs: Sequence[PendingStep], first: int) -> str:
    """The kernel's reason, with the file's line in the place of the step and term."""
    match = _KERNEL_PLACE.match(reason)
    step, term = match.groups() if match else (None, None)
    proof = proofs[int(step or first)]
    return f"{proof.places.get(int(term or -1), proof.place)}: {reason[match.end() if match else 0 :]}"


def _repairable(proof: PendingStep) -> bool:
    return _is_sum(proof) and not proof.symmetry and not any(getattr(term, "steps", ()) for term in proof.terms)


def _repaired(candidate: Candidate, proofs: list[PendingStep], limits: Limits) -> Result | None:
    from ..._exact.repair import repair

    claim, repaired = candidate.claim, list(proofs)
    for index, proof in enumerate(proofs):
        if _repairable(proof) and not candidate.roots:
            refutation = not proof.target and (bool(proof.given) or isinstance(claim, Infeasible))
            strict = refutation or (isinstance(claim, Inequality) and claim.strict and index >= len(candidate.lemmas))
            terms = repair(proof.target or {}, proof.terms, within(proof, candidate.problem, ()), limits, strict=strict)
            repaired[index] = proof if terms is None else evolve(proof, terms=terms, places={})
    if all(new is old for new, old in zip(repaired, proofs, strict=True)):
        return None
    result = _judged(candidate, repaired, limits)
    return amended(result, "the proof was rounded to an exact one; the claim is as stated") if result else None


def _with_weaker(result: Result, candidate: Candidate, limits: Limits) -> Result:
    """Add to a rejection the first of a few weaker claims that the kernel accepts."""
    from ..._exact.repair import allowances

    claim = candidate.claim
    if not isinstance(claim, Inequality) or candidate.lemmas:
        return result
    target, terms = _aimed(candidate, limits)[0].target or {}, candidate.proofs[0].terms
    candidate = evolve(candidate, proofs=[evolve(candidate.proofs[0], target=None)])
    for allowance in allowances(target, terms, candidate.problem, limits):
        places = max(0, 1 - magnitude(allowance))
        slack = fmpq((allowance * 10**places).ceil(), 10**places)
        advice = f"with {at_most(slack)} added to its larger side"
        if candidate.limit:
            sign, value = candidate.limit
            side = ONE if sign.startswith("<") else -ONE
            bound = side * fmpq(((side * value + slack) * 10**places).ceil(), 10**places)
            slack, advice = abs(bound - value), f"with {sign} {decimal(bound, up=side > 0, places=places)} in its place"
        weaker = evolve(candidate, claim=evolve(claim, inequality=collect([*claim.inequality.items(), ((), slack)])))
        if proved := _repaired(weaker, _aimed(weaker, limits), limits):
            reason = f"{result.reason}. Only a weaker bound was certified: state the claim {advice}"
            return amended(result, reason=reason, weaker_by=str(slack), weaker_claim=proved.claim)
    return result
