"""The least pseudo-value of a polynomial over one relaxation, enclosed until its sign is known, even if it is 0."""

from collections.abc import Iterator, Sequence

from attrs import evolve, frozen
from flint import fmpq

from .._search.boolean.gaps import fixed_gap
from .._search.boolean.identities.space import equation_space
from .._search.boolean.model.blocks import natural_scale
from .._search.boolean.model.size import require_fit, size_of
from .._search.boolean.optimise import Sides, optimise
from .._search.boolean.pseudoexpectation import pseudoexpectation
from .._search.boolean.refutation import Refutation
from .._search.boolean.relaxation import Relaxation, centre, relax, relaxation_of
from .._search.boolean.solution import good_solution
from .._search.settings import Settings
from .._values.cube import scaled
from .._values.kernel import ONE, ZERO, Polynomial, Pseudoexpectation, Step
from .._values.problem import Problem
from .._values.progress import stage
from .effort import TIGHT_GAP, Effort
from .tight import deepest_point, exact_points, exact_step

FIRST_GAP = fmpq(1, 2**20)
MOST_TIGHT_MOMENTS = 5000


@frozen
class Ends:
    """`low` <= the least L(p) <= `high`. `tight` is a step for p >= 0, and `support` a solution.

    With `in_hull` the point must be shown to lie in K. Without complete identities, only a solution can be.
    """

    sides: Sides
    in_hull: bool
    support: int | None
    points: Sequence[Sequence[fmpq]]
    tight: Step | None = None

    @property
    def low(self) -> fmpq:
        return -self.sides.proof.bound if self.tight is None else ZERO

    @property
    def high(self) -> fmpq | None:
        return None if (point := self._point()) is None else -self.sides.model.value(point)

    def steps(self, constant: fmpq) -> list[Step]:
        """The last says p - constant >= 0, for `low`, or for 0 if that is no greater."""
        earlier = self.sides.model.space.derivations.steps
        last = self.tight or earlier.pop(self.sides.proof.step(-constant))
        return [*earlier, last]

    def witness(self) -> Pseudoexpectation:
        """The pseudoexpectation on which p is `high`."""
        space = self.sides.model.space
        y = pseudoexpectation(space, self._point() or (), in_hull=self.in_hull)
        if not self.in_hull or space.hull is not None:
            return y
        ones = space.system.cube.point(self.support or 0)
        return evolve(y, solutions={(): fmpq(y.denominator)}, base=tuple(sorted(name for (name,) in ones)))

    def _point(self) -> Sequence[fmpq] | None:
        space = self.sides.model.space
        points = [] if self.in_hull and space.hull is None else list(self.points)
        if self.support is not None:
            points.append(space.quotient.point(self.support))
        return max(points, key=self.sides.model.value, default=None)


def narrowing(
    problem: Problem, p: Polynomial, settings: Settings, effort: Effort, *, in_hull: bool = False
) -> Iterator[Ends | Refutation]:
    """Ever closer ends, while they hold 0 and are not both 0. A refutation is the last word."""
    relaxation = _relaxed(problem, settings)
    if isinstance(relaxation, Refutation):
        yield relaxation
        return
    space = relaxation.space
    negated = scaled(space.system.cube.inward(p), -ONE)
    scale = natural_scale({mask: value for mask, value in negated.items() if mask})
    small = size_of(problem, settings.degree).moments <= MOST_TIGHT_MOMENTS
    ends: Ends | None = None
    for gap in (FIRST_GAP, TIGHT_GAP):
        sides = optimise(relaxation, negated, fixed_gap(gap * scale), settings)
        if isinstance(sides, Refutation):
            yield sides
            return
        points = [] if sides.point is None else [sides.point]
        if ends is None:
            ends = Ends(sides, in_hull, good_solution(space, negated, sides.guide, -gap * scale), points)
        else:
            ends = evolve(ends, sides=sides, points=[*ends.points, *points])
        yield ends
        if small and not _settled(ends):
            effort.require_time()
            with stage("making a tight optimum exact"):
                ends = _tightened(ends, p, settings)
            yield ends
        if _settled(ends):
            return
        effort.require_time()


def _settled(ends: Ends) -> bool:
    return ends.low > 0 or (ends.high is not None and (ends.high < 0 or ends.high == ends.low))


def _tightened(ends: Ends, p: Polynomial, settings: Settings) -> Ends:
    model = ends.sides.model
    guide = ends.sides.guide or (model.pencil.dimension and deepest_point(model.pencil, settings.deadline))
    for point in exact_points(model.pencil, guide, settings.limits) if guide else ():
        ends = evolve(ends, points=[*ends.points, point])
        if model.value(point) >= 0:
            break
    if ends.low < 0 and not _settled(ends):
        ends = evolve(ends, tight=exact_step(model.space, ends.steps(ends.low)[-1], p, settings.limits))
    return ends


def _relaxed(problem: Problem, settings: Settings) -> Relaxation | Refutation:
    """Propagation refutes in degree 4, which says nothing of S_2: there it must not come first."""
    if settings.plain and settings.degree == 2:
        require_fit(problem, settings.degree, settings.limits)
        relaxation = relaxation_of(equation_space(problem, settings.degree, None))
    else:
        relaxation = relax(problem, settings)
    return relaxation if isinstance(relaxation, Refutation) else centre(relaxation, settings)
