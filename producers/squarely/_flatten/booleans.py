"""The multipliers of the equations x^2 = x (Lemma A.1)."""

from collections import defaultdict

from flint import fmpq

from .._values.kernel import Monomial, Polynomial, collect


def boolean_multipliers(p: Polynomial, boolean: frozenset[str]) -> list[tuple[str, Polynomial]]:
    """The u_x with p - ml(p) = sum of u_x * (x^2 - x), each of degree at most deg p - 2.

    An exponent is lowered one unit at a time, from the highest degree down, so that like terms are lowered together.
    """
    levels: dict[int, list[tuple[Monomial, fmpq]]] = defaultdict(list)
    for monomial, value in p.items():
        levels[len(monomial)].append((monomial, value))
    multipliers: dict[str, Polynomial] = defaultdict(dict)
    for level in range(max(levels, default=0), 1, -1):
        for m, value in collect(levels.pop(level, ())).items():
            for i in range(level - 1):
                if m[i] == m[i + 1] and m[i] in boolean:
                    multipliers[m[i]][m[:i] + m[i + 2 :]] = value
                    levels[level - 1].append((m[:i] + m[i + 1 :], value))
                    break
    return sorted(multipliers.items())
