"""Bounding an objective, with a proof on one side and a pseudoexpectation on the other (`thm:intro`)."""

from functools import reduce

from attrs import evolve
from flint import fmpq

from ..._solvers.threads import LARGEST_SERIAL_EIGENPROBLEM, serial_if
from ..._values.cube import Poly, scaled, value_at
from ..._values.decimals import at_most, magnitude
from ..._values.errors import Malformed, malformed
from ..._values.kernel import (
    ONE,
    ZERO,
    Bound,
    Bracket,
    Conclusion,
    Objective,
    Optimum,
    Point,
    Pseudoexpectation,
    Solution,
    collect,
    degree,
)
from ..._values.problem import Problem
from ..._values.progress import stage
from ..._values.result import Result, amended
from ..outcomes import Evidenced, conclude
from ..settings import Settings
from .optimise import Allowed, Sides, default_gap, fixed_gap, optimise
from .pseudoexpectation import pseudoexpectation
from .refutation import Refutation, refuted
from .refute import search_refutation
from .relaxation import centre, relax
from .solution import good_solution

INCOMPLETE = (
    "there is no pseudoexpectation side: the rows are not Min-closed, Max-closed or so after flips, "
    "and the identities at hand are not known to be complete"
)
THIN = "there is no pseudoexpectation side: no exactly feasible point of the relaxation was found"


def search_bound(problem: Problem, epsilon: fmpq | None, settings: Settings) -> Result:
    if epsilon == 0:
        raise Malformed("epsilon must be positive")
    if problem.objective is None:
        result = search_refutation(problem, settings)
        if result.verdict == "rejected":
            result = amended(evolve(result, verdict="verified"), reason=None, counterexample=None)
        return amended(result, "the problem has no objective, so only its feasibility was asked")
    require_degree(problem, problem.objective, settings.degree)
    allowed = default_gap if epsilon is None else fixed_gap(epsilon)
    found = _sides(problem, problem.objective, allowed, settings)
    if isinstance(found, Refutation):
        return refuted(found, settings.limits)
    with serial_if(found.model.pencil.blocks[0].order <= LARGEST_SERIAL_EIGENPROBLEM):
        result = _certified(found, problem.objective, allowed, settings)
    if not result:
        return result
    report = result.report()
    proved = fmpq(report.get("bound") or report["conditional_bound"])
    gap = abs(proved - fmpq(report["attained"])) if "attained" in report else None
    result = amended(result, gap=None if gap is None else str(gap))
    if gap is not None and gap <= allowed(proved):
        return result
    if epsilon is None:
        wide = [] if gap is None else [f"the gap is wider than the default of {at_most(allowed(proved))}"]
        return amended(result, *wide)
    reached = "no gap can be certified" if gap is None else f"the gap is {at_most(gap)}"
    return amended(evolve(result, verdict="not-found"), reason=f"{reached}, but {at_most(epsilon)} was asked for")


def require_degree(problem: Problem, objective: Objective, top: int) -> None:
    needed = degree(collect(objective.polynomial.items(), frozenset(problem.boolean)))
    if needed > top:
        cause = f"the polynomial has degree {needed}, so the degree must be at least {needed + needed % 2}"
        raise malformed(problem.source, None, cause)


def sign_of(objective: Objective) -> fmpq:
    return ONE if objective.sense == "max" else -ONE


def spacing(p: Poly) -> fmpq:
    """On the cube, any two values of p differ by a multiple of this."""
    return reduce(fmpq.gcd, (value for mask, value in p.items() if mask), ZERO) or ONE


def _sides(problem: Problem, objective: Objective, allowed: Allowed, settings: Settings) -> Sides | Refutation:
    relaxation = relax(problem, settings)
    if isinstance(relaxation, Refutation):
        return relaxation
    space = relaxation.space
    if space.hull is None and (
        _in_plain_body(space.system.problem, settings) or good_solution(space, {}, None, -ONE) is None
    ):
        relaxation = centre(relaxation, settings)
        if isinstance(relaxation, Refutation):
            return relaxation
    maximised = scaled(space.system.cube.inward(objective.polynomial), sign_of(objective))
    return optimise(relaxation, maximised, allowed, settings)


def _in_plain_body(problem: Problem, settings: Settings) -> bool:
    """Whether a bracket over S_2d is wanted: of the rows as given, or with the assumed identities."""
    return settings.plain or any(row.assumed for row in problem.rows)


def _certified(sides: Sides, objective: Objective, allowed: Allowed, settings: Settings) -> Result:
    model, space, sign = sides.model, sides.model.space, sign_of(objective)
    problem, notes = space.system.problem, list(sides.notes)
    grid = fmpq(10) ** magnitude(allowed(sides.proof.bound) / 20)
    proved = (sides.proof.bound / grid).ceil() * grid
    with stage("deriving the identities"):
        step = sides.proof.step(proved)
    claims: list[Evidenced] = [(Bound(sign * proved), [Conclusion(step)])]
    with stage("rounding to a solution"):
        support = good_solution(space, model.objective, sides.guide, proved - spacing(model.objective))
    if space.hull is None and not (_in_plain_body(problem, settings) and step == 0):
        notes.append(INCOMPLETE)
    elif witness := _witness(sides, objective, support, allowed, settings):
        y, attained = witness
        body = Bracket("S" if y.solutions is None else "K", settings.degree, sign * attained, sign * proved)
        claims.append((body, [Conclusion(step), y]))
    else:
        notes.append(THIN)
    if support is not None:
        value, point = value_at(model.objective, support), Point(space.system.cube.point(support))
        if proved - value < spacing(model.objective):
            claims.append((Optimum(sign * value), [Conclusion(step, rounding=proved != value), point]))
        else:
            claims.append((Solution(objective.polynomial, sign * value), [point]))
    result = conclude(problem, claims, space.derivations.steps, settings.limits)
    if result and support is not None:
        ones = [name for name in problem.boolean if (name,) in point.point]
        result = amended(result, solution=ones, solution_value=str(sign * value))
    return amended(result, *notes)


def _witness(
    sides: Sides, objective: Objective, support: int | None, allowed: Allowed, settings: Settings
) -> tuple[Pseudoexpectation, fmpq] | None:
    """The best exactly feasible point at hand. Where S_2d has no interior, one of K_2d or a solution stands in."""
    model, point = sides.model, sides.point
    if point is None and settings.plain:
        inner = _sides(model.space.system.problem, objective, allowed, evolve(settings, plain=False, solution=None))
        if isinstance(inner, Sides) and inner.point is not None:
            model, point, support = inner.model, inner.point, None
    points = [] if point is None else [point]
    if support is not None:
        points.append(model.space.quotient.point(support))
    if not points:
        return None
    point = max(points, key=model.value)
    with stage("writing the pseudoexpectation"):
        return pseudoexpectation(model.space, point, in_hull=not settings.plain), model.value(point)
