"""The statement of a flag-algebra bound, from the problem alone. This file is trusted: the kernel cannot check it.

The variables are the densities of the admissible graphs of order N. Along any convergent sequence of ever larger
admissible graphs their limits are nonnegative, have the sum 1, and make each type's matrix of pair densities PSD
(Razborov, "Flag algebras", 2007). So a bound on all solutions of these rows is a bound on the limit density.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import combinations, compress, permutations
from math import comb, factorial, perm
from operator import itemgetter
from typing import Literal

from attrs import frozen
from flint import fmpq

from ..._values.errors import Malformed
from ..._values.kernel import ONE, ZERO, Bound, Limits, MatrixRow, Objective, Polynomial, Row, Statement, Variable

Vertices = tuple[int, ...]
Bits = tuple[int, ...]  # A graph: a 0 or 1 for each of its kind's `slots`.

DIGITS = "123456789abcdefghijklmnopqrstuvwxyz"
_CHOICE, _TRIAL = 8, 200  # In units of the work limit: to place two flags in a graph, and to try an edge.


@frozen(cache_hash=True)
class GraphKind:
    arity: int
    oriented: bool

    @cache  # noqa: B019
    def slots(self, order: int) -> dict[Vertices, int]:
        """The possible edges and their places, in colexicographic order: so a further vertex appends to a graph."""
        sets = sorted(combinations(range(order), self.arity), key=lambda edge: edge[::-1])
        edges = [arc for edge in sets for arc in ((edge, edge[::-1]) if self.oriented else (edge,))]
        return {edge: place for place, edge in enumerate(edges)}

    @lru_cache(2**17)  # noqa: B019
    def induced(self, vertices: Vertices) -> Callable[[Bits], Bits]:
        """The map from a graph to the one that it induces on `vertices`, which are renumbered in this order."""
        slots = self.slots(max(vertices, default=0) + 1)
        edges = ([vertices[v] for v in edge] for edge in self.slots(len(vertices)))
        places = [slots[tuple(edge if self.oriented else sorted(edge))] for edge in edges]
        return itemgetter(*places) if len(places) > 1 else lambda graph: tuple(graph[place] for place in places)

    def degrees(self, graph: Bits, order: int) -> list[int]:
        ends = [v for edge in compress(self.slots(order), graph) for v in edge]
        return [ends.count(v) for v in range(order)]

    def best_order(self, graph: Bits, order: int, labelled: int = 0) -> Vertices:
        """The labelled vertices, then each time one of greatest degree that makes the graph so far greatest."""
        degrees, starts = self.degrees(graph, order), [tuple(range(labelled))]
        for degree in sorted(degrees[labelled:], reverse=True):
            longer = [(*start, v) for start in starts for v in range(order) if degrees[v] == degree and v not in start]
            graphs = [self.induced(start)(graph) for start in longer]
            best = max(graphs)
            starts = [start for start, other in zip(longer, graphs, strict=True) if other == best]
        return starts[0]

    @lru_cache(2**17)  # noqa: B019
    def canonical(self, graph: Bits, order: int, labelled: int = 0) -> Bits:
        """One graph for all that are isomorphic to this one, by a map that fixes each labelled vertex."""
        return self.induced(self.best_order(graph, order, labelled))(graph)

    def spell(self, graph: Bits, order: int) -> str:
        return f"{order}:" + "".join(DIGITS[v] for edge in sorted(compress(self.slots(order), graph)) for v in edge)


@frozen(cache_hash=True)
class Pattern:
    """The graphs that are isomorphic to `edges`, or have that many. If not `induced`, those with more edges too."""

    kind: GraphKind
    order: int
    edges: Bits | int
    induced: bool

    @cache  # noqa: B019
    def _copies(self, edges: Bits) -> set[int]:
        return {int.from_bytes(self.kind.induced(order)(edges)) for order in permutations(range(self.order))}

    @lru_cache(2**17)  # noqa: B019
    def holds(self, graph: Bits) -> bool:
        if isinstance(self.edges, int):
            return sum(graph) == self.edges if self.induced else sum(graph) >= self.edges
        mask, copies = int.from_bytes(graph), self._copies(self.edges)
        return mask in copies if self.induced else any(copy & mask == copy for copy in copies)


@frozen
class Question:
    """The extreme limit of a linear combination of densities, over the graphs with no forbidden shape."""

    kind: GraphKind
    sense: Literal["max", "min"]
    objective: Sequence[tuple[fmpq, Pattern]]
    forbidden: Sequence[Pattern]


def enforce_order(order: int, limits: Limits) -> None:
    """A graph with no edge is tried in every order of its vertices."""
    limits.enforce("terms", order * factorial(min(order, 30)))


class FlagAlgebra:
    """The admissible graphs of order N; and for each type of order s = N - 2k, its flags of order s + k, for k >= 1."""

    def __init__(self, question: Question, order: int, limits: Limits) -> None:
        self.question, self.kind, self.order, self.limits = question, question.kind, order, limits
        sizes = range(order % 2, order - 1, 2)
        shapes = [*question.forbidden, *(shape for _, shape in question.objective)]
        self._choices, self._trials = sum(map(self.choices, sizes)), sum(factorial(shape.order) for shape in shapes)
        self.graphs = self._extended((), 0, order)
        if not self.graphs:
            raise Malformed("there is none, so there is no limit to bound")
        self.names = [self.kind.spell(graph, order) for graph in self.graphs]
        types = [(s, graph) for s in sizes for graph in self._extended((), 0, s)]
        flags = {(s, graph): self._extended(graph, s, (order + s) // 2) for s, graph in types}
        self.flags = {key: {flag: i for i, flag in enumerate(found)} for key, found in flags.items() if found}
        limits.enforce("order", max(map(len, flags.values()), default=0))

    def choices(self, s: int) -> int:
        """The ways to label s vertices and part the rest into a first and a second half."""
        return perm(self.order, s) * comb(self.order - s, (self.order - s) // 2)

    def _extended(self, start: Bits, labelled: int, order: int) -> list[Bits]:
        """The admissible flags of a type. Each is a smaller one with an unlabelled vertex of greatest degree added."""
        graphs = {start}
        for count in range(labelled + 1, order + 1):
            smaller, graphs = sorted(graphs), set()
            for graph in (larger for small in smaller for larger in self._with_vertex(small, count - 1)):
                degrees = self.kind.degrees(graph, count)
                if degrees[-1] == max(degrees[labelled:]):
                    graphs.add(self.kind.canonical(graph, count, labelled))
                    growth = len(graphs) // len(smaller) if count == self.order - 1 and not labelled else 1
                    self.limits.enforce("work", len(graphs) * growth * self._choices * _CHOICE)  # Foreseen, if early.
        return sorted(graphs)

    def _with_vertex(self, graph: Bits, new: int) -> Iterator[Bits]:
        """Decide the new vertex's edges in order, and test each set of vertices once its last edge is decided."""
        slots = list(self.kind.slots(new + 1))
        tests = [
            [
                (shape.holds, self.kind.induced((*lower, *sorted(edge))))
                for shape in self.question.forbidden
                for lower in combinations(range(min(edge)), shape.order - self.kind.arity)
            ]
            for edge in slots
        ]
        pending = [graph]
        while pending:
            if len(graph := pending.pop()) == len(slots):
                yield graph
                continue
            self._trials += 1
            self.limits.enforce("work", self._trials * _TRIAL)
            for choice in ((0, 0), (0, 1), (1, 0)) if self.kind.oriented else ((0,), (1,)):
                if not any(holds(part(graph + choice)) for holds, part in tests[len(graph)]):
                    pending.append(graph + choice)

    def density(self, graph: Bits) -> fmpq:
        """The objective on a graph: for each shape, the share of the sets of vertices that induce it."""
        total = ZERO
        for weight, shape in self.question.objective:
            parts = [self.kind.induced(part)(graph) for part in combinations(range(self.order), shape.order)]
            total += weight * fmpq(sum(map(shape.holds, parts)), len(parts))
        return total

    def matrices(self) -> list[MatrixRow]:
        """For each type, `choices` times the pair densities: a graph's coefficient at (i, j) counts the choices whose
        labelled vertices span the type, and make flag i with the first half and flag j with the second.
        """
        entries = {key: defaultdict[tuple[int, int], Polynomial](dict) for key in self.flags}
        kind, terms = self.kind, 0
        for s in sorted({s for s, _ in self.flags}):
            k, types = (self.order - s) // 2, {graph: flags for (size, graph), flags in self.flags.items() if size == s}
            placements = []
            for labels in permutations(range(self.order), s):
                halves = combinations([v for v in range(self.order) if v not in labels], k)
                placements.append((kind.induced(labels), [kind.induced(labels + half) for half in halves]))
            for name, graph in zip(self.names, self.graphs, strict=True):
                counts = Counter[tuple[Bits, int, int]]()
                for labelled, parts in placements:
                    if flags := types.get(spanned := labelled(graph)):
                        found = [flags[kind.canonical(part(graph), s + k, s)] for part in parts]
                        pairs = zip(found, reversed(found), strict=True)  # The halves in reverse are the complements.
                        counts.update([(spanned, i, j) for i, j in pairs if i <= j])
                self.limits.enforce("terms", terms := terms + len(counts))
                for (spanned, i, j), count in counts.items():
                    entries[s, spanned][i, j][name,] = fmpq(count)
        return [
            MatrixRow(len(flags), [(*at, p) for at, p in sorted(entries[s, t].items())], f"type {kind.spell(t, s)}")
            for (s, t), flags in self.flags.items()
        ]

    def statement(self, bound: fmpq) -> Statement:
        rows = [Row({(name,): ONE}, ">=") for name in self.names]
        total = Row({(): ONE} | {(name,): -ONE for name in self.names}, "=", "total")
        densities = zip(self.names, map(self.density, self.graphs), strict=True)
        objective = Objective(self.question.sense, {(name,): value for name, value in densities if value})
        variables = tuple(map(Variable, self.names))
        return Statement((), variables, (*rows, total), (Bound(bound),), objective, self.matrices())
