"""A claim with a proof from elsewhere, and its way to a verdict. The claim is never changed on the way."""

import re
from collections.abc import Sequence

from attrs import evolve, frozen
from flint import fmpq

from ..._exact.hinting import hinted
from ..._values.decimals import at_most, decimal, magnitude
from ..._values.errors import Rejected, at
from ..._values.kernel import (
    ONE,
    ZERO,
    Certificate,
    Conclusion,
    Count,
    Equations,
    Inequality,
    Infeasible,
    Limits,
    Polynomial,
    Product,
    Step,
    affine,
    collect,
    times,
    work,
)
from ..._values.problem import Problem, statement_of
from ..._values.result import Result, amended, judge, refused
from ..._values.terms import Sos, enforce_work, largest, residual, sos_polynomial
from .pieces import Proof

_KERNEL_PLACE = re.compile(r"(?:claim 0: )?(?:step ([0-9]+): (?:term ([0-9]+): )?)?")


@frozen
class Candidate:
    """An equation has two proofs, and any other claim one. `degree` holds an equation's proofs to a degree.

    `limit` is the sign and the number on the right of a claim such as `A >= 3`, for stating a weaker one.
    """

    problem: Problem
    claim: Inequality | Infeasible | Equations
    proofs: Sequence[Proof]
    multiplier: Sos | None = None
    degree: int | None = None
    limit: tuple[str, fmpq] | None = None


def decide(candidate: Candidate, *, round: bool, limits: Limits) -> Result:
    """The verdict on the proof as it is, or with `round` on the proof once it is repaired."""
    targets = _targets(candidate, limits)
    errors = _errors(candidate, targets) if round else []
    if round and any(errors) and (result := _repaired(candidate, targets, limits)):
        return result
    result = _judged(candidate, targets, limits)
    if result.verdict != "rejected":
        return result
    errors = errors or _errors(candidate, targets)
    if not any(errors) and "matrix is not" not in (result.reason or ""):
        return result
    if round and not any(errors) and (repaired := _repaired(candidate, targets, limits)):
        return repaired
    size = max(map(largest, errors))
    facts = {"residual": at_most(size)} if size else {}
    reason = f"{result.reason}. " + (f"The residual's coefficients reach {at_most(size)}. " if size else "")
    if not round:
        return amended(result, reason=f"{reason}Numbers are taken exactly: if they are rounded, try --round", **facts)
    return _with_weaker(amended(result, reason=f"{reason}Rounding found no exact proof", **facts), candidate, limits)


def hinted_steps(candidate: Candidate, limits: Limits) -> list[Step]:
    return _steps(candidate, _targets(candidate, limits), limits)


def _targets(candidate: Candidate, limits: Limits) -> list[Polynomial]:
    """What each proof must equal. A refutation must equal its own constant term, if that is not positive."""
    claim, problem, first = candidate.claim, candidate.problem, candidate.proofs[0]
    for proof in candidate.proofs:
        with at(proof.place):
            enforce_work(proof.terms, problem, limits)
    if isinstance(claim, Equations):
        return [claim.equations[0], affine(-ONE, claim.equations[0])]
    if isinstance(claim, Infeasible):
        negated = residual({}, first.terms, problem)
        value = -negated.get((), ZERO)
        strict = any(row.relation == ">" for row in problem.rows)
        rest = largest({m: x for m, x in negated.items() if m})
        if not negated or (strict and (abs(value) <= 10 * rest or value >= 0)):
            return [{}]
        return [{(): value if value < 0 else -ONE}]
    if candidate.multiplier is None:
        return [claim.inequality]
    with at(first.place):
        limits.enforce("work", work(Count(candidate.multiplier, [claim.inequality], 0, 0), limits))
    return [times(sos_polynomial(candidate.multiplier), claim.inequality)]


def _errors(candidate: Candidate, targets: list[Polynomial]) -> list[Polynomial]:
    return [residual(p, proof.terms, candidate.problem) for p, proof in zip(targets, candidate.proofs, strict=True)]


def _steps(candidate: Candidate, targets: list[Polynomial], limits: Limits) -> list[Step]:
    steps = []
    for target, proof in zip(targets, candidate.proofs, strict=True):
        terms = list(proof.terms)
        for index, term in enumerate(terms):
            if isinstance(term, Product):
                with at(proof.places.get(index, proof.place)):
                    terms[index] = evolve(term, sos=hinted(term.sos, limits))
        steps.append(Step(target, terms))
    return steps


def _judged(candidate: Candidate, targets: list[Polynomial], limits: Limits) -> Result:
    try:
        steps = _steps(candidate, targets, limits)
        with at(f"{candidate.proofs[0].place}: the multiplier"):
            pieces = [Conclusion(index, hinted(candidate.multiplier, limits)) for index in range(len(steps))]
    except Rejected as error:
        return refused(error)
    claims, evidence = [candidate.claim], [pieces]
    if candidate.degree is not None:
        claims += [Inequality(target, degree=candidate.degree) for target in targets]
        evidence += [[piece] for piece in pieces]
    result = judge(Certificate(1, statement_of(candidate.problem, claims), steps, evidence), limits)
    return result if result else amended(result, reason=_placed(result.reason or "", candidate.proofs))


def _placed(reason: str, proofs: Sequence[Proof]) -> str:
    """The kernel's reason, with the file's line in the place of the step and term."""
    match = _KERNEL_PLACE.match(reason)
    step, term = match.groups() if match else (None, None)
    proof = proofs[int(step or 0)]
    return f"{proof.places.get(int(term or -1), proof.place)}: {reason[match.end() if match else 0 :]}"


def _is_strict(candidate: Candidate, target: Polynomial) -> bool:
    claim = candidate.claim
    return claim.strict if isinstance(claim, Inequality) else isinstance(claim, Infeasible) and not target


def _repaired(candidate: Candidate, targets: list[Polynomial], limits: Limits) -> Result | None:
    from ..._exact.repair import repair

    proofs = []
    for target, proof in zip(targets, candidate.proofs, strict=True):
        terms = repair(target, proof.terms, candidate.problem, limits, strict=_is_strict(candidate, target))
        proofs.append(proof if terms is None else Proof(terms, proof.place))
    if all(new is old for new, old in zip(proofs, candidate.proofs, strict=True)):
        return None
    result = _judged(evolve(candidate, proofs=proofs), targets, limits)
    return amended(result, "the proof was rounded to an exact one; the claim is as stated") if result else None


def _with_weaker(result: Result, candidate: Candidate, limits: Limits) -> Result:
    """Add to a rejection the first of a few weaker claims that the kernel accepts."""
    from ..._exact.repair import allowances

    claim = candidate.claim
    if not isinstance(claim, Inequality):
        return result
    target, terms = _targets(candidate, limits)[0], candidate.proofs[0].terms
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
        if proved := _repaired(weaker, _targets(weaker, limits), limits):
            reason = f"{result.reason}. Only a weaker bound was certified: state the claim {advice}"
            return amended(result, reason=reason, weaker_by=str(slack), weaker_claim=proved.claim)
    return result
