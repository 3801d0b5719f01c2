"""A problem's rows in cube coordinates, with the linear ones scaled to integers for propagation."""

from collections.abc import Iterable
from math import lcm

from attrs import frozen
from flint import fmpq

from ...._values.cube import Cube, Poly, bits, scaled, value_at
from ...._values.kernel import HOLDS
from ...._values.problem import Problem


@frozen
class LinearRow:
    """constant + sum of weights[j] * z_j >= 0. It is `scale` times row `index`; `scale` < 0 only for an equation."""

    index: int
    scale: int
    constant: int
    weights: dict[int, int]
    negative: int
    positive: list[tuple[int, int]]
    top: int

    def slack(self, ones: int) -> int:
        """The row's maximum where the variables `ones` are 1: U_i(P) of Lemma 5.1."""
        return self.top + sum(self.weights[bit] for bit in bits(ones & self.negative))


def _linear_row(index: int, p: Poly, sign: int) -> LinearRow:
    scale = sign * lcm(*map(int, map(fmpq.denom, p.values())))
    weights = dict(zip(p, map(int, (p if scale == 1 else scaled(p, fmpq(scale))).values()), strict=True))
    constant = weights.pop(0, 0)
    positive = sorted([(weight, bit) for bit, weight in weights.items() if weight > 0], reverse=True)
    negative = sum([bit for bit, weight in weights.items() if weight < 0])
    return LinearRow(index, scale, constant, weights, negative, positive, constant + sum(w for w, _ in positive))


class System:
    """`doubtful` lists the rows that a closure may violate: all but the linear ones that pass the sign test."""

    def __init__(self, problem: Problem, flipped: Iterable[str] = ()) -> None:
        self.problem = problem
        self.cube = Cube(problem.boolean, flipped)
        self.rows = [self.cube.inward(row.polynomial) for row in problem.rows]
        self.linear: list[LinearRow] = []
        self.doubtful: list[int] = []
        for index, (row, p) in enumerate(zip(problem.rows, self.rows, strict=True)):
            signs = () if row.assumed or any(m & (m - 1) for m in p) else (1, -1) if row.relation == "=" else (1,)
            sides = [_linear_row(index, p, sign) for sign in signs]
            self.linear += sides
            if not sides or row.relation == ">" or any(len(side.positive) > 1 for side in sides):
                self.doubtful.append(index)

    def holds(self, point: int, indices: Iterable[int] | None = None) -> bool:
        return all(
            HOLDS[self.problem.rows[i].relation](value_at(self.rows[i], point), 0)
            for i in (range(len(self.rows)) if indices is None else indices)
        )
