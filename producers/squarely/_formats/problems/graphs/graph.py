"""A graph while it is being read, and the problems that it may mean."""

from flint import fmpq

from ...._values.errors import Malformed
from ...._values.kernel import ONE, ZERO, Polynomial, Row
from ...._values.problem import Problem
from ..draft import MINUS_ONE, VARIABLE_COST, Draft, numbered, some

_MEANINGS = {"stable": "maximum stable set", "clique": "maximum clique", "cut": "maximum cut"}


class GraphDraft:
    """Vertices are indices into `names`, and an edge is a pair u <= v with its weight.

    An edge that is listed again, in either direction, counts once. If edges are `parallel`, its weights add up.
    """

    def __init__(self, draft: Draft, *, parallel: bool = False) -> None:
        self.draft, self.parallel = draft, parallel
        self.names: list[str] = []
        self.edges: dict[tuple[int, int], fmpq] = {}
        self.weights: dict[int, fmpq] = {}
        self.listed = 0
        self._indices: dict[str, int] = {}
        self._first = 1

    def number(self, count: int, first: int = 1) -> None:
        """The vertices are `count` consecutive numbers, and number k is the variable xk."""
        self.draft.charge(VARIABLE_COST * count)
        self.names, self._first = numbered(count, first), first

    def vertex(self, word: str) -> int:
        if word not in self._indices:
            index = self.draft.count(word, "a vertex's number") - self._first
            if not 0 <= index < len(self.names):
                last = len(self.names) + self._first - 1
                raise Malformed(f"there is no vertex {word:.40}: they are numbered {self._first} to {last}")
            self._indices[word] = index
        return self._indices[word]

    def add(self, u: int, v: int, weight: fmpq = ONE) -> None:
        self.listed += 1
        edge = (u, v) if u < v else (v, u)
        if edge not in self.edges:
            self.edges[edge] = weight
        elif self.parallel:
            self.edges[edge] += weight
        elif self.draft.goal == "cut" and u != v and self.edges[edge] != weight:
            raise Malformed(
                f"the edge of {self.names[u]:.80} and {self.names[v]:.80} has the weights {self.edges[edge]!s:.40} and "
                f"{weight!s:.40}, which may add up or replace each other: list it once"
            )

    def problem(self, reading: str = "") -> Problem:
        """The problem that the draft's goal names. `reading` tells how the file was understood, for a note."""
        draft, goal = self.draft, self.draft.goal or "stable"
        draft.line = 0
        if reading:
            draft.notes.insert(0, f"read as {reading}; the problem is its {_MEANINGS[goal]}")
        if self.listed > len(self.edges):
            effect = "add their weights" if self.parallel and goal == "cut" else "count once"
            draft.notes.append(
                f"repeated edges {effect}, in either direction: {self.listed} are listed, "
                f"and {len(self.edges)} are distinct"
            )
        loops = [self.names[u] for u, v in self.edges if u == v]
        if goal == "cut":
            self._cut()
        else:
            self._stable_set(len(self.edges) - len(loops), complement=goal == "clique")
        if loops:
            effect = "bars its vertex from a stable set" if goal == "stable" else f"has no bearing on a {goal}"
            draft.notes.append(f"a self-loop {effect}: {some(loops)}")
            draft.rows += [Row({(name,): MINUS_ONE}, ">=") for name in loops if goal == "stable"]
        return draft.problem(self.names)

    def _stable_set(self, size: int, *, complement: bool) -> None:
        """Maximise the vertices' weight, with the row 1 - xu - xv >= 0 for each edge."""
        draft, edges, count = self.draft, self.edges, len(self.names)
        if any(weight != 1 for weight in edges.values()):
            draft.notes.append("the weights of edges are ignored: they count only with --max-cut")
        if 0 < len(self.weights) < count:
            draft.notes.append(f"vertices with no weight line weigh 1: {count - len(self.weights)} of {count}")
        draft.charge(3 * (count * (count - 1) // 2 - size if complement else size))
        if complement:
            pairs = ((u, v) for u in range(count) for v in range(u + 1, count) if (u, v) not in edges)
        else:
            pairs = ((u, v) for u, v in edges if u != v)
        monomials = [(name,) for name in self.names]
        draft.rows += [Row({(): ONE, monomials[u]: MINUS_ONE, monomials[v]: MINUS_ONE}, ">=") for u, v in pairs]
        draft.set_objective("max", {monomial: self.weights.get(v, ONE) for v, monomial in enumerate(monomials)})

    def _cut(self) -> None:
        """Maximise the sum of w (xu + xv - 2 xu xv), which is w where the edge's ends differ and 0 otherwise."""
        if self.weights:
            self.draft.notes.append("the weights of vertices have no bearing on a cut")
        self.draft.charge(len(self.edges))
        degrees = [ZERO] * len(self.names)
        products: Polynomial = {}
        for (u, v), weight in self.edges.items():
            if u != v:
                a, b = self.names[u], self.names[v]
                products[(a, b) if a < b else (b, a)] = -2 * weight
                degrees[u] += weight
                degrees[v] += weight
        linear: Polynomial = {(name,): degree for name, degree in zip(self.names, degrees, strict=True)}
        self.draft.set_objective("max", linear | products)
