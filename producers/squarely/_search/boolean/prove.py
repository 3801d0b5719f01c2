"""Proof search (`thm:intro` (i), `cor:min-dual`): an inequality holds if its negation is bounded by 0."""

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
    Unprovable,
    affine,
    spell,
)
from ..._values.problem import Problem
from ..._values.result import Result
from ..outcomes import conclude, contradicted, undecided, unprovable
from ..settings import Settings
from .bound import require_degree, spacing
from .optimise import Sides, default_gap, fixed_gap, optimise
from .pseudoexpectation import pseudoexpectation
from .refutation import Refutation
from .relaxation import Relaxation, centre, relax
from .solution import good_solution

FINEST_GAP = fmpq(1, 2**40)


def search_proof(problem: Problem, goal: Row, epsilon: fmpq, settings: Settings, *, rounding: bool = True) -> Result:
    """`verified`; `rejected`, with a counterexample; or `not-found`, with a pseudoexpectation or undecided."""
    if goal.relation == "=" and epsilon:
        raise Malformed("epsilon goes with an inequality, not with an equation")
    p, strict = affine(ONE, goal.polynomial, epsilon), goal.relation == ">"
    require_degree(problem, Objective("min", p), settings.degree)
    state = relax(problem, settings)
    if isinstance(state, Relaxation):
        state = centre(state, settings)
    derivations = state.derivations if isinstance(state, Refutation) else state.space.derivations
    outcomes = [
        from_refutation(state, q, strict)
        if isinstance(state, Refutation)
        else _one_sign(state, q, strict, epsilon, rounding, settings)
        for q in ([p, affine(-ONE, p)] if goal.relation == "=" else [p])
    ]
    if failures := [outcome for outcome in outcomes if isinstance(outcome, Result)]:
        return min(failures, key=lambda failure: failure.verdict != "rejected")
    claim: AnyClaim = Equations([p]) if goal.relation == "=" else Inequality(p, strict)
    proofs = [outcome for outcome in outcomes if isinstance(outcome, Conclusion)]
    return conclude(derivations.system.problem, [(claim, proofs)], derivations.steps, settings.limits)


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
    # The first value that -p could take above 0.
    ceiling = negated.get(0, ZERO) - unit * ((negated.get(0, ZERO) / unit).ceil() - 1)
    for gap in (None, epsilon / 2 or FINEST_GAP * unit):
        found = optimise(relaxation, negated, default_gap if gap is None else fixed_gap(gap), settings)
        if isinstance(found, Refutation):
            return from_refutation(found, p, strict)
        sides = found
        if HOLDS[">" if strict else ">="](ZERO, sides.proof.bound):
            return Conclusion(sides.proof.step(ZERO))
        roundable = rounding and not strict and sides.proof.bound < ceiling
        separated = sides.point is not None and sides.model.value(sides.point) > 0
        if gap is None and not roundable:
            support = good_solution(space, negated, sides.guide, ZERO)
            if support is not None and not HOLDS[">" if strict else ">="](ZERO, value_at(negated, support)):
                return _counterexample(sides, p, support, settings)
        if separated or (roundable and not epsilon) or sides.point is None:
            break
    if roundable:
        return Conclusion(sides.proof.step(sides.proof.bound), rounding=True)
    if separated and sides.point is not None:
        claim = Unprovable(p, settings.degree), [pseudoexpectation(space, sides.point, in_hull=False)]
        return unprovable(conclude(problem, [claim], (), settings.limits), settings.degree, "proof")
    return undecided(problem, settings.degree, "proof", *sides.notes)


def _counterexample(sides: Sides, p: Polynomial, support: int, settings: Settings) -> Result:
    system = sides.model.space.system
    value, point = -value_at(sides.model.objective, support), system.cube.point(support)
    # A counterexample is a solution of the user's rows, and rests on no assumption.
    problem = evolve(system.problem, rows=tuple(row for row in system.problem.rows if not row.assumed))
    result = conclude(problem, [(Solution(p, value), [Point(point)])], (), settings.limits)
    return contradicted(result, problem, point, f"{spell(p)} is {value} at a solution")
