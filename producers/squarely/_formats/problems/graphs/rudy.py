"""The output of rudy, as in Gset and Biq Mac: the counts of vertices and edges, then a line `u v weight` an edge."""

from ...._values.errors import Malformed
from ...._values.kernel import ONE
from ...._values.problem import Problem
from ..draft import Draft
from .graph import GraphDraft


def read_rudy(text: str, draft: Draft) -> Problem:
    records = draft.records(text, "#%cC")
    order, size = draft.counts(next(records, []), "VERTICES EDGES")
    draft.goal = draft.goal or "cut"
    graph = GraphDraft(draft, parallel=True)
    graph.number(order)
    width = 0
    for words in records:
        width = width or (2 if len(words) == 2 else 3)
        if len(words) != width:
            raise Malformed(f"an edge is 'U V{' WEIGHT' * (width - 2)}': this line is truncated or has too many fields")
        graph.add(graph.vertex(words[0]), graph.vertex(words[1]), draft.number(words[2]) if width == 3 else ONE)
    draft.expect_count(size, graph.listed, "edges")
    return graph.problem("a rudy (Gset) graph, numbered from 1")
