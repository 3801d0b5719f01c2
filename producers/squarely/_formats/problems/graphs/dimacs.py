"""DIMACS graphs, in text or binary form. PACE's files leave out the `e`, and some others the `p edge` too."""

import re

from ...._values.errors import Malformed
from ...._values.problem import Problem
from ...text import decode
from ..draft import Draft, figure
from .graph import GraphDraft

_KINDS = ("edge", "edges", "col", "clq", "clique", "graph", "td", "tw", "ds", "cep")
_VERTEX_ZERO = re.compile(r"^[ \t]*+(?:[0-9]++[ \t]++)?0(?!\S)", re.MULTILINE)
_BINARY_HEAD = re.compile(rb"([0-9]{1,9})\n(?=c\s|p\s+(?:edge|col|clq|clique|graph))")


def read_dimacs(text: str, draft: Draft) -> Problem:
    file = _DimacsFile(draft)
    file.read(text)
    # A wrong count alone is common. With an unfinished last line, that line's last number is in doubt too.
    if file.is_short() and not text.rstrip(" \t").endswith("\n"):
        raise Malformed(
            f"the file ends inside a line, after {file.graph.listed} of its {figure(file.stated)} edges: it seems "
            "truncated (if it is whole, correct the p line)"
        )
    return file.problem()


def is_binary_graph(data: bytes) -> bool:
    return bool(_BINARY_HEAD.match(data))


def read_binary_graph(data: bytes, draft: Draft) -> Problem:
    """The `.b` form: a preamble's length, the preamble, then row v of the lower triangle in v // 8 + 1 bytes."""
    length, _, rest = data.partition(b"\n")
    file, position = _DimacsFile(draft), int(length)
    file.read("\n" + decode(rest[:position], draft.source))
    draft.line, count = 0, len(file.graph.names)
    expected = position + sum(v // 8 + 1 for v in range(count))
    if len(rest) != expected:
        raise Malformed(f"the binary graph is truncated or damaged: it should have {expected} bytes after line 1")
    draft.limits.enforce("terms", 3 * int.from_bytes(rest[position:]).bit_count())
    for v in range(count):
        width = v // 8 + 1
        bits = f"{int.from_bytes(rest[position : position + width]):0{8 * width}b}"
        for one in re.finditer("1", bits[: v + 1]):
            file.graph.add(one.start(), v)
        position += width
    return file.problem()


class _DimacsFile:
    def __init__(self, draft: Draft) -> None:
        self.draft, self.graph = draft, GraphDraft(draft)
        self.stated, self.first = 0, 1
        self.seen: set[str] = set()  # The kinds of line so far, apart from edges.

    def read(self, text: str) -> None:
        for words in self.draft.records(text, "cC%#"):
            kind = words[0].lower()
            if kind == "e" and self.seen:
                self._edge(words[1:])
            elif kind.isdigit() and self.seen:
                self._edge(words)
            elif kind.isdigit() and len(words) == 2:
                self.first = 0 if _VERTEX_ZERO.search(text) and words[1] != "0" else 1
                self._header(["edge", *words])
                self.seen.add("counts")
            else:
                self._statement(kind, words[1:])
                self.seen.add(kind)
        if not self.seen:
            raise Malformed("a graph needs the line 'p edge VERTICES EDGES'")

    def _edge(self, fields: list[str]) -> None:
        graph = self.graph
        if len(fields) == 2:
            graph.add(graph.vertex(fields[0]), graph.vertex(fields[1]))
        elif len(fields) == 3:
            graph.add(graph.vertex(fields[0]), graph.vertex(fields[1]), self.draft.number(fields[2]))
        else:
            raise Malformed("an edge is 'e U V': this line is truncated or has too many fields")

    def _statement(self, kind: str, fields: list[str]) -> None:
        """The lines d, v and x tell how a geometric graph was generated. Its edges are listed all the same."""
        if kind == "p":
            self._header(fields)
        elif not self.seen:
            raise Malformed(f"expected the line 'p edge VERTICES EDGES', found {kind!r:.40}")
        elif kind == "n" or (kind == "v" and self.seen.isdisjoint("ds")):
            if len(fields) != 2:
                raise Malformed(f"a vertex's weight is '{kind} VERTEX WEIGHT'")
            vertex, weight = self.graph.vertex(fields[0]), self.draft.number(fields[1])
            if self.graph.weights.setdefault(vertex, weight) != weight:
                raise Malformed(f"vertex {vertex + 1} has two different weights")
        elif kind not in ("d", "v", "x", "s"):
            raise Malformed(f"expected a line that begins with c, p, e or n, found {kind!r:.40}")

    def _header(self, fields: list[str]) -> None:
        if self.seen:
            raise Malformed("a second p line")
        if len(fields) != 3 or fields[0].lower() not in _KINDS:
            raise Malformed(f"expected 'p edge VERTICES EDGES', found {' '.join(['p', *fields])!r:.60}")
        self.stated = self.draft.count(fields[2], "the number of edges")
        self.graph.number(self.draft.count(fields[1], "the number of vertices"), self.first)

    def is_short(self) -> bool:
        """Some files count each edge twice."""
        return self.graph.listed < self.stated != 2 * self.graph.listed

    def problem(self) -> Problem:
        graph, notes = self.graph, self.draft.notes
        if "counts" in self.seen:
            self.draft.expect_count(self.stated, graph.listed, "edges")
            return graph.problem(f"the counts of vertices and edges, then the edges, numbered from {self.first}")
        if self.stated not in (graph.listed, len(graph.edges)):
            doubt = ": check that it is not truncated" if self.is_short() else ""
            notes.append(f"the p line states {figure(self.stated)} edges, and the file lists {graph.listed}{doubt}")
        if "s" in self.seen:
            notes.append("the s line, which states a solution, is ignored")
        return graph.problem("a DIMACS graph" if self.draft.goal == "cut" else "")
