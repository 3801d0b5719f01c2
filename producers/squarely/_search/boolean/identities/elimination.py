"""The multiples of the equations within the degree, brought to echelon form (Lemma B.1)."""

from collections import defaultdict
from collections.abc import Sequence

from attrs import frozen
from flint import fmpq

from ...._values.cube import Poly, product
from ...._values.kernel import ONE, ZERO
from ..clock import Clock
from .classes import Classes


@frozen
class Equation:
    """A known equation of its written degree. `source` is a row, or the steps for its two signs."""

    polynomial: Poly
    degree: int
    source: int | tuple[int, int]


@frozen
class Pivot:
    """The monic `row` is scale * (multiplier * equation - sum of used[lead] * the earlier pivot's row)."""

    row: Poly
    equation: int
    multiplier: int
    scale: fmpq
    used: Poly


def eliminate(classes: Classes, equations: Sequence[Equation], clock: Clock) -> dict[int, Pivot]:
    """The pivots by their leading monomials, largest first. Of the rows with one lead the shortest is taken.

    That keeps the rows sparse. While they wait, they are keyed by their monomials' places in the graded order.
    """
    masks = list(classes.closures) if equations else []
    place, pivots = {mask: k for k, mask in enumerate(masks)}, {}
    waiting: dict[int, list[tuple[dict[int, fmpq], int, int, Poly]]] = defaultdict(list)
    for index, equation in enumerate(equations):
        for multiplier in (mask for mask in masks if mask.bit_count() + equation.degree <= classes.degree):
            clock.tick(5 * len(equation.polynomial))
            if row := {place[m]: c for m, c in classes.reduce(product(equation.polynomial, {multiplier: ONE})).items()}:
                waiting[max(row)].append((row, index, multiplier, {}))
    for lead in (lead for lead in reversed(range(len(masks))) if lead in waiting):
        (first, index, multiplier, used), *others = sorted(waiting.pop(lead), key=lambda member: len(member[0]))
        scale = 1 / first[lead]
        monic = [(k, value * scale) for k, value in first.items()]
        pivots[masks[lead]] = Pivot({masks[k]: value for k, value in monic}, index, multiplier, scale, used)
        for member in others:
            clock.tick(len(monic))
            row = member[0]
            member[3][masks[lead]] = share = row[lead]
            for k, value in monic:
                if left := row.get(k, ZERO) - share * value:
                    row[k] = left
                else:
                    del row[k]
            if row:
                waiting[max(row)].append(member)
    return pivots
