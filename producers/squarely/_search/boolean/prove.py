"""Proof search (Theorem 1.1 (i), Corollary 5.7): an inequality holds if its negation is bounded by 0."""

from collections.abc import Sequence

from attrs import evolve
from flint import fmpq

from ..._exact.residual import residual_squares
from ..._values.cube import scaled, value_at
from ..._values.errors import Malformed
from ..._values.kernel import (
    HOLDS,
    ONE,
    ZERO,
    AnyClaim,
    Conclusion,
    Equations,
    Inequality,
    Objective,
    Point,
    Polynomial,
    Row,
    Solution,
    Step,
    Unprovable,
    affine,
    degree,
    spell,
)
from ..._values.problem import Problem
from ..._values.result import Result
from ..outcomes import conclude, contradicted, undecided, unprovable
from ..settings import Settings
from .attempts import attempted
from .bound import require_degree
from .citation import from_one_row
from .gaps import default_gap, fixed_gap, spacing
from .optimise import optimise
from .pseudoexpectation import pseudoexpectation
from .refutation import Refutation
from .relaxation import Relaxation, centre, relax
from .solution import good_solution
from .unconstrained import factored_sides, has_low_rank

FINEST_GAP = fmpq(1, 2**40)


def search_proof(problem: Problem, goal: Row, epsilon: fmpq, settings: Settings, *, rounding: bool = True) -> Result:
    """`verified`; `rejected`, with a counterexample; or `not-found`, with a pseudoexpectation or undecided.

    With `plain` the proof is within the degree in the problem's own rows, and so does no rounding.
    """
    if goal.relation == "=" and epsilon:
        raise Malformed("epsilon goes with an inequality, not with an equation")
    claim = evolve(goal, polynomial=affine(ONE, goal.polynomial, epsilon))
    if settings.plain and goal.relation == ">":
        raise Malformed("a strict claim has no degree in the paper's sense: leave out plain, or write >= or <=")
    if settings.plain and (written := degree(claim.polynomial)) > settings.degree:
        raise Malformed(f"the claim has degree {written}, so no proof of it can have degree {settings.degree}")
    top = settings.degree if settings.plain else None
    cited = [from_one_row(problem, q, goal.relation == ">", top) for q in _signs(claim)]
    if len(steps := [step for step in cited if step]) == len(cited):
        return _proved(problem, claim, list(map(Conclusion, range(len(steps)))), steps, settings)
    require_degree(problem, Objective("min", claim.polynomial), settings.degree)
    rounding = rounding and not settings.plain and goal.relation != ">"
    if goal.relation != "=" and (result := _by_thin_factor(problem, claim, rounding, settings)) is not None:
        return result
    return attempted(problem, settings, "proof", lambda x: _by_model(problem, claim, cited, epsilon, rounding, x))


def _signs(claim: Row) -> list[Polynomial]:
    return [claim.polynomial, affine(-ONE, claim.polynomial)] if claim.relation == "=" else [claim.polynomial]


def _proved(
    problem: Problem, claim: Row, proofs: Sequence[Conclusion], steps: Sequence[Step], settings: Settings
) -> Result:
    p, top = claim.polynomial, settings.degree if settings.plain else None
    stated: AnyClaim = Equations([p]) if claim.relation == "=" else Inequality(p, claim.relation == ">", top)
    return conclude(problem, [(stated, proofs)], steps, settings.limits)


def _ceiling(constant: fmpq, unit: fmpq) -> fmpq:
    """The least positive number that differs from the constant by a multiple of the unit."""
    return constant - unit * ((constant / unit).ceil() - 1)


def _by_thin_factor(problem: Problem, claim: Row, rounding: bool, settings: Settings) -> Result | None:
    """None where the method does not apply, or leaves the claim open."""
    p, holds = claim.polynomial, HOLDS[claim.relation]
    thin = factored_sides(problem, affine(-ONE, p), default_gap, settings) if has_low_rank(problem, settings) else None
    if thin is None:
        return None
    if holds(ZERO, thin.bound):
        return _proved(problem, claim, [Conclusion(0)], [thin.step(ZERO)], settings)
    if rounding and thin.bound < _ceiling(thin.p.get((), ZERO), spacing(thin.p)):
        return _proved(problem, claim, [Conclusion(0, rounding=True)], [thin.step(thin.bound)], settings)
    if not holds(ZERO, thin.value):
        return _counterexample(problem, p, thin.point, -thin.value, settings)
    if thin.attained > 0:
        return unprovable(conclude(problem, [(Unprovable(p, 2), [thin.vectors])], (), settings.limits), 2, "proof")
    return undecided(problem, 2, "proof", *thin.notes) if thin.notes else None


def _by_model(
    problem: Problem, claim: Row, cited: Sequence[Step | None], epsilon: fmpq, rounding: bool, settings: Settings
) -> Result:
    state, strict = relax(problem, settings, within_degree=settings.plain), claim.relation == ">"
    if isinstance(state, Relaxation):
        state = centre(state, settings)
    derivations, outcomes = state.derivations if isinstance(state, Refutation) else state.space.derivations, []
    for q, step in zip(_signs(claim), cited, strict=True):
        if step is not None:
            derivations.steps.append(step)
            outcome: Conclusion | Result = Conclusion(len(derivations.steps) - 1)
        elif isinstance(state, Refutation):
            outcome = from_refutation(state, q, strict)
        else:
            outcome = _one_sign(state, q, strict, epsilon, rounding, settings)
        outcomes.append(outcome)
    if failures := [outcome for outcome in outcomes if isinstance(outcome, Result)]:
        return min(failures, key=lambda failure: failure.verdict != "rejected")
    proofs = [outcome for outcome in outcomes if isinstance(outcome, Conclusion)]
    return _proved(derivations.system.problem, claim, proofs, derivations.steps, settings)


def from_refutation(refutation: Refutation, p: Polynomial, strict: bool) -> Conclusion:
    """Where there is no solution, p plus a constant is a sum of squares, and the refutation pays for the constant."""
    derivations = refutation.derivations
    q = derivations.system.cube.inward(p)
    cost, squares = residual_squares(q)
    debt = cost + abs(q.get(0, ZERO)) + strict
    terms = derivations.squares(squares) + derivations.squares([(q.get(0, ZERO) - cost + debt, {0: ONE})])
    terms += derivations.squares([(-debt / refutation.constant, {0: ONE})], steps=(refutation.step,))
    return Conclusion(derivations.add(q, terms))


def _one_sign(
    relaxation: Relaxation, p: Polynomial, strict: bool, epsilon: fmpq, rounding: bool, settings: Settings
) -> Conclusion | Result:
    """The accuracy rises only while the bracket around the greatest value of -p still holds 0."""
    space = relaxation.space
    problem, negated = space.system.problem, scaled(space.system.cube.inward(p), -ONE)
    unit = spacing(negated)
    ceiling = _ceiling(negated.get(0, ZERO), unit)
    for gap in (None, epsilon / 2 or FINEST_GAP * unit):
        found = optimise(relaxation, negated, default_gap if gap is None else fixed_gap(gap), settings)
        if isinstance(found, Refutation):
            return from_refutation(found, p, strict)
        sides = found
        if HOLDS[">" if strict else ">="](ZERO, sides.proof.bound):
            return Conclusion(sides.proof.step(ZERO))
        roundable = rounding and sides.proof.bound < ceiling
        separated = sides.point is not None and sides.model.value(sides.point) > 0
        if gap is None and not roundable:
            support = good_solution(space, negated, sides.guide, ZERO, settings.deadline)
            if support is not None and not HOLDS[">" if strict else ">="](ZERO, value_at(negated, support)):
                point, value = space.system.cube.point(support), -value_at(negated, support)
                return _counterexample(problem, p, point, value, settings)
        if separated or (roundable and not epsilon) or sides.point is None:
            break
    if roundable:
        return Conclusion(sides.proof.step(sides.proof.bound), rounding=True)
    if separated and sides.point is not None:
        claim = Unprovable(p, settings.degree), [pseudoexpectation(space, sides.point, in_hull=False)]
        return unprovable(conclude(problem, [claim], (), settings.limits), settings.degree, "proof")
    return undecided(problem, settings.degree, "proof", *sides.notes)


def _counterexample(problem: Problem, p: Polynomial, point: Polynomial, value: fmpq, settings: Settings) -> Result:
    # A counterexample is a solution of the user's rows, and rests on no assumption.
    problem = evolve(problem, rows=tuple(row for row in problem.rows if not row.assumed))
    result = conclude(problem, [(Solution(p, value), [Point(point)])], (), settings.limits)
    return contradicted(result, problem, point, f"{spell(p)} is {value} at a solution")
