"""What all searches over the reals share: their scope, and the wording of a point and of a failure."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np
from attrs import evolve
from flint import fmpq

from ..._solvers.threads import serial_if
from ..._values.errors import OverLimit
from ..._values.kernel import Point, Polynomial, Solution, spell_monomial
from ..._values.problem import Problem
from ..._values.result import Result, amended
from ..outcomes import conclude
from ..settings import Settings
from .algebra.system import Place, RealSystem
from .proofs.prover import Scope
from .proofs.shapes import SINGLE

DEFAULT_SECONDS = 60
MOST_SPELLED = 12


@contextmanager
def in_doubles() -> Iterator[None]:
    """On one thread: the matrices are small, and sums that are taken in one order give the same proof in each run."""
    try:
        with serial_if(True), np.errstate(all="ignore"):
            yield
    except OverflowError:
        raise OverLimit(
            "the search begins in doubles, and a number is beyond their range: rescale the problem"
        ) from None


def scope_of(settings: Settings) -> Scope:
    deadline = settings.started + DEFAULT_SECONDS if math.isinf(settings.deadline) else settings.deadline
    return Scope(deadline, None if settings.rising else settings.degree, settings.plain, settings.limits)


def point_fact(system: RealSystem, place: Sequence[fmpq]) -> dict[str, str]:
    return dict(zip(system.names, map(str, place), strict=True))


def spelled(point: dict[str, str]) -> str:
    where = [f"{spell_monomial((name,))} = {value}" for name, value in point.items()]
    if len(where) > MOST_SPELLED:
        where[MOST_SPELLED:] = ["and so on"]
    return ", ".join(where)


def false_at(problem: Problem, system: RealSystem, p: Polynomial, place: Place, cause: str, scope: Scope) -> Result:
    """A checked solution and p's value there, as the answer to a claim that they show to be false."""
    claim = Solution(p, system.form(p)(*place))
    result = conclude(problem, [(claim, [Point(system.point(place))])], [], scope.limits)
    if not result:
        return result
    point = point_fact(system, place)
    return amended(evolve(result, verdict="rejected"), reason=f"false: {cause} at {spelled(point)}", point=point)


def within_degree(result: Result, scope: Scope) -> Result:
    """The multipliers of equations that were combined with one another can pass the degree of the search."""
    if result and scope.degree and (result.proof_degree or 0) > scope.degree:
        reason = f"undecided: the proof that was found has degree {result.proof_degree}. Try that --degree, or none"
        return Result("not-found", {"reason": reason}, notes=result.notes)
    return result


def account(scope: Scope) -> str:
    """What was tried, why the search ended, and what to try next."""
    if not scope.tried and scope.too_large and not scope.expired():
        raise OverLimit(f"the least model, of degree {scope.too_large}, would not fit in memory")
    means = ["products of rows"] * any(shape.products != SINGLE for shape in scope.tried)
    means += ["multipliers"] * any(shape.multiplier for shape in scope.tried)
    means += ["higher precision"] * any(shape.precise for shape in scope.tried)
    means += [f"cases by {name}" for name in scope.divisions]
    top = max((shape.degree for shape in scope.tried), default=0)
    tried = f"Tried degrees up to {top + top % 2}" + (f", with {', '.join(means)}" if means else "")
    if scope.too_slow:
        advice = f"The next model would take about {scope.too_slow:.0f} s: try a longer --time-limit"
    elif scope.expired():
        advice = "The time ran out: try a longer --time-limit"
    elif scope.degree and not top:
        advice = f"The degree is above {scope.degree}: try a higher --degree, or none"
    elif scope.degree:
        advice = "Try a higher --degree, or none" + (", and no --plain" if scope.plain else "")
    elif scope.too_large:
        advice = f"Degree {scope.too_large} would not fit in memory: try rows that bound the variables"
    else:
        advice = "Higher degrees are beyond the solver's precision: try rows that bound the variables"
    return f"{tried}. {advice}" if top else advice
