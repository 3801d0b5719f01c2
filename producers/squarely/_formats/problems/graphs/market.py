"""A Matrix Market file as an adjacency matrix."""

import re
from collections.abc import Iterator

from flint import fmpq

from ...._values.errors import Malformed
from ...._values.kernel import ONE, ZERO
from ...._values.problem import Problem
from ..draft import Draft
from .graph import GraphDraft

_BANNER = re.compile(r"^[ \t]*+%++[ \t]*+MatrixMarket\b(.*)", re.IGNORECASE | re.MULTILINE)
_KIND = re.compile(r"matrix (coordinate|array) (pattern|real|double|integer|unsigned-integer)(?: (general|symmetric))?")
Entries = dict[tuple[int, int], fmpq]


def read_market(text: str, draft: Draft) -> Problem:
    """A nonzero entry at (i, j) or (j, i) is an edge, and its value the weight. Entries at one place add up."""
    banner = _BANNER.search(text)
    kind = _KIND.fullmatch(" ".join(banner[1].lower().split()) if banner else "matrix coordinate real")
    if not kind:
        raise Malformed("an adjacency matrix is coordinate or array; pattern, real or integer; general or symmetric")
    sparse, symmetric = kind[1] == "coordinate", kind[3] == "symmetric"
    records = draft.records(text)
    order, columns, *size = draft.counts(next(records, []), "ROWS COLUMNS ENTRIES" if sparse else "ROWS COLUMNS")
    if order != columns:
        raise Malformed("an adjacency matrix is square, and this one is not")
    graph = GraphDraft(draft)
    graph.number(order)
    if sparse:
        width = 0 if not banner else 2 if kind[2] == "pattern" else 3
        entries = _coordinates(records, graph, size[0], width)
    else:
        values = [draft.number(word) for words in records for word in words]
        draft.expect_count(order * (order + 1) // 2 if symmetric else order**2, len(values), "entries")
        places = ((i, j) for j in range(order) for i in range(j * symmetric, order))
        entries = {place: value for place, value in zip(places, values, strict=True) if value}
    if not all(entries.values()):
        draft.notes.append("an entry that is stored as 0 is no edge")
    full = order > 1 and all(entries.get((v, v)) for v in range(order))
    if full:
        draft.notes.append("the diagonal is full, so it is ignored: it is not read as a loop at every vertex")
    draft.line = 0
    for (i, j), value in entries.items():
        if value and not (full and i == j):
            graph.add(i, j, value)
    return graph.problem("a Matrix Market adjacency matrix, numbered from 1, with an edge for (i, j) or (j, i)")


def _coordinates(records: Iterator[list[str]], graph: GraphDraft, stated: int, width: int) -> Entries:
    entries: Entries = {}
    found = 0
    for words in records:
        width = width or (2 if len(words) == 2 else 3)
        if len(words) != width:
            raise Malformed(f"an entry is 'ROW COLUMN{' VALUE' * (width - 2)}', found {' '.join(words)!r:.60}")
        place = graph.vertex(words[0]), graph.vertex(words[1])
        entries[place] = entries.get(place, ZERO) + graph.draft.number(words[2]) if width == 3 else ONE
        found += 1
    graph.draft.expect_count(stated, found, "entries")
    return entries
