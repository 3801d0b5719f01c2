"""METIS graphs: a header `vertices edges [fmt [ncon]]`, then each vertex's neighbours on a line."""

from flint import fmpq

from ...._values.errors import Malformed
from ...._values.kernel import ONE
from ...._values.problem import Problem
from ..draft import Draft
from .graph import GraphDraft


def read_metis(text: str, draft: Draft) -> Problem:
    """An isolated vertex has an empty line, which editors add and drop. So empty lines are not counted: every edge
    is listed at both ends, and the other lines belong, in order, to just the vertices that are someone's neighbour.
    """
    records = draft.records(text)
    header = next(records, [])
    order, size = draft.counts(header[:2], "VERTICES EDGES")
    code = header[2].zfill(3) if header[2:] else "000"
    if len(code) != 3 or code.strip("01") or header[3:] not in ([], ["1"], ["0"]):
        raise Malformed("expected 'VERTICES EDGES', perhaps with a code such as 011, and one weight a vertex at most")
    has_size, has_weight, has_costs = (digit == "1" for digit in code)
    graph, start = GraphDraft(draft), has_size + has_weight
    graph.number(order)
    lists: list[tuple[int, dict[int, fmpq]]] = []
    for words in records:
        rest = words[start:]
        if len(words) < start or (has_costs and len(rest) % 2) or len(lists) == order:
            raise Malformed(f"this line does not fit the header '{' '.join(header):.60}'")
        if has_weight:
            graph.weights[len(lists)] = draft.number(words[has_size])
        neighbours = {
            graph.vertex(rest[i]): draft.number(rest[i + 1]) if has_costs else ONE
            for i in range(0, len(rest), 1 + has_costs)
        }
        if len(neighbours) * (1 + has_costs) != len(rest):
            raise Malformed("a neighbour is listed twice")
        lists.append((draft.line, neighbours))
    owners = range(order) if start else sorted({v for _, neighbours in lists for v in neighbours})
    if len(owners) != len(lists):
        raise Malformed(f"{len(owners)} vertices need a line, and {len(lists)} have one: is the file truncated?")
    adjacency = dict(zip(owners, lists, strict=True))
    for u, (line, neighbours) in adjacency.items():
        for v, weight in neighbours.items():
            if adjacency[v][1].get(u) != weight:
                draft.line = line
                raise Malformed(f"vertex {u + 1} lists {v + 1}, which does not list it alike: an edge has two ends")
            if u <= v:
                graph.add(u, v, weight)
    draft.expect_count(size, graph.listed, "edges")
    return graph.problem("a METIS graph, numbered from 1, with each edge listed at both ends")
