"""Proving that there is no solution: by propagation (`lem:propagation`), or by an empty relaxation."""

from squarely_kernel import Limits
from squarely_kernel._format import Point, Solution, Unprovable
from squarely_kernel._polynomials import ONE, ZERO
from squarely_kernel._verdict import DEFAULT_LIMITS

from .._identities.enumeration import Enumerator
from .._identities.space import orientations
from .._identities.system import System
from .._problem import Problem
from .._result import Result
from .outcomes import Refutation, conclude, contradicted, refuted, undecided, unprovable
from .settings import Path, Settings, boolean_problem

SEARCH_BUDGET = 300_000


def refute(
    problem: Problem | Path,
    *,
    degree: int = 2,
    method: str = "auto",
    time_limit: float | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Result:
    """Prove that the problem has no 0/1 solution. If it finds one, the verdict is `rejected`."""
    settings = Settings(degree=degree, method=method, time_limit=time_limit, limits=limits)
    return search_refutation(boolean_problem(problem, limits), settings)


def search_refutation(problem: Problem, settings: Settings) -> Result:
    for derivations in orientations(problem):
        root, system = derivations.propagator.root, derivations.system
        if root is None:
            return refuted(Refutation(derivations, derivations.impossible(0), -ONE), settings.limits)
        if system.holds(root):
            return _feasible(system, root, settings.limits)
    order = list(system.cube.bit.values())
    for support in Enumerator(system, SEARCH_BUDGET).solutions(order, lambda _: True):
        return _feasible(system, support, settings.limits)
    return _by_relaxation(problem, settings)


def _feasible(system: System, support: int, limits: Limits) -> Result:
    point = system.cube.point(support)
    result = conclude(system.problem, [(Solution({}, ZERO), [Point(point)])], (), limits)
    return contradicted(result, system.problem, point, "the system has a solution")


def _by_relaxation(problem: Problem, settings: Settings) -> Result:
    """The numeric libraries are loaded only here."""
    from .._exact.pseudoexpectation import pseudoexpectation
    from .._exact.solution import good_solution
    from .optimise import default_gap, optimise
    from .relaxation import Relaxation, centre, relax

    relaxation = relax(problem, settings)
    if isinstance(relaxation, Relaxation):
        relaxation = centre(relaxation, settings)
    if isinstance(relaxation, Refutation):
        return refuted(relaxation, settings.limits)
    sides = optimise(relaxation, {}, default_gap, settings)
    if isinstance(sides, Refutation):
        return refuted(sides, settings.limits)
    space = relaxation.space
    if (support := good_solution(space, {}, sides.guide, -ONE)) is not None:
        return _feasible(space.system, support, settings.limits)
    if sides.point is None:
        return undecided(problem, settings.degree, "refutation")
    claim = Unprovable({(): -ONE}, settings.degree), [pseudoexpectation(space, sides.point, in_hull=False)]
    return unprovable(conclude(space.system.problem, [claim], (), settings.limits), settings.degree, "refutation")
