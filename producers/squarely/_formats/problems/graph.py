"""DIMACS graphs, in text or binary form, and the stable-set problem of a graph."""

import re
from collections.abc import Collection, Sequence

from flint import fmpq

from ..._values.errors import Malformed
from ..._values.kernel import ONE, Row
from ..._values.problem import Problem
from ..text import decode
from .draft import MINUS_ONE, VARIABLE_COST, Draft, figure, numbered, some

Edge = tuple[int, int]

KINDS = ("edge", "edges", "col", "clq", "clique", "graph")
_BINARY_HEAD = re.compile(rb"([0-9]{1,9})\n(?=[cp]\s)")


def stable_set(
    draft: Draft, names: Sequence[str], weights: Sequence[fmpq], edges: Collection[Edge], clique: bool
) -> Problem:
    """Maximise the weight, with the row 1 - xu - xv >= 0 for each edge. `edges` is a set of indices u <= v."""
    count, monomials = len(names), [(name,) for name in names]
    loops = [u for u, v in edges if u == v]
    proper = len(edges) - len(loops)
    draft.charge(3 * (count * (count - 1) // 2 - proper if clique else proper))
    if clique:
        pairs = ((u, v) for u in range(count) for v in range(u + 1, count) if (u, v) not in edges)
    else:
        pairs = ((u, v) for u, v in edges if u != v)
    draft.rows += [Row({(): ONE, monomials[u]: MINUS_ONE, monomials[v]: MINUS_ONE}, ">=") for u, v in pairs]
    if loops:
        effect = "has no bearing on a clique" if clique else "bars its vertex from a stable set"
        draft.notes.append(f"a self-loop {effect}: {some([names[u] for u in loops])}")
        draft.rows += [Row({monomials[u]: MINUS_ONE}, ">=") for u in loops if not clique]
    draft.set_objective("max", dict(zip(monomials, weights, strict=True)))
    return draft.problem(names)


def read_graph(text: str, draft: Draft, clique: bool) -> Problem:
    graph = _Graph(draft, clique)
    graph.read(text)
    # A wrong count alone is common. With an unfinished last line, that line's last number is in doubt too.
    if graph.listed < graph.stated != 2 * graph.listed and not text.rstrip(" \t").endswith("\n"):
        raise Malformed(
            f"the file ends inside a line, after {graph.listed} of its {figure(graph.stated)} edges: it seems "
            "truncated (if it is whole, correct the p line)"
        )
    return graph.problem()


def is_binary_graph(data: bytes) -> bool:
    return bool(_BINARY_HEAD.match(data))


def read_binary_graph(data: bytes, draft: Draft, clique: bool) -> Problem:
    """The `.b` form: a preamble's length, the preamble, then row v of the lower triangle in v // 8 + 1 bytes."""
    length, _, rest = data.partition(b"\n")
    graph, position = _Graph(draft, clique), int(length)
    graph.read("\n" + decode(rest[:position], draft.source))
    draft.line = 0
    expected = position + sum(v // 8 + 1 for v in range(len(graph.names)))
    if len(rest) != expected:
        raise Malformed(f"the binary graph is truncated or damaged: it should have {expected} bytes after line 1")
    draft.limits.enforce("terms", 3 * int.from_bytes(rest[position:]).bit_count())
    for v in range(len(graph.names)):
        width = v // 8 + 1
        bits = f"{int.from_bytes(rest[position : position + width]):0{8 * width}b}"
        graph.edges.update(((one.start(), v), None) for one in re.finditer("1", bits[: v + 1]))
        position += width
    graph.listed = len(graph.edges)
    return graph.problem()


class _Graph:
    def __init__(self, draft: Draft, clique: bool) -> None:
        self.draft, self.clique = draft, clique
        self.names: list[str] = []
        self.edges: dict[Edge, None] = {}
        self.weights: dict[int, fmpq] = {}
        self.indices: dict[str, int] = {}
        self.stated = self.listed = 0
        self.has_header = self.has_coordinates = self.has_edge_weights = self.has_solution = False

    def read(self, text: str) -> None:
        indices, edges = self.indices, self.edges
        for line in self.draft.lines(text):
            words = line.split()
            if len(words) == 3 and words[0] == "e" and words[1] in indices and words[2] in indices:
                u, v = indices[words[1]], indices[words[2]]
                edges[(u, v) if u < v else (v, u)] = None
                self.listed += 1
            elif words[0][0] not in "cC%#":
                self._statement(words[0].lower(), words[1:])
        if not self.has_header:
            raise Malformed("a graph needs the line 'p edge VERTICES EDGES'")

    def _statement(self, kind: str, fields: list[str]) -> None:
        if kind == "p":
            self._header(fields)
        elif not self.has_header:
            raise Malformed(f"expected the line 'p edge VERTICES EDGES', found {kind!r:.40}")
        elif kind == "e":
            if len(fields) not in (2, 3):
                raise Malformed("an edge is 'e U V': this line is truncated or has too many fields")
            u, v = sorted(map(self._vertex, fields[:2]))
            self.edges[u, v] = None
            self.listed += 1
            if len(fields) == 3:
                self.draft.number(fields[2])
                self.has_edge_weights = True
        elif kind == "n" or (kind == "v" and not self.has_coordinates and not self.has_solution):
            if len(fields) != 2:
                raise Malformed(f"a vertex's weight is '{kind} VERTEX WEIGHT'")
            vertex, weight = self._vertex(fields[0]), self.draft.number(fields[1])
            if self.weights.setdefault(vertex, weight) != weight:
                raise Malformed(f"vertex {vertex + 1} has two different weights")
        elif kind in ("d", "v", "x"):  # How a geometric graph was generated. Its edges are listed all the same.
            self.has_coordinates |= kind == "d"
        elif kind == "s":
            self.has_solution = True
        else:
            raise Malformed(f"expected a line that begins with c, p, e or n, found {kind!r:.40}")

    def _header(self, fields: list[str]) -> None:
        if self.has_header:
            raise Malformed("a second p line")
        if len(fields) != 3 or fields[0].lower() not in KINDS:
            raise Malformed(f"expected 'p edge VERTICES EDGES', found {' '.join(['p', *fields])!r:.60}")
        count = self.draft.count(fields[1], "the number of vertices")
        self.stated = self.draft.count(fields[2], "the number of edges")
        self.draft.charge(VARIABLE_COST * count)
        self.names, self.has_header = numbered(count), True

    def _vertex(self, word: str) -> int:
        vertex = self.draft.count(word, "a vertex's number")
        if not 1 <= vertex <= len(self.names):
            raise Malformed(f"there is no vertex {word:.40}: by the p line they are numbered 1 to {len(self.names)}")
        self.indices[word] = vertex - 1
        return vertex - 1

    def problem(self) -> Problem:
        notes, count = self.draft.notes, len(self.names)
        if self.stated not in (self.listed, len(self.edges)):
            doubt = ": check that it is not truncated" if self.listed < self.stated != 2 * self.listed else ""
            notes.append(f"the p line states {figure(self.stated)} edges, and the file lists {self.listed}{doubt}")
        if self.listed > len(self.edges):
            notes.append(f"repeated edges count once: {self.listed} are listed, and {len(self.edges)} are distinct")
        if self.has_edge_weights:
            notes.append("the weights of edges are ignored")
        if self.has_solution:
            notes.append("the s line, which states a solution, is ignored")
        if 0 < len(self.weights) < count:
            notes.append(f"vertices with no weight line weigh 1: {count - len(self.weights)} of {count}")
        self.draft.line = 0
        weights = [self.weights.get(v, ONE) for v in range(count)]
        return stable_set(self.draft, self.names, weights, self.edges, self.clique)
