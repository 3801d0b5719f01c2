"""Problems from Python objects: a graph, or arrays. Neither NetworkX nor NumPy is imported."""

import numbers
import unicodedata
from collections.abc import Hashable, Iterable, Sequence
from decimal import Decimal
from typing import Any

from flint import fmpq, fmpz

from ..._values.errors import Malformed, at
from ..._values.kernel import DEFAULT_LIMITS, ONE, Limits, Polynomial
from ..._values.problem import Problem, Reading
from .draft import VARIABLE_COST, Draft, Relation, add_term, checked_name, numbered
from .graphs.graph import GraphDraft


def from_graph(
    graph: Any,
    *,
    clique: bool = False,
    max_cut: bool = False,
    weight: str | None = "weight",
    limits: Limits = DEFAULT_LIMITS,
) -> Problem:
    """The maximum-weight stable set, `clique` or cut (`max_cut`) of a NetworkX graph or a list of edges.

    A node, or for a cut an edge, weighs its attribute `weight`, or 1. A listed edge may have its weight third.
    The node 7 is the variable x7, the node (1, 2) is x[1,2], and a string is its own name.
    """
    draft = Draft("<graph>", limits, Reading(clique, max_cut).goal)
    with draft.reading():
        if hasattr(graph, "nodes") and hasattr(graph, "edges"):
            edges, nodes = list(graph.edges(data=True)), dict(graph.nodes(data=True))
        else:
            edges = _edges(graph, weight, weighted=max_cut)
            nodes = {node: {} for edge in edges for node in edge[:2]}
        draft.charge(VARIABLE_COST * len(nodes))
        made = GraphDraft(draft, parallel=max_cut and hasattr(graph, "is_multigraph") and graph.is_multigraph())
        made.names = _distinct(map(_node_name, nodes))
        index = {node: i for i, node in enumerate(nodes)}
        weighed = [edge[2] for edge in edges] if max_cut else list(nodes.values())
        kind, weights = "edge" if max_cut else "node", [ONE] * len(weighed)
        for i, attributes in enumerate(weighed):
            if weight in attributes:
                with at(f"the weight of {f'edge {i}' if max_cut else made.names[i]}"):
                    weights[i] = _exact(attributes[weight], draft)
        missing = sum(weight not in attributes for attributes in weighed)
        if weight not in (None, "weight") and missing == len(weighed) > 0:
            raise Malformed(f"no {kind} has the attribute {weight!r}")
        if 0 < missing < len(weighed):
            draft.notes.append(f"{kind}s with no attribute {weight!r} weigh 1: {missing} of {len(weighed)}")
        if hasattr(graph, "is_directed") and graph.is_directed():
            draft.notes.append("the directions of edges are ignored")
        for i, (a, b, _) in enumerate(edges):
            made.add(index[a], index[b], weights[i] if max_cut else ONE)
        made.weights = {} if max_cut else dict(enumerate(weights))
        return made.problem()


def from_arrays(
    A: Any = None,
    b: Any = None,
    *,
    maximize: Any = None,
    minimize: Any = None,
    A_eq: Any = None,
    b_eq: Any = None,
    names: Sequence[str] | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Problem:
    """The 0/1 problem A x <= b, A_eq x = b_eq, with the coefficients of an objective to `maximize` or `minimize`.

    Matrices are nested lists, NumPy arrays or SciPy sparse matrices. The variables are x1 to xn, or `names`.
    A float means the shortest decimal that prints as it, so 0.1 is 1/10.
    """
    draft = Draft("<arrays>", limits)
    with draft.reading():
        if maximize is not None and minimize is not None:
            raise Malformed("give maximize or minimize, not both")
        costs = minimize if maximize is None else maximize
        c = None if costs is None else _vector(costs, "the objective", draft)
        widths = {} if c is None else {"the objective": len(c)}
        if names is not None:
            names = _distinct(_items(names, "names"))
            widths["names"] = len(names)
        rows: list[tuple[list[tuple[int, fmpq]], Relation, fmpq]] = []
        systems: list[tuple[Any, Any, str, Relation]] = [(A, b, "", "<="), (A_eq, b_eq, "_eq", "=")]
        for matrix, vector, suffix, relation in systems:
            if (matrix is None) != (vector is None):
                raise Malformed(f"A{suffix} and b{suffix} go together")
            if matrix is not None:
                sides = _vector(vector, f"b{suffix}", draft)
                entries = _matrix(matrix, f"A{suffix}", len(sides), widths, draft)
                rows += [(row, relation, side) for row, side in zip(entries, sides, strict=True)]
        if len(set(widths.values())) != 1:
            found = ", ".join(f"{width} by {label}" for label, width in widths.items()) or "nothing tells it"
            raise Malformed(f"the number of variables is unclear: {found}")
        count = max(widths.values())
        draft.charge(VARIABLE_COST * count)
        names = numbered(count) if names is None else names
        monomials = [(name,) for name in names]
        for row, relation, side in rows:
            p: Polynomial = {}
            for j, value in row:
                add_term(p, monomials[j], value)
            draft.add_row(p, relation, side)
        if c is not None:
            draft.set_objective("min" if maximize is None else "max", dict(zip(monomials, c, strict=True)))
        return draft.problem(names)


def _edges(edges: Any, weight: str | None, *, weighted: bool) -> list[tuple[Hashable, Hashable, dict[str, Any]]]:
    """A list of edges as NetworkX gives them: two nodes and their attributes."""
    if hasattr(edges, "shape"):
        raise Malformed("an array could be a list of edges or an adjacency matrix: pass a graph, or a list of pairs")
    triples = []
    for i, edge in enumerate(_items(edges, "the graph")):
        items = _items(edge, f"edge {i}")
        if not 2 <= len(items) <= 2 + weighted or not all(isinstance(node, Hashable) for node in items[:2]):
            raise Malformed(f"edge {i} is not a pair of nodes")
        triples.append((items[0], items[1], {weight: items[2]} if weight and items[2:] else {}))
    return triples


def _node_name(node: Hashable) -> str:
    if isinstance(node, str):
        return node
    if isinstance(node, numbers.Integral) and int(node) >= 0:
        return f"x{int(node)}"
    return f"x[{','.join(map(str, node)) if isinstance(node, tuple) else node}]".replace(" ", "")


def _distinct(names: Iterable[Any]) -> list[str]:
    seen: dict[str, None] = {}
    for name in names:
        if not isinstance(name, str):
            raise Malformed(f"the name {name!r:.40} is not a string")
        name = checked_name(unicodedata.normalize("NFC", str(name)))
        if name in seen:
            raise Malformed(f"two variables would have the name {name!r:.80}")
        seen[name] = None
    return list(seen)


def _items(value: Any, label: str) -> list[Any]:
    """The members of a sequence. A mapping or a string can be iterated too, but not to that effect."""
    if hasattr(value, "__array__"):  # A data frame iterates over its labels, and a numpy.matrix never reaches numbers.
        value = value.__array__()
        value = value.A if hasattr(value, "A") else value
    elif isinstance(value, str | bytes | dict):
        raise Malformed(f"{label} must be a sequence, and is a {type(value).__name__}")
    try:
        return list(value)
    except TypeError:
        raise Malformed(f"{label} must be a sequence, and is {value!r:.40}") from None


def _vector(values: Any, label: str, draft: Draft) -> list[fmpq]:
    exact = []
    try:
        for value in _items(values, "it"):
            exact.append(_exact(value, draft))
    except Malformed as error:
        raise Malformed(f"{label}, at index {len(exact)}: {error}") from None
    return exact


def _matrix(matrix: Any, label: str, height: int, widths: dict[str, int], draft: Draft) -> list[list[tuple[int, fmpq]]]:
    """Each row's nonzero entries, with their columns. The number of columns goes into `widths`."""
    sparse = hasattr(matrix, "tocoo")
    dense = [] if sparse else _items(matrix, label)
    shape = tuple(getattr(matrix, "shape", ()))
    if sparse and len(shape) != 2:
        raise Malformed(f"{label} must be a matrix")
    found = shape[0] if sparse else len(dense)
    if found != height:
        raise Malformed(f"{label} has {found} rows, and its right side has {height}")
    if len(shape) == 2:
        widths[label] = shape[1]
    draft.charge(height)
    rows: list[list[tuple[int, fmpq]]] = [[] for _ in range(height)]
    if sparse:
        entries = matrix.tocoo()
        draft.charge(len(entries.data))
        values = _vector(entries.data, f"the entries of {label}", draft)
        for i, j, value in zip(entries.row.tolist(), entries.col.tolist(), values, strict=True):
            rows[i].append((j, value))
    for i, row in enumerate(dense):
        values = _vector(row, f"row {i} of {label}", draft)
        if widths.setdefault(label, len(values)) != len(values):
            raise Malformed(f"row {i} of {label} has {len(values)} entries, and row 0 has {widths[label]}")
        rows[i] = [(j, value) for j, value in enumerate(values) if value]
        draft.charge(len(rows[i]))
    return rows


def _exact(value: Any, draft: Draft) -> fmpq:
    if isinstance(value, int | fmpz | fmpq):
        return fmpq(value)
    if isinstance(value, float | str | Decimal):
        return draft.number(str(value).strip())
    if isinstance(value, numbers.Rational):
        return fmpq(int(value.numerator), int(value.denominator))
    if isinstance(value, numbers.Real):
        return draft.number(str(value))
    if getattr(getattr(value, "dtype", None), "kind", "") == "b" and not value.shape:  # NumPy's Boolean is no Real.
        return fmpq(int(value))
    raise Malformed(f"expected a number, found {value!r:.40}")
