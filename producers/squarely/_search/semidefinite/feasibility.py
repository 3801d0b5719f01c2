"""Whether a pencil has a point, and whether its objective has a ray along which it grows."""

from collections.abc import Collection

from attrs import evolve
from flint import fmpq

from ..._solvers.gap import dyadic_below
from ..._solvers.pencil import Pencil, PencilBlock
from ..._values.kernel import ONE, ZERO
from .coordinates import linear_part, without_constant
from .findings import Aim, Attained, Findings, Proved
from .pursuit import Pursuit
from .tight import tighten

TINY = fmpq(1, 10**9), fmpq(1, 10**40)
"""The depths, relative to each block's entries, that count as 0 in doubles and in multiprecision."""


def decide(
    pencil: Pencil, deadline: float, *, precisely: bool, strict: Collection[int] = ()
) -> Attained | Proved | None:
    """A point, or matrices Y for which the sum of <Y, F(z)> is a negative constant.

    The greatest t <= 1 with each F(z) - t*I PSD tells which. With `strict`, only those blocks are shifted: then the
    point makes them definite, and the constant may be 0 if one of their Y is not.
    """
    t = pencil.dimension + 1
    blocks = [_shifted(block, t) if b in strict or not strict else block for b, block in enumerate(pencil.blocks)]
    cap = PencilBlock(1, {(0, 0): {0: ONE, t: -ONE}})
    aim = Aim(lambda _: TINY[precisely], lambda _: TINY[precisely], deadline, ZERO)
    pursuit = Pursuit(Pencil(t, {t: ONE}, [*blocks, cap], None), aim)
    for stage in (pursuit.in_doubles, pursuit.precisely)[: 1 + precisely]:
        stage()
        if (answer := _answer(pencil, pursuit.found, bool(strict))) is None:
            tighten(pursuit, ZERO)
        if answer := answer or _answer(pencil, pursuit.found, bool(strict)):
            return answer
    return None


def _shifted(block: PencilBlock, t: int) -> PencilBlock:
    scale = dyadic_below(max((abs(c) for form in block.entries.values() for c in form.values()), default=ONE))
    diagonal = {(i, i): {**block.entries.get((i, i), {}), t: -scale} for i in range(block.order)}
    return PencilBlock(block.order, block.entries | diagonal)


def _answer(pencil: Pencil, found: Findings, strict: bool) -> Attained | Proved | None:
    low, high = found.attained, found.proved
    if high and (high.value < 0 or (strict and high.value == 0)):
        return Proved(high.value, high.weights[:-1])
    if low and (low.value > 0 or (low.value == 0 and not strict)):
        outer = Findings(pencil, found.aim)
        outer.offer_point(low.point[:-1])
        return outer.attained
    return None


def ray(pencil: Pencil, deadline: float, *, precisely: bool) -> Attained | None:
    """A direction d with each A(d) PSD, along which the objective grows."""
    if not (gain := without_constant(pencil.objective)):
        return None
    growth = PencilBlock(1, {(0, 0): {**gain, 0: -max(map(abs, gain.values()))}})
    found = decide(evolve(pencil, blocks=[*map(linear_part, pencil.blocks), growth]), deadline, precisely=precisely)
    return found if isinstance(found, Attained) else None
