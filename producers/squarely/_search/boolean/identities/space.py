"""The identity space of a problem at one degree: found by closures, supplied by the user, or none (`--plain`)."""

from collections.abc import Iterator, Sequence

from attrs import frozen

from ...._values.kernel import Polynomial, Step, degree
from ...._values.problem import Problem
from ...._values.progress import stage
from ..clock import Clock
from .classes import Classes
from .derivations import Derivations
from .elimination import Equation
from .hull import Hull, closure_hull, sampled_hull
from .orientation import find_flips
from .propagation import Propagator
from .quotient import Quotient
from .system import System


@frozen
class Supplied:
    """Identities with steps for both signs. Those without are assumed rows of the problem."""

    steps: Sequence[Step] = ()
    proved: Sequence[tuple[Polynomial, tuple[int, int]]] = ()


@frozen
class Space:
    """`hull` is None where the identities are not shown to be complete."""

    derivations: Derivations
    quotient: Quotient
    hull: Hull | None

    @property
    def system(self) -> System:
        return self.derivations.system


def orientations(problem: Problem) -> list[Derivations]:
    """Propagation in the orientation that passes the sign test, or else as given and complemented."""
    flips = find_flips(problem)
    systems = [System(problem, flipped) for flipped in ([(), problem.boolean] if flips is None else [flips])]
    return [Derivations(system, Propagator(system.linear)) for system in systems]


def closure_space(candidates: Sequence[Derivations], top: int, clock: Clock) -> Space:
    """The first orientation that is complete, or else the one with the most identities.

    Equations are eliminated in that one alone: with few identities they can take far longer.
    """
    found = []
    with stage("finding the identities"):
        for derivations in candidates:
            system = derivations.system
            found.append((Classes(derivations.propagator, system.cube.size, top, clock), derivations))
            if hull := closure_hull(system, found[-1][0]):
                return Space(derivations, Quotient(found[-1][0], (), clock), hull)
        classes, derivations = min(found, key=lambda pair: len(pair[0].closures))
        quotient = Quotient(classes, list(_equations(derivations.system)), clock)
    with stage("looking for solutions"):
        hull = sampled_hull(derivations.system, quotient.standard, clock) if quotient.standard else None
        return Space(derivations, quotient, hull)


def equation_space(problem: Problem, top: int, supplied: Supplied | None, clock: Clock | None = None) -> Space:
    """No propagation: the equation rows alone, as in S_2d, or with supplied identities."""
    clock = clock or Clock()
    system = System(problem, () if supplied is None else find_flips(problem) or ())
    derivations = Derivations(system, Propagator(()), supplied.steps if supplied else ())
    equations = list(_equations(system))
    equations += [Equation(system.cube.inward(p), degree(p), pair) for p, pair in (supplied.proved if supplied else ())]
    with stage("eliminating the equations"):
        quotient = Quotient(Classes(derivations.propagator, system.cube.size, top, clock), equations, clock)
    if supplied is None or not quotient.standard:
        return Space(derivations, quotient, None)
    with stage("looking for solutions"):
        propagator, hull = Propagator(system.linear), None
        if propagator.root is not None:
            # On a Min-closed system the closures give the same coordinates (Proposition 5.3), and span them.
            classes = Classes(propagator, system.cube.size, top, clock)
            hull = closure_hull(system, classes) if list(classes.closures) == quotient.standard else None
        return Space(derivations, quotient, hull or sampled_hull(system, quotient.standard, clock))


def _equations(system: System) -> Iterator[Equation]:
    for index, row in enumerate(system.problem.rows):
        if row.relation == "=" and system.rows[index]:
            yield Equation(system.rows[index], degree(row.polynomial), index)
