"""Flagmatic's notation for graphs and for a problem, read and put into words."""

import re

from flint import fmpq

from ..._values.decimals import parse_number
from ..._values.errors import Malformed
from ..._values.kernel import ONE, ZERO, Limits
from .statement import DIGITS, Bits, GraphKind, Pattern, Question

_KINDS = {"2-graph": GraphKind(2, False), "3-graph": GraphKind(3, False), "oriented 2-graph": GraphKind(2, True)}
_NOUNS = dict(zip(_KINDS.values(), ("graphs", "3-graphs", "oriented graphs"), strict=True))
_DESCRIPTION = re.compile(r"([^;]*?) ?; ?(max|min)imi[sz]e ?([^;]*?)(?: ?; ?forbid ([^;]*?))?(?: ?;)?")
_GRAPH = re.compile(r"([0-9]{1,2}):([1-9a-z]*+)(?:\(([0-9])\))?")
_EXPRESSION = "density expression"
_TERM = re.compile(r" ?([-+]?) ?(?:\(?(-?[0-9./]++)\)? ?\* ?)?([0-9]++[:.][0-9a-z]*+)")


def read_flag(word: str, kind: GraphKind) -> tuple[int, Bits, int]:
    """The order, the edges and the number of labelled vertices of `4:1214(2)`."""
    match = _GRAPH.fullmatch(word.strip().lower())
    if not match or len(match[2]) % kind.arity or int(match[1]) > len(DIGITS):
        raise Malformed(f"expected a graph, as its order, a colon and {kind.arity} digits an edge: found {word!r:.60}")
    ends = [DIGITS.index(digit) for digit in match[2]]
    edges = [tuple(ends[i : i + kind.arity]) for i in range(0, len(ends), kind.arity)]
    slots, present = kind.slots(int(match[1])), {edge if kind.oriented else tuple(sorted(edge)) for edge in edges}
    if len(set(map(frozenset, edges))) < len(edges) or not present <= slots.keys():
        raise Malformed(f"{word!r:.60} has a loop, two edges on the same vertices, or a vertex past its order")
    return int(match[1]), tuple(int(edge in present) for edge in slots), int(match[3] or 0)


def read_question(text: str, order: int, limits: Limits) -> tuple[Question, list[str]]:
    """The problem, in one spelling; and the forbidden items that are too large to play a part at this order."""
    match = _DESCRIPTION.fullmatch(" ".join(text.lower().split()))
    if not match:
        raise Malformed(f"expected 'KIND; maximize G density; forbid G, ...', found {text!r:.100}")
    if match[1] not in _KINDS:
        raise Malformed(f"the kind {match[1]!r:.40} is not supported: only {', '.join(_KINDS)} are")
    kind, weights = _KINDS[match[1]], dict[Pattern, fmpq]()
    for weight, word in _terms(match[3], limits):
        if (shape := _shape(word, kind, order, induced=True)) is None:
            raise Malformed(f"the objective's graph {word:.60} has more vertices than the order, {order}")
        weights[shape] = weights.get(shape, ZERO) + weight
    items = [item.strip() for item in match[4].split(",")] if match[4] else []
    shapes = {
        item: _shape(item.removeprefix("induced "), kind, order, induced=item.startswith("induced ")) for item in items
    }
    objective = [(weights[shape], shape) for shape in sorted(weights, key=_spell)]
    forbidden = sorted(set(filter(None, shapes.values())), key=_item)
    question = Question(kind, "max" if match[2] == "max" else "min", objective, forbidden)
    return question, [item for item, shape in shapes.items() if shape is None]


def _terms(text: str, limits: Limits) -> list[tuple[fmpq, str]]:
    if text.endswith(" density") and text.count(" ") == 1:
        return [(ONE, text.split()[0])]
    terms, end = list[tuple[str, ...]](), len(_EXPRESSION)
    while text.startswith(_EXPRESSION) and (term := _TERM.match(text, end)) and (term[1] or not terms):
        terms.append(term.groups(""))
        end = term.end()
    if not terms or end < len(text):
        raise Malformed(f"{text!r:.100} states no objective: write 'G density' or 'density expression G + 2*H'")
    return [(parse_number(factor or "1", limits) * (-1 if sign == "-" else 1), word) for sign, factor, word in terms]


def _shape(word: str, kind: GraphKind, order: int, *, induced: bool) -> Pattern | None:
    """A graph, or `4.3` for any with 4 vertices and 3 edges. None if it has more vertices than `order`."""
    edges: Bits | int
    if counts := re.fullmatch(r"([0-9]{1,2})\.([0-9]{1,4})", word):
        size, edges, labelled = int(counts[1]), int(counts[2]), 0
    else:
        size, edges, labelled = read_flag(word, kind)
    if labelled or size < kind.arity:
        raise Malformed(f"{word!r:.60} must have {kind.arity} vertices at least, and none labelled")
    if size > order:
        return None
    return Pattern(kind, size, edges if isinstance(edges, int) else kind.canonical(edges, size), induced)


def _spell(shape: Pattern) -> str:
    return (
        f"{shape.order}.{shape.edges}" if isinstance(shape.edges, int) else shape.kind.spell(shape.edges, shape.order)
    )


def _item(shape: Pattern) -> str:
    return "induced " * shape.induced + _spell(shape)


def _sum(question: Question, form: str) -> str:
    terms = (
        f"{'-' if weight < 0 else '+'} {f'{abs(weight)}*' * (abs(weight) != 1)}{form.format(_spell(shape))}"
        for weight, shape in question.objective
    )
    return " ".join(terms).removeprefix("+ ")


def _is_plain(question: Question) -> bool:
    return [weight for weight, _ in question.objective] == [1]


def normal_form(question: Question) -> str:
    """The description, the same for every spelling and order of its graphs."""
    kind = next(name for name, kind in _KINDS.items() if kind == question.kind)
    objective = _sum(question, "{} density") if _is_plain(question) else f"density expression {_sum(question, '{}')}"
    forbidden = f"; forbid {', '.join(map(_item, question.forbidden))}" if question.forbidden else ""
    return f"{kind}; {question.sense}imize {objective}{forbidden}"


def in_words(question: Question, bound: fmpq) -> str:
    absent = [
        f"no {shape.order} vertices that span {'exactly' if shape.induced else 'at least'} {shape.edges} edges"
        if isinstance(shape.edges, int)
        else f"no {'induced ' * shape.induced}subgraph {_spell(shape)}"
        for shape in question.forbidden
    ]
    family = _NOUNS[question.kind] + (f" with {' and '.join(absent)}" if absent else "")
    value = _sum(question, "the induced density of {}" if _is_plain(question) else "d({})")
    side = f"at most {bound} + o(1)" if question.sense == "max" else f"at least {bound} - o(1)"
    legend = "" if _is_plain(question) else ", where d is the induced density"
    return f"In {family}, {value} is {side} as the number of vertices grows{legend}."
