"""Multipliers for equations that a proof leaves out: division, by a Gröbner basis as far as one is needed."""

from collections import Counter, deque
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from attrs import evolve

from ..._values.budget import TermBudget
from ..._values.errors import OverLimit
from ..._values.kernel import ONE, Limits, Monomial, Polynomial, affine, collect

MOST_COMPLETION = 300_000  # Terms spent on S-polynomials, which is all that a wrong proof can waste.


class IdealMember(NamedTuple):
    """A polynomial, and a multiplier for each of some equations."""

    polynomial: Polynomial
    multipliers: dict[int, Polynomial]


def _lead(p: Polynomial) -> Monomial:
    """Monomials are sorted tuples, so this is a graded reverse lexicographic order."""
    return max(p, key=lambda monomial: (len(monomial), monomial))


def _over(monomial: Monomial, divisor: Monomial) -> Monomial | None:
    rest = list(monomial)
    for x in divisor:
        if x not in rest:
            return None
        rest.remove(x)
    return tuple(rest)


def divided(
    p: Polynomial,
    equations: Mapping[int, Polynomial],
    boolean: frozenset[str],
    limits: Limits,
    *,
    constant: bool = False,
) -> IdealMember:
    """A remainder r and multipliers a with p = r + the sum of a*h, modulo x^2 = x for Boolean x.

    Buchberger's algorithm runs until r is zero, or with `constant` a number, or until it has cost too much.
    """
    basis = [IdealMember(h, {index: {(): -ONE}}) for index, h in equations.items() if h]
    used = sorted({x for h in equations.values() for monomial in h for x in monomial} & boolean)
    basis += [IdealMember({(x, x): ONE, (x,): -ONE}, {}) for x in used]
    result, budget = IdealMember(p, {}), TermBudget(limits)
    with suppress(OverLimit):
        result = _reduced(result, basis, budget)
        budget = TermBudget(evolve(limits, terms=min(limits.terms, MOST_COMPLETION)))
        waiting = deque(range(1, len(basis)))
        while waiting:
            last = basis[position := waiting.popleft()]
            for other in basis[:position]:
                if not (any(result.polynomial) if constant else result.polynomial):
                    return result
                if (pair := _s_polynomial(last, other, budget)) and (new := _reduced(pair, basis, budget)).polynomial:
                    waiting.append(len(basis))
                    basis.append(new)
                    result = _reduced(result, basis, budget)
    return result


def _s_polynomial(f: IdealMember, g: IdealMember, budget: TermBudget) -> IdealMember | None:
    """None where the leading monomials share nothing, as it then reduces to zero."""
    budget.spend(len(f.polynomial) + len(g.polynomial))
    a, b = _lead(f.polynomial), _lead(g.polynomial)
    if not set(a) & set(b):
        return None
    left, right = (tuple(sorted((Counter(x) - Counter(y)).elements())) for x, y in ((b, a), (a, b)))
    first = _plus(IdealMember({}, {}), {left: 1 / f.polynomial[a]}, f, budget)
    return _plus(first, {right: -1 / g.polynomial[b]}, g, budget)


def _plus(f: IdealMember, factor: Polynomial, g: IdealMember, budget: TermBudget) -> IdealMember:
    def added(p: Polynomial, q: Polynomial) -> Polynomial:
        return collect([*p.items(), *budget.product([(factor, 1), (q, 1)]).items()])

    changed = {index: added(f.multipliers.get(index, {}), a) for index, a in g.multipliers.items()}
    return IdealMember(added(f.polynomial, g.polynomial), f.multipliers | changed)


def _reduced(f: IdealMember, basis: Sequence[IdealMember], budget: TermBudget) -> IdealMember:
    before = None
    while f is not before:
        before = f
        for g in basis:
            budget.spend(len(f.polynomial) + len(g.polynomial))
            lead = _lead(g.polynomial)
            quotient = {m: c for monomial, c in f.polynomial.items() if (m := _over(monomial, lead)) is not None}
            if quotient:
                f = _plus(f, affine(-1 / g.polynomial[lead], quotient), g, budget)
    return f
