"""Bounding an objective, with a proof on one side and a pseudoexpectation on the other (Theorem 1.1)."""

import time
from collections.abc import Sequence
from contextlib import suppress

from attrs import evolve, frozen
from flint import fmpq

from ..._exact.residual import residual_squares
from ..._solvers.threads import LARGEST_SERIAL_EIGENPROBLEM, serial_if
from ..._values.cube import Cube, value_at
from ..._values.decimals import at_most, magnitude
from ..._values.errors import malformed
from ..._values.kernel import (
    ONE,
    ZERO,
    Bound,
    Bracket,
    Conclusion,
    Objective,
    Optimum,
    Point,
    Polynomial,
    Product,
    Pseudoexpectation,
    Solution,
    Squares,
    Step,
    Vectors,
    affine,
    collect,
    degree,
)
from ..._values.problem import Problem
from ..._values.progress import stage
from ..._values.result import Result, amended
from ..outcomes import Evidenced, conclude
from ..settings import Settings
from .clock import OutOfTime
from .gaps import Allowed, default_gap, fixed_gap, spacing
from .model.size import finishing_seconds
from .optimise import Sides, optimise
from .pseudoexpectation import point_mass, pseudoexpectation
from .refutation import Refutation, refuted
from .relaxation import centre, relax
from .solution import good_solution
from .unconstrained import factored_sides, has_low_rank

INCOMPLETE = (
    "there is no pseudoexpectation side: the rows are not Min-closed, Max-closed or so after flips, "
    "and the identities at hand are not known to be complete"
)
THIN = "there is no pseudoexpectation side: no exactly feasible point of the relaxation was found"
NO_TIME = "there is no pseudoexpectation side: the time limit left no time to write and check one"
GRACE_SECONDS = 1.0
MOST_REFINED_VARIABLES = 125


@frozen
class _BothSides:
    """About the objective, negated if it is minimised. The last step proves `proved`; each pair ends in its value."""

    problem: Problem
    steps: Sequence[Step]
    proved: fmpq
    witness: tuple[Pseudoexpectation | Vectors, fmpq] | None
    solution: tuple[Polynomial, fmpq] | None
    notes: Sequence[str]

    @property
    def gap(self) -> fmpq | None:
        return None if self.witness is None else self.proved - self.witness[1]

    def within(self, allowed: Allowed) -> bool:
        return self.gap is not None and self.gap <= allowed(self.proved)


def search_bound(problem: Problem, objective: Objective, epsilon: fmpq | None, settings: Settings) -> Result:
    require_degree(problem, objective, settings.degree)
    allowed = default_gap if epsilon is None else fixed_gap(epsilon)
    found = _find(problem, affine(sign_of(objective), objective.polynomial), allowed, settings)
    if isinstance(found, Refutation):
        return refuted(found, settings.limits)
    result = _certified(found, objective, settings)
    if not result or found.within(allowed):
        return result
    if epsilon is None:
        wide = f"the gap is wider than the default of {at_most(allowed(found.proved))}"
        return result if found.gap is None else amended(result, wide)
    reached = "no gap can be certified" if found.gap is None else f"the gap is {at_most(found.gap)}"
    return amended(evolve(result, verdict="not-found"), reason=f"{reached}, but {at_most(epsilon)} was asked for")


def require_degree(problem: Problem, objective: Objective, top: int) -> None:
    p = objective.polynomial
    if degree(p) > top and (needed := degree(collect(p.items(), frozenset(problem.boolean)))) > top:
        cause = f"the polynomial has degree {needed}, so the degree must be at least {needed + needed % 2}"
        raise malformed(problem.source, None, cause)


def sign_of(objective: Objective) -> fmpq:
    return ONE if objective.sense == "max" else -ONE


def _find(problem: Problem, p: Polynomial, allowed: Allowed, settings: Settings) -> _BothSides | Refutation:
    """By a thin factor if that will do, and otherwise by the whole model, which can be refined to any accuracy."""
    found = None
    if has_low_rank(problem, settings) and (thin := factored_sides(problem, p, allowed, settings)):
        proved, witness = _decimal_above(thin.bound, allowed), (thin.vectors, thin.attained)
        found = _BothSides(problem, [thin.step(proved)], proved, witness, (thin.point, thin.value), thin.notes)
        if found.within(allowed) or thin.notes or len(problem.boolean) > MOST_REFINED_VARIABLES:
            return found
    try:
        sides = _sides(problem, p, allowed, settings)
    except OutOfTime as late:
        return found or _on_the_cube(problem, p, f"{late}, so the bound uses no row")
    if isinstance(sides, Refutation):
        return sides
    with serial_if(len(sides.model.blocks[0].basis) <= LARGEST_SERIAL_EIGENPROBLEM):
        return _from_model(sides, p, allowed, settings)


def _decimal_above(bound: fmpq, allowed: Allowed) -> fmpq:
    grid = fmpq(10) ** magnitude(allowed(bound) / 20)
    return (bound / grid).ceil() * grid


def _on_the_cube(problem: Problem, p: Polynomial, note: str) -> _BothSides:
    """A linear term costs its positive part, and a higher one its absolute value (Lemma A.4)."""
    cube = Cube(problem.boolean)
    q = cube.inward(p)
    proved, squares = residual_squares({mask: -value for mask, value in q.items() if mask.bit_count() > 1})
    for bit in filter(q.__contains__, cube.bit.values()):
        squares.append((abs(q[bit]), {0: ONE, bit: -ONE} if q[bit] > 0 else {bit: ONE}))
        proved += max(q[bit], ZERO)
    proved += q.get(0, ZERO)
    terms = [Product(Squares([(weight, cube.outward(root)) for weight, root in squares]))]
    return _BothSides(problem, [Step(affine(-ONE, p, proved), terms)], proved, None, None, [note])


def _sides(problem: Problem, p: Polynomial, allowed: Allowed, settings: Settings) -> Sides | Refutation:
    relaxation = relax(problem, settings)
    if isinstance(relaxation, Refutation):
        return relaxation
    if settings.time_limit:  # The solver leaves time for the certificate.
        kept = min(finishing_seconds(problem, settings.degree), settings.time_limit / 2)
        settings = evolve(settings, time_limit=settings.time_limit - kept)
    space = relaxation.space
    if space.hull is None and (
        _in_plain_body(space.system.problem, settings) or good_solution(space, {}, None, -ONE) is None
    ):
        relaxation = centre(relaxation, settings)
        if isinstance(relaxation, Refutation):
            return relaxation
    return optimise(relaxation, space.system.cube.inward(p), allowed, settings)


def _in_plain_body(problem: Problem, settings: Settings) -> bool:
    """Whether a bracket over S_2d is wanted: of the rows as given, or with the assumed identities."""
    return settings.plain or any(row.assumed for row in problem.rows)


def _from_model(sides: Sides, p: Polynomial, allowed: Allowed, settings: Settings) -> _BothSides:
    model, space, notes = sides.model, sides.model.space, list(sides.notes)
    problem, proved, witness = space.system.problem, _decimal_above(sides.proof.bound, allowed), None
    with stage("deriving the identities"):
        step = sides.proof.step(proved)
    with stage("rounding to a solution"):
        enough = proved - spacing(model.objective)
        support = good_solution(space, model.objective, sides.guide, enough, settings.deadline)
    solution = None if support is None else (space.system.cube.point(support), value_at(model.objective, support))
    if space.hull is None and not (_in_plain_body(problem, settings) and step == 0):
        if (
            support is not None
            and not settings.plain
            and proved - value_at(model.objective, support) <= allowed(proved)
        ):
            witness = point_mass(space, support), value_at(model.objective, support)
        else:
            notes.append(INCOMPLETE)
    elif finishing_seconds(problem, settings.degree) / 2 > GRACE_SECONDS + max(0, settings.deadline - time.monotonic()):
        notes.append(NO_TIME)
    elif not (witness := _witness(sides, p, support, allowed, settings)):
        notes.append(THIN)
    return _BothSides(problem, space.derivations.steps, proved, witness, solution, notes)


def _witness(
    sides: Sides, p: Polynomial, support: int | None, allowed: Allowed, settings: Settings
) -> tuple[Pseudoexpectation, fmpq] | None:
    """The best exactly feasible point at hand. Where S_2d has no interior, one of K_2d or a solution stands in."""
    model, point = sides.model, sides.point
    if point is None and settings.plain:
        with suppress(OutOfTime):
            inner = _sides(model.space.system.problem, p, allowed, evolve(settings, plain=False, solution=None))
            if isinstance(inner, Sides) and inner.point is not None:
                model, point, support = inner.model, inner.point, None
    if support is not None and (point is None or value_at(model.objective, support) > model.value(point)):
        point = model.space.quotient.point(support)
    if point is None:
        return None
    with stage("writing the pseudoexpectation"):
        return pseudoexpectation(model.space, point, in_hull=not settings.plain), model.value(point)


def _certified(found: _BothSides, objective: Objective, settings: Settings) -> Result:
    problem, proved, sign, step = found.problem, found.proved, sign_of(objective), len(found.steps) - 1
    claims: list[Evidenced] = [(Bound(sign * proved), [Conclusion(step)])]
    facts: dict[str, object] = {"gap": found.gap}
    if found.witness:
        y, attained = found.witness
        plain = settings.plain if isinstance(y, Vectors) else y.solutions is None
        body = Bracket("S" if plain else "K", settings.degree, sign * attained, sign * proved)
        claims.append((body, [Conclusion(step), y]))
    if found.solution:
        point, value = found.solution
        if proved - value < spacing(collect(objective.polynomial.items(), frozenset(problem.boolean))):
            claims.append((Optimum(sign * value), [Conclusion(step, rounding=proved != value), Point(point)]))
        else:
            claims.append((Solution(objective.polynomial, sign * value), [Point(point)]))
        facts |= {"solution": [name for name in problem.boolean if (name,) in point], "solution_value": sign * value}
    result = conclude(problem, claims, found.steps, settings.limits)
    return amended(result, *found.notes, **(facts if result else {}))
