"""Edge lists, as NetworkX, SNAP, igraph and spreadsheets write them: two vertices a line, and perhaps a weight."""

import csv
import re
from collections import Counter
from itertools import islice

from ...._values.errors import Malformed
from ...._values.kernel import ONE
from ...._values.problem import Problem
from ..draft import VARIABLE_COST, Draft, checked_name, some
from .graph import GraphDraft

_WEIGHT = re.compile(r"""[{,]\s*+(['"])weight\1\s*+:\s*+(?>[\w.]++\()?+([^,})]*+)""", re.IGNORECASE)
_FIELD = re.compile(r'"[^"]*+"|\([^()]*+\)|[^\s,;]++')  # NetworkX writes a grid's node as (0, 1).
_NUMBERED = re.compile(r'"?-?[0-9]++"?[ ,;]++"?-?[0-9]++\b')
_IS_INTEGER = re.compile("-?[0-9]++").fullmatch
_TITLES = {
    role: re.compile(words, re.IGNORECASE).fullmatch
    for role, words in [
        ("u", r"(?:source|src|from)(?:[ _]?(?:node|id))*|(?:node|vertex|id)[ _]?[1a]"),
        ("v", r"(?:target|dst|dest|to)(?:[ _]?(?:node|id))*|(?:node|vertex|id)[ _]?[2b]"),
        ("weight", r"weights?|value|cost|w"),
    ]
}
_WHOLE = re.compile(r"[0-9]++\.0*+|[0-9]\.[0-9]{18}e\+0[0-9]").fullmatch  # As a spreadsheet or numpy.savetxt has it.
_SNAP_COUNTS = re.compile(r"^[ \t]*+#[ \t]*+Nodes:\s*+([0-9]++)\s++Edges:\s*+([0-9]++)", re.IGNORECASE | re.MULTILINE)

Edge = tuple[int, str, str, str | None]  # Its line, its two vertices, and its weight as written.


def read_edges(text: str, draft: Draft) -> Problem:
    """The vertices are those that an edge names. The number k is the variable xk, and any other word its own name."""
    if (edges := _titled_edges(text, draft)) is None:
        edges = _bare_edges(text, draft)
    if not edges:
        raise Malformed("the file holds no edge")
    words = {word: _vertex(word, draft) for word in dict.fromkeys(word for edge in edges for word in edge[1:3])}
    vertices = list(dict.fromkeys(words.values()))
    if all(map(str.isdecimal, vertices)):
        vertices.sort(key=lambda vertex: (len(vertex), vertex))
    draft.charge(VARIABLE_COST * len(vertices))
    graph, index = GraphDraft(draft), {vertex: i for i, vertex in enumerate(vertices)}
    graph.names = list(map(_name, vertices))
    if len(set(graph.names)) < len(vertices):
        raise Malformed("two vertices would have one name: the number k is the variable xk")
    for draft.line, u, v, weight in edges:
        graph.add(index[words[u]], index[words[v]], ONE if weight is None else draft.number(weight))
    if 0 < (bare := sum(weight is None for *_, weight in edges)) < len(edges):
        draft.notes.append(f"edges with no weight weigh 1: {bare} of {len(edges)}")
    if counts := _SNAP_COUNTS.search(text):
        _compare(graph, *draft.counts(counts.groups(), "NODES EDGES"))
    return graph.problem(f"a list of undirected edges, whose graph has just the {len(index)} vertices that they name")


def _titled_edges(text: str, draft: Draft) -> list[Edge] | None:
    """The edges of a table whose titles name the columns, which may have any order. None if it has no such titles."""
    lines = (line for line in draft.lines(text) if line.strip(' \t,;"') and line.lstrip()[0] not in "#%")
    for line in islice(lines, 5):
        delimiter = next((sign for sign in ";,\t" if sign in line.strip()), " ")
        titles = _cells(line, delimiter)
        columns = {role: k for k, title in enumerate(titles) for role, names in _TITLES.items() if names(title)}
        if "u" in columns and "v" in columns and "{" not in line:
            break
    else:
        return None
    others = [title for k, title in enumerate(titles) if title and k not in columns.values()]
    if others and draft.goal == "cut" and "weight" not in columns:
        raise Malformed(f"no column is called 'weight', but one of {some(others)} may hold weights: rename or drop it")
    draft.notes.append("the columns are found by their titles" + f"; ignored are {some(others)}" * bool(others))
    edges = []
    for line in lines:
        cells = _cells(line, delimiter)
        if any(cells[len(titles) :]) or not all(k < len(cells) and cells[k] for k in columns.values()):
            raise Malformed(f"the cells do not fit the titles: found {line.strip()!r:.60}")
        u, v, weight = (cells[columns[role]] if role in columns else None for role in _TITLES)
        edges.append((draft.line, u or "", v or "", weight))
    return edges


def _cells(line: str, delimiter: str) -> list[str]:
    try:
        return [
            cell.strip() for cell in next(csv.reader([line.strip(" ")], delimiter=delimiter, skipinitialspace=True))
        ]
    except csv.Error as error:
        raise Malformed(f"not a line of a table: {error}") from None


def _bare_edges(text: str, draft: Draft) -> list[Edge]:
    """Among numbers, a line of words that no edge names is a title before the first edge, or a comment with a c."""
    lines = [(draft.line, line) for words in draft.records(text) if (line := " ".join(words)).strip(' ,;"')]
    first = next((k for k, (_, line) in enumerate(lines) if _NUMBERED.match(line)), len(lines))
    numbered = first < len(lines) and all(_NUMBERED.match(line) or line[:2] in ("c ", "c") for _, line in lines[first:])
    edges, width = list[Edge](), 0
    odd = [_fields(line)[:2] for _, line in lines if numbered and not _NUMBERED.match(line)]
    named = Counter(word for ends in odd if any(map(_IS_INTEGER, ends)) for word in ends)
    for draft.line, whole in lines:
        fields, (_, brace, data) = _fields(whole), whole.partition("{")
        if numbered and not brace and not any(_IS_INTEGER(word) or named[word] for word in fields[:2]):
            continue
        if len(odd) == 1 and not brace and len(lines) > 2 and whole == lines[0][1] and odd[0] == fields[:2]:
            raise Malformed(f"{whole!r:.60} may be a title or an edge: begin it with #, or move it below another edge")
        width = width or len(fields)
        if len(fields) != width or not 2 <= width <= 3 - len(brace) or (brace and not data.endswith("}")):
            raise Malformed(
                "an edge is 'U V', 'U V WEIGHT' or 'U V {...}', alike on all lines: "
                f"found {whole!r:.60} (a name cannot hold a space, nor a weight a decimal comma)"
            )
        if brace and (match := _WEIGHT.search(brace + data)):
            fields.append(match[2].strip())
        edges.append((draft.line, fields[0], fields[1], fields[2] if fields[2:] else None))
    if len(edges) < len(lines):
        draft.notes.append(f"lines of words among the numbers are not edges: {len(lines) - len(edges)}")
    if numbered and len(edges) > 2 and width == 2 and edges[0][2] == str(len(edges) - 1):
        draft.notes.append("the first line is read as an edge: if it counts vertices and edges, say --format graph")
    return edges


def _fields(line: str) -> list[str]:
    return [field.strip('"') for field in _FIELD.findall(line.partition("{")[0])]


def _vertex(word: str, draft: Draft) -> str:
    """One spelling for each number."""
    if _WHOLE(word):
        word = str(draft.number(word))
    return word.lstrip("0") or "0" if word.isdecimal() else word


def _name(vertex: str) -> str:
    if vertex.isdecimal():
        return f"x{vertex}"
    return checked_name(f"x[{vertex[1:-1].replace(' ', '')}]" if vertex[:1] + vertex[-1:] == "()" else vertex)


def _compare(graph: GraphDraft, nodes: int, edges: int) -> None:
    """SNAP's comment counts an undirected edge once or twice. It is only a comment, so a difference gets a note."""
    if nodes != len(graph.names):
        graph.draft.notes.append(f"a comment states {nodes} nodes: any that no edge names are left out")
    if edges not in (graph.listed, len(graph.edges), 2 * len(graph.edges)):
        counts = f"a comment states {edges} edges, and the file lists {graph.listed}"
        graph.draft.notes.append(counts + ": check that it is not truncated" * (graph.listed < edges))
