"""The shapes that an identity may have, and the blocks and the cost of each."""

from collections.abc import Iterator, Sequence
from copy import copy
from itertools import islice
from math import comb, inf, prod

from attrs import frozen

from ...._solvers.memory import available_memory
from ..algebra.frame import Frame
from ..algebra.ideal import Ideal
from ..algebra.system import Form, RealSystem, Side, degree_of, is_homogeneous, variables_of
from ..gram.cone import ConeBlock, Member
from ..gram.operator import dense_work, sparse_work
from .sparsity import Parities, cliques_of

GOAL, STRICT = "goal", "strict"
"""Roles: a term with the goal's negation as a factor, and a constant times strict rows."""

SINGLE, RANGES, PAIRS, ALL = range(4)
"""Products of rows: none; of two linear rows in one variable; of any two; of any number."""

MOST_PRODUCTS = 1500
MOST_STRICT_PRODUCTS = 200

Cited = tuple[int, ...]


@frozen(order=True)
class Shape:
    """With a `multiplier`, the goal is multiplied by unknown terms. If `sparse`, each term keeps to one clique."""

    degree: int
    products: int
    multiplier: bool
    sparse: bool
    precise: bool = False

    def __str__(self) -> str:
        products = ("", "products of bounds", "products of two rows", "products of rows")[self.products]
        means = "a multiplier" * self.multiplier, "cliques of variables" * self.sparse, "more digits" * self.precise
        features = filter(None, [products, *means])
        return ", with ".join(filter(None, [f"degree {self.degree}", " and ".join(features)]))


class GoalModel:
    """A goal and its rows in a frame's coordinates. The last of `sides` is the goal's negation."""

    def __init__(self, system: RealSystem, goal: Side, needed: Sequence[Side], frame: Frame) -> None:
        self.system, self.goal, self.frame = system, goal, frame
        self.curved = [h for h in system.equations if degree_of(h) > 1]
        self.ideal = Ideal(frame.ring, [frame.inward(h) for h in self.curved])
        spare = [side for side in system.inequalities if side.relation == ">" and side not in needed]
        self.sides = [*needed, *spare, Side(-goal.form, ">=" if goal.relation == ">" else ">")]
        self.forms = [frame.inward(side.form) for side in self.sides]
        self.degrees = list(map(degree_of, self.forms))
        self.usable = [k for k in range(len(needed)) if self.degrees[k]]
        self.matrices = [[list(map(frame.inward, row)) for row in matrix] for matrix in system.matrices]
        entries = [[p for row in matrix for p in row] for matrix in self.matrices]
        everything = [*self.forms, *self.ideal.generators, *(p for matrix in entries for p in matrix)]
        self.homogeneous = not self.matrices and all(map(is_homogeneous, everything))
        self.parities = Parities(everything)
        self.held = [variables_of(p) for p in self.forms]
        self.matrix_held = [frozenset().union(*map(variables_of, matrix)) for matrix in entries]
        self.matrix_degrees = [max(map(degree_of, matrix)) for matrix in entries]
        groups = [frozenset(i for i, power in enumerate(e) if power) for e in self.forms[-1].monoms()]
        groups += [*self.held[:-1], *map(variables_of, self.ideal.generators), *self.matrix_held]
        self.cliques = cliques_of(frame.ring.nvars(), groups)

    def inhomogeneous(self) -> "GoalModel":
        """With the monomials of every degree in its bases, as a pseudoexpectation needs."""
        model = copy(self)
        model.homogeneous = False
        return model

    def roles(self, shape: Shape) -> frozenset[str]:
        if not self.degrees[-1] and self.forms[-1] != 0 and self.forms[-1].leading_coefficient() > 0:
            return frozenset([STRICT])
        if self.goal.relation == ">":
            return frozenset([STRICT] if shape.multiplier else [GOAL, STRICT])
        return frozenset([GOAL])

    def shapes(self, products: int, *, multiplier: bool, sparse: bool, top: int) -> Iterator[Shape]:
        """By rising degree. With no multiplier, a form or a goal with no rows needs only its own degree."""
        least = max(self.degrees[-1], 1) + (multiplier and self.goal.relation != ">")
        rigid = self.homogeneous and self.frame.unit is None and self.degrees[-1] > 0
        if not multiplier and (rigid or not (self.usable or self.matrices or self.ideal.members)):
            top = min(top, least + (not rigid))
        return (Shape(degree, products, multiplier, sparse) for degree in range(least, top + 1))

    def _cliques(self, shape: Shape) -> list[tuple[int, ...]]:
        return self.cliques if shape.sparse else [tuple(range(self.frame.ring.nvars()))]

    def _products(self, rows: Sequence[int], room: int, most: int, *, repeated: bool = False) -> Iterator[Cited]:
        """Of at most so many rows and so great a degree, the shortest first."""
        level: list[tuple[Cited, int, int]] = [((), 0, 0)] if room >= 0 else []
        for _ in range(min(most, room + 1) + 1):
            yield from (cited for cited, _, _ in level)
            longer = (
                ((*cited, rows[k]), k + (not repeated), degree + self.degrees[rows[k]])
                for cited, start, degree in level
                for k in range(start, len(rows))
                if degree + self.degrees[rows[k]] <= room
            )
            level = list(islice(longer, 20 * MOST_PRODUCTS))

    def terms(self, shape: Shape) -> list[tuple[Cited, tuple[int, ...], int]]:
        """The rows of each term, the variables of its squares, and their degree."""
        found, last = [], len(self.sides) - 1
        for clique in self._cliques(shape):
            rows = [k for k in self.usable if self.held[k] <= set(clique)]
            for extra in ((), (last,))[: 1 + shape.multiplier]:
                room = shape.degree - sum(self.degrees[k] for k in extra)
                most = {SINGLE: 1, ALL: room}.get(shape.products, 2)
                for cited in islice(self._products(rows, room, most), 20 * MOST_PRODUCTS):
                    left = room - sum(self.degrees[k] for k in cited)
                    ranged = len(cited) < 2 or self._is_range(*cited[:2])
                    if (ranged or shape.products != RANGES) and not (self.homogeneous and left % 2):
                        found.append((cited + extra, clique, left // 2))
        return found

    def _is_range(self, a: int, b: int) -> bool:
        return self.degrees[a] == self.degrees[b] == len(self.held[a] | self.held[b]) == 1

    def _count(self, variables: int, degree: int) -> int:
        """Of the monomials of a basis, with no regard to the equations."""
        return comb(variables + degree - self.homogeneous, degree)

    def cost(self, shape: Shape) -> float:
        """Roughly the seconds of one solve, from sizes alone. Infinite if the model would not fit in memory."""
        terms, cliques = self.terms(shape), self._cliques(shape)
        if len(terms) > MOST_PRODUCTS + 10 * len(cliques):
            return inf
        orders = [self._count(len(clique), half) for _, clique, half in terms]
        for matrix, degree in zip(self.matrices, self.matrix_degrees, strict=True):
            orders.append(len(matrix) * self._count(max(map(len, cliques)), max(0, shape.degree - degree) // 2))
        rows = sum(self._count(len(clique), shape.degree) for clique in cliques)
        if self.ideal.members and rows < 10**5:
            whole, rows = rows, sum(len(self._basis(clique, shape.degree)) for clique in cliques)
            orders = [1 + int(order * (rows / whole) ** 0.5) for order in orders]
        classes = min(2 ** (self.frame.ring.nvars() - len(self.parities.basis) - self.homogeneous), 32)
        classes = max(1, classes if len(cliques) == 1 else 1) ** 0.8
        equations, entries = rows / classes, sum(order * order for order in orders) / classes
        if 40 * equations**2 + 1000 * entries > available_memory() / 2:
            return inf
        split = [order / classes for order in orders] * round(classes)
        work = min(dense_work(equations, entries), sparse_work(equations, split))
        return float(0.02 + 1e-3 * len(orders) + 1e-5 * entries + 2e-9 * work)

    def _basis(self, variables: tuple[int, ...], degree: int) -> list[tuple[int, ...]]:
        degrees = [degree] if self.homogeneous else range(degree + 1)
        return [exponents for k in degrees for exponents in self.ideal.standard(variables, k)]

    def weight(self, cited: Cited) -> Form:
        return prod((self.forms[k] for k in cited), start=self.frame.ring.constant(1))

    def scalar(self, shape: Shape, cited: Cited, *roles: str) -> ConeBlock:
        """A constant times these rows."""
        weight = self.raised(self.weight(cited), shape)
        return ConeBlock([[weight]], [(0, (0,) * self.frame.ring.nvars())], cited, roles=frozenset(roles))

    def raised(self, p: Form, shape: Shape) -> Form:
        """On a simplex, a power of the unit brings p to the identity's degree."""
        return p if self.frame.unit is None else p * self.frame.unit ** (shape.degree - degree_of(p))

    def blocks(self, shape: Shape, *, strict: bool) -> list[ConeBlock]:
        """If `strict`, each product of strict rows is a block too."""
        last = len(self.sides) - 1
        blocks = [] if shape.multiplier else [self.scalar(shape, (last,), GOAL)]
        for cited, clique, half in self.terms(shape):
            weight, roles = [[self.weight(cited)]], frozenset([GOAL] if last in cited else [])
            for members in self._classes([(0, exponents) for exponents in self._basis(clique, half)]):
                blocks.append(ConeBlock(weight, members, cited, roles=roles))
        for k, matrix in enumerate(self.matrices):
            clique = next(clique for clique in self._cliques(shape) if self.matrix_held[k] <= set(clique))
            basis = self._basis(clique, (shape.degree - self.matrix_degrees[k]) // 2)
            for members in self._classes([(at, exponents) for at in range(len(matrix)) for exponents in basis]):
                blocks.append(ConeBlock(matrix, members, matrix=k))
        return blocks + [
            self.scalar(shape, cited, *([STRICT, GOAL] if last in cited else [STRICT]))
            for cited in (self.strict_products(shape) if strict else [])
        ]

    def strict_products(self, shape: Shape) -> Iterator[Cited]:
        last = len(self.sides) - 1
        rows = [k for k in range(last + shape.multiplier) if self.sides[k].relation == ">" and self.degrees[k]]
        products = self._products(
            rows[::-1], shape.degree, 1 if shape.products == SINGLE else shape.degree, repeated=True
        )
        fitting = (
            cited
            for cited in products
            if not self.homogeneous
            or self.frame.unit is not None
            or sum(self.degrees[k] for k in cited) == shape.degree
            if last in cited or STRICT in self.roles(shape)
        )
        return islice(fitting, MOST_STRICT_PRODUCTS)

    def _classes(self, members: list[Member]) -> list[list[Member]]:
        classes: dict[int, list[Member]] = {}
        for member in members:
            classes.setdefault(self.parities.of(member[1]), []).append(member)
        return list(classes.values())
