"""Tight claims that are true by construction: sums of squares times rows, all of which vanish at chosen solutions."""

import random
from itertools import combinations_with_replacement
from math import prod

from flint import fmpq, fmpq_mat, fmpq_mpoly_ctx

REGIONS = ("free", "orthant", "box", "ball", "sphere", "simplex")


def planted(seed):
    """The text of a problem, and a polynomial that is nonnegative on its solutions and 0 at some."""
    draw, region = random.Random(seed), REGIONS[seed % len(REGIONS)]
    count, half = draw.choice([(2, 2), (2, 3), (3, 2), (3, 2), (3, 3), (4, 2), (5, 1)])
    ring = fmpq_mpoly_ctx.get(tuple("abcde"[:count]), "degrevlex")
    xs = ring.gens()
    norm = sum(x * x for x in xs)
    rows = {"orthant": xs, "simplex": xs, "box": [*xs, *(1 - x for x in xs)], "ball": [1 - norm]}.get(region, [])
    equations = {"sphere": [1 - norm], "simplex": [1 - sum(xs)]}.get(region, [])
    zeros = [_solution(draw, region, count) for _ in range(draw.randint(1, count))]
    total = sum(h * draw.choice(xs) ** 2 for h in equations)
    for weight in [ring.constant(1)] * draw.randint(1, 3) + draw.sample(rows, min(2, len(rows))):
        places = [zero for zero in zeros if weight(*zero)]
        total += weight * _vanishing(draw, ring, half - (weight != 1), places) ** 2
    lines = [f"real {' '.join(ring.names())}", *(f"{g} >= 0" for g in rows), *(f"{h} = 0" for h in equations)]
    return "\n".join(lines) + "\n", total


def _solution(draw, region, count):
    point = [fmpq(draw.randint(0, 4), 4) for _ in range(count)]
    if region == "simplex":
        point[0] += 1
        return [value / sum(point) for value in point]
    if region in ("ball", "sphere"):
        size = sum(value * value for value in point[1:])
        shrink = 1 if region == "sphere" else draw.choice([1, fmpq(1, 2)])
        return [shrink * value / (size + 1) for value in (size - 1, *(2 * value for value in point[1:]))]
    return point if region == "box" else [value * fmpq(draw.randint(1, 9), 3) for value in point]


def _vanishing(draw, ring, degree, places):
    """A random polynomial that is 0 at these places."""
    monomials = [
        prod(factors, start=ring.constant(1))
        for size in range(degree + 1)
        for factors in combinations_with_replacement(ring.gens(), size)
    ]
    table = fmpq_mat(len(places), len(monomials), [m(*place) for place in places for m in monomials])
    kernel, nullity = table.numer_denom()[0].nullspace()
    basis = kernel.transpose().tolist()[:nullity]
    forms = [sum(c * m for c, m in zip(row, monomials, strict=True)) / max(map(abs, row)) for row in basis]
    return sum((draw.randint(-3, 3) * p for p in forms), ring.constant(0))
