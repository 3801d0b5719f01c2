"""A proof with polynomials below the line, as a numerator and a multiplier."""

from collections.abc import Hashable

from ..._values.kernel import ONE
from .expressions import Expander
from .syntax import Node, Power, Sum, Term, Times

Below = dict[Hashable, Power]  # The factors of a denominator, by their polynomials.


def cleared(node: Node, expander: Expander) -> tuple[Node, Node | None]:
    """A numerator and a denominator, in which each square stays a square."""
    above, below = _fraction(node, expander)
    return above, Times(node.span, list(below.values())) if below else None


def _fraction(node: Node, expander: Expander) -> tuple[Node, Below]:
    span = node.span
    if isinstance(node, Sum):
        parts, common = [_fraction(term, expander) for term in node.terms], Below()
        for key, power in (factor for _, below in parts for factor in below.items()):
            if key not in common or common[key].exponent < power.exponent:
                common[key] = power
        terms = [Times(above.span, [above, *_missing(below, common)]) for above, below in parts] if common else []
        return Sum(span, terms) if common else node, common
    if isinstance(node, Times):
        parts = [_fraction(factor, expander) for factor in node.factors]
        below = _joined([power for _, each in parts for power in each.values()], expander)
        return Times(span, [above for above, _ in parts]) if below else node, below
    if not isinstance(node, Power):
        return node, {}
    (above, below), k = _fraction(node.base, expander), abs(node.exponent)
    raised = [Power(x.span, x.base, x.exponent * k) for x in below.values()]
    if node.exponent >= 0:
        return Power(span, above, k) if below else node, _joined(raised, expander)
    return Times(span, [Term(span, ONE), *raised]), _joined(_powers(above, k), expander)


def _powers(node: Node, exponent: int) -> list[Power]:
    """Its factors, so that 1/(a*b) and 1/(a*c) share one."""
    if isinstance(node, Power):
        return _powers(node.base, exponent * node.exponent)
    if isinstance(node, Times) and all(not isinstance(x, Term) or x.value > 0 for x in node.factors):
        return [power for factor in node.factors for power in _powers(factor, exponent)]
    return [Power(node.span, node, exponent)]


def _joined(powers: list[Power], expander: Expander) -> Below:
    below = Below()
    for power in powers:
        if not (p := expander.polynomial(power.base)):
            raise power.span.fault("division by zero")
        below.setdefault(frozenset(p.items()), Power(power.span, power.base, 0)).exponent += power.exponent
    return below


def _missing(below: Below, common: Below) -> list[Node]:
    lacks = {key: x.exponent - (below[key].exponent if key in below else 0) for key, x in common.items()}
    return [Power(x.span, x.base, lacks[key]) for key, x in common.items() if lacks[key]]
