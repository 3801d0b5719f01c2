"""Proving that there is no solution: by propagation (Lemma 5.4), or by an empty relaxation."""

from ..._values.kernel import ONE, ZERO, Limits, Point, Solution, Unprovable
from ..._values.problem import Problem
from ..._values.result import Result
from ..outcomes import conclude, contradicted, undecided, unprovable
from ..settings import Settings
from .attempts import attempted
from .gaps import default_gap
from .identities.enumeration import Enumerator
from .identities.space import orientations
from .identities.system import System
from .refutation import Refutation, refuted

SEARCH_BUDGET = 300_000


def search_refutation(problem: Problem, settings: Settings) -> Result:
    """With `plain`, the refutation must be within the degree, which for propagation is 4."""
    for derivations in orientations(problem):
        root, system = derivations.propagator.root, derivations.system
        if root is None and settings.plain and settings.degree < 4:
            return _by_relaxation(problem, settings)
        if root is None:
            return _refuted(Refutation(derivations, derivations.impossible(0), -ONE), settings)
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


def _refuted(refutation: Refutation, settings: Settings) -> Result:
    return refuted(refutation, settings.limits, settings.degree if settings.plain else None)


def _by_relaxation(problem: Problem, settings: Settings) -> Result:
    return attempted(problem, settings, "refutation", lambda chosen: _at_degree(problem, chosen))


def _at_degree(problem: Problem, settings: Settings) -> Result:
    """The numeric libraries are loaded only here."""
    from .optimise import optimise
    from .pseudoexpectation import pseudoexpectation
    from .relaxation import Relaxation, centre, relax
    from .solution import good_solution

    relaxation = relax(problem, settings, within_degree=settings.plain)
    if isinstance(relaxation, Relaxation):
        relaxation = centre(relaxation, settings)
    if isinstance(relaxation, Refutation):
        return _refuted(relaxation, settings)
    sides = optimise(relaxation, {}, default_gap, settings)
    if isinstance(sides, Refutation):
        return _refuted(sides, settings)
    space = relaxation.space
    if (support := good_solution(space, {}, sides.guide, -ONE, settings.deadline)) is not None:
        return _feasible(space.system, support, settings.limits)
    if sides.point is None:
        return undecided(problem, settings.degree, "refutation")
    claim = Unprovable({(): -ONE}, settings.degree), [pseudoexpectation(space, sides.point, in_hull=False)]
    return unprovable(conclude(space.system.problem, [claim], (), settings.limits), settings.degree, "refutation")
