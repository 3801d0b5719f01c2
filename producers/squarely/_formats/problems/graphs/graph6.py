"""McKay's graph6 and sparse6: one graph a line, six bits to a character."""

import re
from math import isqrt

from ...._values.errors import Malformed
from ...._values.problem import Problem
from ..draft import Draft
from .graph import GraphDraft

_HEADER = re.compile(r"^>>\w++<<")
_BITS = {63 + value: f"{value:06b}" for value in range(64)}


def read_graph6(text: str, draft: Draft) -> Problem:
    codes = (code for words in draft.records(text) if (code := _HEADER.sub("", "".join(words))))
    code = next(codes, "")
    if not re.fullmatch(":?[?-~]++", code):
        raise Malformed(f"expected an undirected graph in graph6 or sparse6, found {code!r:.40}")
    sparse, code = code[0] == ":", code.removeprefix(":")
    start, end = (2, 8) if code[:2] == "~~" else (1, 4) if code[0] == "~" else (0, 1)
    if len(code) < end:
        raise Malformed("the line is truncated")
    graph = GraphDraft(draft)
    graph.number(int(code[start:end].translate(_BITS), 2), first=0)
    (_sparse if sparse else _dense)(graph, code[end:].translate(_BITS))
    if more := sum(1 for _ in codes):
        draft.notes.append(f"the file holds {more + 1} graphs, and only the first is read")
    return graph.problem(f"a {'sparse6' if sparse else 'graph6'} graph, numbered from 0")


def _dense(graph: GraphDraft, bits: str) -> None:
    """The upper triangle, column by column, padded with zeros."""
    pairs = len(graph.names) * (len(graph.names) - 1) // 2
    if not pairs <= len(bits) < pairs + 6 or "1" in bits[pairs:]:
        raise Malformed(f"the line is truncated or damaged: it does not fit a graph on {len(graph.names)} vertices")
    graph.draft.limits.enforce("terms", bits.count("1"))
    for one in re.finditer("1", bits):
        v = (1 + isqrt(1 + 8 * one.start())) // 2
        graph.add(one.start() - v * (v - 1) // 2, v)


def _sparse(graph: GraphDraft, bits: str) -> None:
    """Pairs of a bit, which advances the current vertex v, and a vertex: one past v to move to, or else a neighbour."""
    width, v = max(1, (len(graph.names) - 1).bit_length()), 0
    graph.draft.limits.enforce("terms", len(bits) // (width + 1))
    for i in range(0, len(bits) - width, width + 1):
        u, v = int(bits[i + 1 : i + 1 + width], 2), v + (bits[i] == "1")
        if max(u, v) >= len(graph.names):
            break
        if u <= v:
            graph.add(u, v)
        v = max(u, v)
