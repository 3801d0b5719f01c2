"""Proving that there is no solution: by propagation (`lem:propagation`), or by an empty relaxation."""

from ..._values.kernel import ONE, ZERO, Limits, Point, Solution, Unprovable
from ..._values.problem import Problem
from ..._values.result import Result
from ..outcomes import conclude, contradicted, undecided, unprovable
from ..settings import Settings
from .identities.enumeration import Enumerator
from .identities.space import orientations
from .identities.system import System
from .refutation import Refutation, refuted

SEARCH_BUDGET = 300_000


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
    from .optimise import default_gap, optimise
    from .pseudoexpectation import pseudoexpectation
    from .relaxation import Relaxation, centre, relax
    from .solution import good_solution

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
