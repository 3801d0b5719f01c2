"""The graph of lemmas, drawn as a history of commits is: a line for each claim and step, and lanes beside them.

A lane runs down from a line to those that it rests on. No label is ever covered, however many steps there are.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator

from attrs import frozen
from markupsafe import Markup

from .._values.citations import cited_rows, cited_steps, concluding
from .accepted import Accepted
from .formula import polynomial
from .page import Content, tag
from .typesetting import MathML
from .words import counted

MOST_LINES = 250
HEIGHT, LANE, WIDEST = 26, 14, 360
ROOM = 6
COLOURS = ("#2f74c9", "#d9730d", "#2a9d6a", "#b04fb0", "#c9444d", "#8a8a2a")


@frozen
class Vertex:
    """A claim, a step, or several steps that cite none and are cited together."""

    kind: str
    members: tuple[int, ...]


def lemma_graph(accepted: Accepted, math: MathML, anchor: str, listed: Collection[int]) -> Content:
    """A step links to `#{anchor}{step}` if it is among the `listed`."""
    below = _graph(accepted)
    order = _ordered(below)
    caption = "Each line rests on those that its lane joins below it."
    if len(order) > MOST_LINES:
        caption += f" The first {MOST_LINES} of {len(order):,} lines are drawn."
    lines = (tag("li", _label(accepted, math, anchor, listed, vertex)) for vertex in order[:MOST_LINES])
    picture = tag("div", _lanes(order[:MOST_LINES], below), tag("ol", lines), class_="lemmas", tabindex=0)
    return tag("p", caption, class_="muted"), picture


def _graph(accepted: Accepted) -> dict[Vertex, list[Vertex]]:
    """What each claim and step rests on. Steps come in their order, and then the claims."""
    cites = {("step", i): set(cited_steps(accepted.lemmas[i].step)) for i in accepted.needed}
    cites |= {("claim", i): steps for i, x in enumerate(accepted.certificate.evidence) if (steps := set(concluding(x)))}
    citing, groups = defaultdict[int, list[object]](list), defaultdict[object, list[int]](list)
    for key, steps in cites.items():
        for index in steps:
            citing[index].append(key)
    for index in accepted.needed:
        groups[index if len(cites) <= MOST_LINES or cites["step", index] else tuple(citing[index])].append(index)
    vertices = {
        ("step", i): vertex for vertex in (Vertex("step", tuple(x)) for x in groups.values()) for i in vertex.members
    }
    return {
        vertices.get(key, Vertex(key[0], key[1:])): list({vertices["step", i]: None for i in sorted(steps)})
        for key, steps in cites.items()
    }


def _ordered(below: dict[Vertex, list[Vertex]]) -> list[Vertex]:
    """The claims first. A step follows as soon as all that cite it stand above, which keeps the lanes short."""
    waiting = Counter(vertex for cited in below.values() for vertex in cited)
    order, ready = [], list[Vertex]()
    claims = [vertex for vertex in reversed(below) if vertex.kind == "claim"]
    while claims or ready:
        order.append((claims or ready).pop())
        waiting.subtract(below[order[-1]])
        ready += sorted((x for x in reversed(below[order[-1]]) if not waiting[x]), key=lambda x: not below[x])
    return order


def _label(accepted: Accepted, math: MathML, anchor: str, listed: Collection[int], vertex: Vertex) -> Iterator[Content]:
    first, *others = vertex.members
    if vertex.kind == "claim":
        claim = accepted.statement.claims[first]
        yield tag("b", f"claim {first}"), tag("span", claim.name or type(claim).__name__.lower())
    elif others:
        yield tag("b", counted(len(vertex.members), "step")), tag("span", "from the rows alone", class_="muted")
    else:
        lemma = accepted.lemmas[first]
        rows = sorted({row for row in cited_rows(lemma.step) if row < len(accepted.statement.rows)})
        cited = f", by {counted(len(rows), 'row')}" if len(rows) > 3 else "".join(f", row {row}" for row in rows)
        yield tag("a", f"step {first}", href=f"#{anchor}{first}") if first in listed else tag("span", f"step {first}")
        yield tag("span", math.formula([*polynomial(lemma.step.polynomial, ROOM), ">=", "0"]))
        yield tag("span", f"degree {lemma.degree}{cited}", class_="muted")


def _lanes(order: list[Vertex], below: dict[Vertex, list[Vertex]]) -> Markup:
    """Each vertex takes the leftmost lane that is free, until the last vertex that it rests on."""
    line, ends, lane = {vertex: index for index, vertex in enumerate(order)}, list[int](), dict[Vertex, int]()
    for vertex, index in line.items():
        lane[vertex] = next((k for k, end in enumerate(ends) if end <= index), len(ends))
        ends[lane[vertex] : lane[vertex] + 1] = [max([index + 1, *(line.get(x, len(order)) for x in below[vertex])])]
    across = min(LANE, max(5, WIDEST // len(ends)))

    def place(vertex: Vertex) -> tuple[int, int]:
        return 8 + across * lane[vertex], HEIGHT * line[vertex] + HEIGHT // 2

    shapes = []
    for index, vertex in enumerate(x for x in order if below[x]):
        x, y = place(vertex)
        targets = (place(cited) if cited in line else (x, HEIGHT * (len(order) + 1)) for cited in below[vertex])
        d = "".join(f"M{x},{y}V{v - 12}Q{x},{v} {u},{v}" for u, v in dict.fromkeys(targets))
        shapes.append(tag("path", d=d, stroke=COLOURS[index % len(COLOURS)]))
    for vertex in order:
        x, y = place(vertex)
        shapes.append(tag("circle", cx=x, cy=y, r=4, class_="node claimed" if vertex.kind == "claim" else "node"))
    return tag(
        "svg", shapes, width=across * len(ends) + 8, height=HEIGHT * len(order), aria_label="The graph of lemmas"
    )
