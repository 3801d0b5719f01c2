"""Sparse polynomials over the rationals (SPEC.md, section 2).

A monomial is the sorted tuple of its variables' names, with repetition: x^2*y is ("x", "x", "y").
Its degree is its length, and no exponent can overflow. A polynomial stores no zero coefficient.
"""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from math import prod
from typing import Any

from flint import fmpq

Monomial = tuple[str, ...]
Polynomial = dict[Monomial, fmpq]

ZERO, ONE = fmpq(0), fmpq(1)


def collect(terms: Iterable[tuple[Monomial, fmpq]], boolean: frozenset[str] = frozenset()) -> Polynomial:
    """Add up like terms, modulo x^2 = x for the variables in `boolean`."""
    total: Polynomial = {}
    for monomial, value in terms:
        key = reduced(monomial, boolean) if boolean and len(monomial) > 1 else monomial
        total[key] = total[key] + value if key in total else value
    return {monomial: value for monomial, value in total.items() if value}


def reduced(monomial: Monomial, boolean: frozenset[str]) -> Monomial:
    if len(set(monomial)) == len(monomial):
        return monomial
    return tuple(sorted([*boolean.intersection(monomial), *(x for x in monomial if x not in boolean)]))


def times(p: Polynomial, q: Polynomial, boolean: frozenset[str] = frozenset()) -> Polynomial:
    return collect(((tuple(sorted(a + b)), p[a] * q[b]) for a in p for b in q), boolean)


def affine(scale: fmpq, p: Polynomial, constant: fmpq = ZERO) -> Polynomial:
    """scale * p + constant."""
    return collect([((), constant), *((monomial, scale * value) for monomial, value in p.items())])


def evaluate(p: Polynomial, point: Mapping[Monomial, Any]) -> Any:
    """The values are rationals, or polynomials in one variable. One that is left out is 0."""
    return sum((prod((point.get((x,), ZERO) for x in m), start=p[m]) for m in p), ZERO)


def degree(monomials: Iterable[Monomial]) -> int:
    return max(map(len, monomials), default=0)


def size(p: Polynomial) -> int:
    """What p costs as a factor: its terms, one with a long coefficient or monomial counting as several."""
    return sum([1 + value.height_bits() // 512 + len(m) // 32 for m, value in p.items()]) or 1


def spell_monomial(monomial: Monomial) -> str:
    return "*".join([spell_power(name, monomial.count(name)) for name in dict.fromkeys(monomial)]) or "1"


@lru_cache(maxsize=2**16)
def spell_power(name: str, power: int) -> str:
    """A name that could pass for a number or a formula is put in backticks."""
    plain = (name[0] + name[1:].translate(dict.fromkeys(b"#.,[]"))).isidentifier()
    return (name if plain else f"`{name.replace('`', '``')}`") + (f"^{power}" if power > 1 else "")


def spell(p: Polynomial) -> str:
    terms = []
    for monomial, value in p.items():
        body = f"{abs(value)}*{spell_monomial(monomial)}".removeprefix("1*") if monomial else str(abs(value))
        terms.append(("- " if value < 0 else "+ ") + body)
    return " ".join(terms).removeprefix("+ ") or "0"
