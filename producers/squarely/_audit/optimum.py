"""Ever narrower brackets around the best value of the objective, until the printed digits are decided."""

from collections.abc import Iterator

from .._formats.sos.claims import StatedClaim
from .._search.choice import is_boolean, search_bound
from .._values.errors import Malformed, NotFound
from .._values.kernel import ONE, ZERO, Objective, collect, degree
from .._values.problem import Problem
from .._values.result import Result, figure_in
from .effort import Effort, even, rising_degrees


def optimum_evidence(problem: Problem, claim: StatedClaim, effort: Effort) -> Iterator[Result]:
    if problem.objective is None:
        raise Malformed("the problem has no objective, so it has no optimum")
    yield from (_on_the_cube if is_boolean(problem) else _over_the_reals)(problem, problem.objective, claim, effort)


def _on_the_cube(problem: Problem, objective: Objective, _: StatedClaim, effort: Effort) -> Iterator[Result]:
    """The bound comes down as the degree rises, and rounding it proves a solution optimal."""
    least = even(degree(collect(objective.polynomial.items(), frozenset(problem.boolean))))
    degrees = rising_degrees(problem, least, effort.max_degree)
    for top in degrees:
        yield search_bound(problem, None, effort.settings(top))
    effort.require_time()
    raise NotFound(f"no better solution was found, and no better bound up to degree {degrees[-1]}")


def _over_the_reals(problem: Problem, _: Objective, claim: StatedClaim, effort: Effort) -> Iterator[Result]:
    """A value near an end of the printed digits' interval needs a gap below its distance from that end."""
    settings = effort.rising()
    yield (result := search_bound(problem, None, settings))
    scale = claim.unit or max(ONE, abs(claim.value or ZERO)) / 10**6
    for gap in (scale / 10, scale / 10**3, scale / 10**6, scale / 10**12):
        if (reached := figure_in(result, "gap")) is None or reached > gap:
            effort.require_time()
            yield (result := search_bound(problem, gap, settings))
            if not result:
                break
    effort.require_time()
    raise NotFound(result.reason or "no narrower bracket could be certified")
