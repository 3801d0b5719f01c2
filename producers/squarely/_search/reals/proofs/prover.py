"""The search for one goal: shapes in the order of their cost, and case splits beside them.

Effort is counted in estimated costs and never in measured time, so a run that ends in time always ends alike.
"""

import heapq
import time
from collections.abc import Iterator
from functools import cached_property
from itertools import islice, product
from math import inf

import numpy as np
from attrs import Factory, define, evolve

from ...._values.kernel import Limits
from ...._values.progress import remark, stage
from ..algebra.frame import frame_for, needed_sides, power_of_two
from ..algebra.system import Place, RealSystem, Side, degree_of
from ..gram.plain import plainer
from ..gram.reduction import Separation, Terms, cone_through, exact_terms
from ..gram.zoom import is_zoomable, precise_terms
from ..points.counterexamples import counterexample
from ..points.descent import Survey, survey
from ..points.solutions import Snapper
from ..points.zeros import Zero, exact_zeros, is_near_miss, low_points
from .argument import Argument, Identity, Ratio, Split, by_contradiction, length_of, product_of
from .closing import Relation, settled
from .shapes import ALL, PAIRS, RANGES, SINGLE, STRICT, GoalModel, Shape
from .splits import Division, by_halves, by_order

FIRST_BUDGET, GROWTH = 0.12, 2.0
SIDE_BUDGET = 1.0
"""For the case in which a multiplier is 0."""
DEEPEST = 14
PRECISE_SOLVES = 10


class Disproved(Exception):  # noqa: N818
    """The goal fails at this solution."""

    def __init__(self, place: Place) -> None:
        self.place = place


@define
class Scope:
    """What a search may use, and what it has tried. With no `degree`, any degree may be used."""

    deadline: float
    degree: int | None
    plain: bool
    limits: Limits
    tried: list[Shape] = Factory(list)
    divisions: dict[str, None] = Factory(dict)
    too_large: int | None = None
    too_slow: float | None = None

    def expired(self) -> bool:
        return time.monotonic() > self.deadline

    def affords(self, cost: float) -> bool:
        """Not if one of a solve's twenty steps would be long and end after the deadline, as a step is not cut short."""
        if cost / 20 > max(0.5, self.deadline - time.monotonic()):
            self.too_slow = min(cost, self.too_slow or cost)
            return False
        return True


def budgets(scope: Scope) -> Iterator[float]:
    budget = FIRST_BUDGET
    while not scope.expired():
        yield budget
        budget *= GROWTH


class Prover:
    """`depth` counts the case splits above. Only a goal with none may be proved as a quotient."""

    def __init__(
        self, system: RealSystem, goal: Side, scope: Scope, depth: int = 0, found: Survey | None = None
    ) -> None:
        self.system, self.goal, self.scope, self.depth = system, goal, scope, depth
        self.found = found or survey(system, goal.form, scope.deadline)
        self.seen: set[object] = set()
        self.proofs: dict[Prover, Argument] = {}
        self.children: dict[Division, list[Prover]] = {}
        self.exhausted = False

    def refute(self, found: Survey) -> None:
        if place := counterexample(self.system, self.goal, found, self.scope.deadline):
            raise Disproved(place)

    @cached_property
    def model(self) -> GoalModel:
        sides = needed_sides(self.system)
        frame = frame_for(self.system, sides, self._extent(), plain=self.scope.plain)
        return GoalModel(self.system, self.goal, sides, frame)

    def _extent(self) -> list[tuple[float, float]]:
        """A variable's scale is that of the least minimum, if that is far from 1 and not at infinity."""
        x, count = self.found.minima, len(self.system.names)
        if not len(x) or self.system.is_cone(self.goal.form):
            return [(0.0, 1.0)] * count
        values = self.found.landscape.values(x)[:, 0]
        lowest = np.abs(x[values <= values[0] + 1e-6 * (1 + abs(values[0]))])
        sizes = lowest[lowest.max(axis=1).argmin()]
        return [(0.0, float(power_of_two(size)) if 3 < size < 1e5 else 1.0) for size in sizes]

    @cached_property
    def zeros(self) -> list[Zero]:
        zeros = exact_zeros(self.system, self.goal.form, self.found, self.scope.deadline)
        if zeros:
            degrees = sorted({degree_of(zero.modulus) for zero in zeros})
            remark(f"the claim is tight at {len(zeros)} points or more, in fields of degree {str(degrees)[1:-1]}")
        return [Zero(list(map(zero.value, self.model.frame.coordinates)), zero.modulus) for zero in zeros]

    @cached_property
    def queue(self) -> list[tuple[float, int, Shape, Iterator[Shape]]]:
        model, scope = self.model, self.scope
        top = scope.degree or min(2 * max(model.degrees + model.matrix_degrees) + 14, scope.limits.degree)
        products = [SINGLE] if scope.plain else [SINGLE, RANGES, PAIRS, ALL]
        multipliers = [False] if scope.plain or not degree_of(self.goal.form) else [False, True]
        sparse = [True, False] if len(model.cliques) > 1 and model.frame.ring.nvars() > 4 else [False]
        queue: list[tuple[float, int, Shape, Iterator[Shape]]] = []
        for rank, (multiplier, depth, split) in enumerate(product(multipliers, products, sparse)):
            if not (multiplier and split):
                self._enqueue(queue, rank, model.shapes(depth, multiplier=multiplier, sparse=split, top=top))
        return queue

    def _enqueue(
        self, queue: list[tuple[float, int, Shape, Iterator[Shape]]], rank: int, rest: Iterator[Shape]
    ) -> None:
        """Of two shapes that cost about the same, the one with the plainer proof comes first."""
        if shape := next(rest, None):
            cost = self.model.cost(shape)
            if cost == inf:
                self.scope.too_large = min(shape.degree, self.scope.too_large or shape.degree)
                return
            cost *= PRECISE_SOLVES if shape.precise and not self._thin else 1
            excess = max(0, shape.degree - max(self.model.degrees))
            heapq.heappush(queue, (cost * (1 + shape.multiplier) * 1.15**excess, rank, shape, rest))

    @cached_property
    def unit(self) -> float:
        """Budgets are stretched by this, so that the first one pays for the cheapest shape."""
        return max(1, 1.01 * self.queue[0][0] / FIRST_BUDGET) if self.queue and not self.depth else 1

    def richest(self, budget: float) -> Shape | None:
        """The costliest shape with no multiplier that was tried, within the budget."""
        shapes = [
            shape
            for shape in self.scope.tried
            if not (shape.multiplier or shape.precise) and shape.degree >= self.model.degrees[-1]
        ]
        costs = {shape: self.model.cost(shape) for shape in dict.fromkeys(shapes)}
        return max(
            (shape for shape in costs if costs[shape] <= budget * self.unit), key=costs.__getitem__, default=None
        )

    def advance(self, budget: float) -> Argument | Ratio | None:
        """Try whatever is left that costs no more than the budget. Raises `Disproved`."""
        if self.trivial:
            return self.trivial
        budget *= self.unit
        while self.queue and self.queue[0][0] <= budget and not self.scope.expired():
            _, rank, shape, rest = heapq.heappop(self.queue)
            if not self.scope.affords(self.model.cost(shape)):
                continue
            self._enqueue(self.queue, rank, rest)
            if proof := self.attempt(shape):
                return proof
        self.exhausted = not self.queue
        for division in self._divisions:
            share = budget / (2 * len(division.cases))
            if share < FIRST_BUDGET:
                self.exhausted = False
            elif proof := self._by_cases(division, share):
                return proof
        return None

    @cached_property
    def trivial(self) -> Identity | None:
        """A goal that the linear equations settle, as they do if they contradict one another."""
        return settled(self.system, self.goal)

    def attempt(self, shape: Shape) -> Argument | Ratio | None:
        model = self.model
        strict = STRICT in model.roles(shape) or (shape.multiplier and not self._convex)
        terms = model.terms(shape)
        key = (shape.precise, shape.multiplier, model.frame.unit is not None and shape.degree, *terms)
        key += (tuple(model.strict_products(shape) if strict else ()),)
        key += tuple((shape.degree - degree) // 2 for degree in model.matrix_degrees)
        if key in self.seen:
            return None
        self.seen.add(key)
        self.scope.tried.append(shape)
        with stage(f"searching at degree {shape.degree}"):
            remark(f"trying {shape}")
            found = self._terms(shape, strict=strict)
        proof = self.closed(found) if found else None
        if found is None or proof is None or self.depth or self.scope.expired():
            return proof
        if shape.multiplier and isinstance(proof, Split) and not any(STRICT in block.roles for block, _ in found):
            return proof  # Another multiplier would have other zeros, and need another search for them.
        return min([proof, *filter(None, map(self.closed, plainer(found, model.ideal)))], key=length_of)

    def _terms(self, shape: Shape, *, strict: bool) -> Terms | None:
        """A shape that doubles leave in doubt joins the queue again, for more digits."""
        model, roles, deadline = self.model, self.model.roles(shape), self.scope.deadline
        cone = cone_through(self.zeros, model.blocks(shape, strict=strict), model.ideal, roles)
        if cone is None:
            return None
        if shape.precise:
            digits = max(value.height_bits() for value in model.forms[-1].coeffs())
            return precise_terms(cone, roles, iter(range(PRECISE_SOLVES + digits // 8)), deadline)
        found = exact_terms(cone, roles, deadline)
        if found is None and is_zoomable(cone):
            self._enqueue(self.queue, 0, iter([evolve(shape, precise=True)]))
        return None if isinstance(found, Separation) else found

    @cached_property
    def _thin(self) -> bool:
        """Whether the goal comes very near 0 where no zero is to be found."""
        low = low_points(self.system, self.goal.form, self.found)
        return len(low) > 0 and (not self.zeros or any(is_near_miss(self.found.landscape, x) for x in low[:12]))

    @cached_property
    def _convex(self) -> bool:
        return not self.depth and all(degree_of(p) <= 1 for p in self.system.forms())

    def closed(self, terms: Terms) -> Argument | Ratio | None:
        """What terms that add up to 0 show of the goal."""
        relation, goal = Relation(self.model, terms), self.goal
        last = len(self.model.sides) - 1
        strict = [block for block, _ in terms if STRICT in block.roles]
        weights = [block for block, _ in terms if last in block.cited]
        constant = weights and all(b.cited == (last,) and not any(any(e) for _, e in b.members) for b in weights)
        if constant and (goal.relation != ">" or strict):
            return relation.quotient()[1]
        if strict:
            return by_contradiction(goal, relation.contradiction())
        multiplier, multiple = relation.quotient()
        if self._convex and (witness := self._positive_at(multiplier)):
            return Ratio(multiplier, multiple, witness)
        return self._by_sign(multiplier, multiple)

    def _positive_at(self, multiplier: Identity) -> Place | None:
        snapper, found = Snapper(self.system), self.found
        places = (place for x in found.samples[:12] for place in islice(snapper.near(found.landscape, x), 6))
        return next((place for place in places if multiplier.value(*place) > 0), None)

    def _by_sign(self, multiplier: Identity, multiple: Identity) -> Argument | None:
        """Where the multiplier is positive, it can be cancelled. The rest is a problem of its own, and a thin one."""
        s, goal = multiplier.value, self.goal
        if self.depth > DEEPEST or not s:
            return None
        thin = Prover(self.system.given(Side(-s, ">=")), goal, self.scope, DEEPEST + 1)
        rest = thin.advance(SIDE_BUDGET)
        if rest is None or isinstance(rest, Ratio):
            return None
        strict = product_of(Side(s, ">"), Side(-goal.form, ">"))
        contradiction = Identity(0 * s, [strict, *multiple.summands], multiple.multiples)
        return Split(goal.form, -s, rest, by_contradiction(goal, contradiction))

    @cached_property
    def _divisions(self) -> list[Division]:
        if self.scope.plain or self.depth >= DEEPEST:
            return []
        ordered = None if self.depth else by_order(self.system, self.goal)
        low = self.found.minima[0] if len(self.found.minima) else np.ones(len(self.system.names))
        return [division for division in (ordered, by_halves(self.system, self.goal, list(low))) if division]

    def _by_cases(self, division: Division, budget: float) -> Argument | None:
        """A case is begun only once those before it are proved."""
        self.scope.divisions[division.name] = None
        children = self.children.setdefault(division, [])
        for k, sides in enumerate(division.cases):
            if self.scope.expired():
                return None
            if k == len(children):
                remark(f"splitting by {division.name}: case {k + 1} of {len(division.cases)}")
                children.append(Prover(self.system.given(*sides), self.goal, self.scope, self.depth + 1))
                children[k].refute(children[k].found)
            if children[k] not in self.proofs:
                proof = children[k].advance(budget)
                if proof is None or isinstance(proof, Ratio):
                    self.exhausted &= children[k].exhausted
                    return None
                self.proofs[children[k]] = proof
        return division.joined([self.proofs[child] for child in children])
