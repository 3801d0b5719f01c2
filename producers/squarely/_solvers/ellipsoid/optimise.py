"""Exact-feasible approximate optimisation (Lemma C.6).

The lemma bisects on a threshold and starts each query from a new ball. A higher threshold only
shrinks the set sought, so here one ellipsoid serves all queries: each accepted centre raises the
threshold, and the first failure ends the search with equation (44).
"""

from collections.abc import Sequence
from math import factorial

from attrs import frozen
from flint import fmpq, fmpz

from ..._values.progress import advance
from ..gap import dyadic_below, value_at, variation
from ..pencil import Pencil
from .oracle import Cut, Oracle, integer_table, value_of
from .shape import Ellipsoid, cuts_needed


@frozen
class Outcome:
    """The best centre that the oracle accepted. `empty` says that the body was proved to have no point."""

    point: Sequence[fmpq] | None
    empty: bool = False


def inner_radius(dimension: int) -> fmpq:
    """A simplex with 0/1 vertices holds a ball of this radius (Lemma B.2)."""
    return fmpq(1, 2 * dimension**2 * (dimension + 1) * factorial(dimension))


def outer_radius(dimension: int) -> int:
    """A power of two, such that the ball about the origin holds [-1, 1]^p (Lemma B.3)."""
    return 1 << (dimension - 1).bit_length()


def volume_threshold(dimension: int, radius: fmpq) -> fmpq:
    """A set that holds a ball of this radius has a greater volume (Lemma C.5)."""
    return (radius / dimension) ** dimension / 2


def maximise(pencil: Pencil, tolerance: fmpq, radius: fmpq, enough: fmpq | None = None) -> Outcome:
    """Maximise over the pencil's points in [-1, 1]^p, stopping early at the value `enough`.

    If they include a ball of this radius, a point is found, within `tolerance` of the maximum.
    Below dimension 2 the body is multiplied by intervals.
    """
    n = max(2, pencil.dimension)
    outer, eta = outer_radius(n), dyadic_below(min(fmpq(1), tolerance / 2))
    cap_radius = dyadic_below(eta * min(fmpq(1), radius) / (4 * outer * max(fmpq(1), variation(pencil.objective))))
    oracle, ellipsoid = Oracle(pencil.blocks, n), Ellipsoid(n, outer)
    best: list[fmpq] | None = None
    threshold: Cut | None = None
    for count in range(cuts_needed(n, fmpq(outer), volume_threshold(n, cap_radius))):
        if count % 1000 == 0:
            advance(f"{count:,} cuts")
        query = [fmpz(1) << ellipsoid.places, *ellipsoid.centre]
        cut = threshold if threshold and value_of(threshold, query) < 0 else oracle.separate(query)
        if cut is None:
            best = ellipsoid.point()[: pencil.dimension]
            value = value_at(pencil.objective, best)
            if enough is not None and value >= enough:
                break
            above = pencil.objective | {0: pencil.objective.get(0, 0) - value - eta}
            cut = threshold = integer_table([above], n).entries()
        normal = cut[1:]
        reach = ellipsoid.cut(normal) if any(normal) else fmpz(0)
        if value_of(cut, query) + reach < 0:
            return Outcome(best, empty=best is None)
        if reach * cap_radius.q < max(map(abs, normal)) * query[0]:
            break  # The ellipsoid is too thin for the ball of Lemma C.4, whatever its volume.
    return Outcome(best)
