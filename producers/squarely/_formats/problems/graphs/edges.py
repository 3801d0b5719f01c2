"""Edge lists, as NetworkX, SNAP, igraph and spreadsheets write them: two vertices a line, and perhaps a weight."""

import re

from ...._values.errors import Malformed
from ...._values.kernel import ONE
from ...._values.problem import Problem
from ..draft import VARIABLE_COST, Draft, checked_name
from .graph import GraphDraft

_WEIGHT = re.compile(r"""[{,]\s*+(['"])weight\1\s*+:\s*+(?:[\w.]++\()?+([^,})]*+)""", re.IGNORECASE)
_FIELD = re.compile(r'"[^"]*+"|\([^()]*+\)|[^\s,;]++')  # NetworkX writes a grid's node as (0, 1).
_NUMBERED = re.compile(r'"?[0-9]++"?[ ,;]++"?[0-9]++\b')
_TITLES = re.compile(
    r"(?:source|src|from|start|head)\w* (?:target|dst|dest|to|end|tail)\w*|(node|vertex|id)_?[1a] \1_?[2b]",
    re.IGNORECASE,
)
_SNAP_COUNTS = re.compile(r"^[ \t]*+#[ \t]*+Nodes:\s*+([0-9]++)\s++Edges:\s*+([0-9]++)", re.IGNORECASE | re.MULTILINE)


def read_edges(text: str, draft: Draft) -> Problem:
    """The vertices are those that an edge names. The number k is the variable xk, and any other word its own name."""
    edges = _edges(text, draft)
    if not edges:
        raise Malformed("the file holds no edge")
    names = {word: _name(word) for _, u, v, _ in edges for word in (u, v)}
    draft.charge(VARIABLE_COST * len(names))
    graph, numeric = GraphDraft(draft), all(map(str.isdecimal, names))
    graph.names = list(dict.fromkeys(names.values()))
    if numeric:
        graph.names.sort(key=lambda name: (len(name), name))
    elif len(graph.names) < len({word.lstrip("0") if word.isdecimal() else word for word in names}):
        raise Malformed("two vertices would have one name: the number k is the variable xk")
    index = {name: i for i, name in enumerate(graph.names)}
    for draft.line, u, v, weight in edges:
        graph.add(index[names[u]], index[names[v]], ONE if weight is None else draft.number(weight))
    if 0 < (bare := sum(weight is None for *_, weight in edges)) < len(edges):
        draft.notes.append(f"edges with no weight weigh 1: {bare} of {len(edges)}")
    if counts := _SNAP_COUNTS.search(text):
        _compare(graph, *draft.counts(counts.groups(), "NODES EDGES"))
    return graph.problem(f"a list of undirected edges, whose graph has just the {len(index)} vertices that they name")


def _edges(text: str, draft: Draft) -> list[tuple[int, str, str, str | None]]:
    """Each edge's line, its two vertices, and its weight as written."""
    edges: list[tuple[int, str, str, str | None]] = []
    lines = [(draft.line, " ".join(words)) for words in draft.records(text)]
    first = next((k for k, (_, line) in enumerate(lines) if _NUMBERED.match(line)), len(lines))
    numbered = first < len(lines) and all(_NUMBERED.match(line) or line[:2] in ("c ", "c") for _, line in lines[first:])
    titles = width = 0
    for draft.line, whole in lines:
        line, brace, data = whole.partition("{")
        fields = [field.strip('"') for field in _FIELD.findall(line)]
        if not edges and not brace and _TITLES.fullmatch(" ".join(fields[:2])):
            if fields[2:] and not re.match("weight|value|cost|w$", fields[2], re.IGNORECASE):
                raise Malformed(f"the third column, {fields[2]!r:.40}, is not known to hold weights: call it 'weight'")
            titles += 1
            continue
        if numbered and not brace and not any(map(str.isdecimal, fields[:2])):  # Words among numbers are no vertices.
            titles += 1
            continue
        width = width or len(fields)
        if len(fields) != width or not 2 <= width <= 3 - len(brace) or (brace and not data.endswith("}")):
            raise Malformed(
                "an edge is 'U V', 'U V WEIGHT' or 'U V {...}', alike on all lines: "
                f"found {whole!r:.60} (a name cannot hold a space, nor a weight a decimal comma)"
            )
        if brace:
            match = _WEIGHT.search(brace + data)
            fields += [match[2].strip()] if match else []
        edges.append((draft.line, fields[0], fields[1], fields[2] if fields[2:] else None))
    if titles:
        draft.notes.append(f"lines of titles are not edges: {titles}")
    if numbered and len(edges) > 2 and width == 2 and edges[0][2] == str(len(edges) - 1):
        draft.notes.append("the first line is read as an edge: if it counts vertices and edges, say --format graph")
    return edges


def _name(word: str) -> str:
    if word.isdecimal():
        return "x" + (word.lstrip("0") or "0")
    return checked_name(f"x[{word[1:-1].replace(' ', '')}]" if word[:1] + word[-1:] == "()" else word)


def _compare(graph: GraphDraft, nodes: int, edges: int) -> None:
    """SNAP's comment counts an undirected edge once or twice. It is only a comment, so a difference gets a note."""
    if nodes != len(graph.names):
        graph.draft.notes.append(f"a comment states {nodes} nodes: any that no edge names are left out")
    if edges not in (graph.listed, len(graph.edges), 2 * len(graph.edges)):
        counts = f"a comment states {edges} edges, and the file lists {graph.listed}"
        graph.draft.notes.append(counts + ": check that it is not truncated" * (graph.listed < edges))
