"""Case splits: by the order of variables that play alike, and by halving a box."""

from collections.abc import Callable, Sequence
from itertools import pairwise, permutations

from attrs import frozen

from ..algebra.frame import power_of_two
from ..algebra.system import Form, RealSystem, Side, degree_of, on_grid, rational
from .argument import Argument, Split, renamed

MOST_ORDERED = 5
MOST_ORDERS = 12
"""Of orders that no symmetry relates."""

Order = tuple[int, ...]


@frozen(eq=False)
class Division:
    """The further rows of each case that needs a proof, and how those proofs make one."""

    name: str
    cases: list[tuple[Side, ...]]
    joined: Callable[[Sequence[Argument]], Argument]


def by_order(system: RealSystem, goal: Side) -> Division | None:
    """One case for each order of the variables. Cases that a symmetry relates share a proof, renamed."""
    gens, count = system.ring.gens(), len(system.names)
    if system.matrices or system.booleans or not 2 <= count <= MOST_ORDERED:
        return None
    rows = {(str(side.form), side.relation) for side in system.sides}

    def keeps(images: Sequence[Form]) -> bool:
        moved = {(str(side.form.compose(*images)), side.relation) for side in system.sides}
        return moved == rows and goal.form.compose(*images) == goal.form

    group = [order for order in permutations(range(count)) if keeps([gens[i] for i in order])]
    moved = [i for i in range(count) if any(g[i] != i for g in group)]
    if not moved and (not system.is_cone(goal.form) or count > 3):
        return None
    origins: dict[Order, tuple[int, Order]] = {}
    cases: list[tuple[Side, ...]] = []
    for order in permutations(moved or range(count)):
        if order not in origins:
            origins |= {tuple(g[i] for i in order): (len(cases), g) for g in group}
            cases.append(tuple(Side(gens[i] - gens[j], ">=") for i, j in pairwise(order)))

    def joined(proofs: Sequence[Argument]) -> Argument:
        def inserted(chain: Order, waiting: Order, place: int) -> Argument:
            """Insertion sort, which compares any two variables that end as neighbours."""
            if not waiting:
                case, g = origins[chain]
                return renamed(proofs[case], [gens[i] for i in g])
            here = inserted((*chain[:place], waiting[0], *chain[place:]), waiting[1:], 0)
            if place == len(chain):
                return here
            return Split(goal.form, gens[waiting[0]] - gens[chain[place]], here, inserted(chain, waiting, place + 1))

        return inserted((), tuple(moved or range(count)), 0)

    return Division("the order of the variables", cases, joined) if len(cases) <= MOST_ORDERS else None


def by_halves(system: RealSystem, goal: Side, low_point: Sequence[float]) -> Division | None:
    """Halve the range of the variable in which the problem bends most, near the goal's least value."""
    place, bends = list(map(rational, low_point)), {}
    curved = [p for p in (goal.form, *system.forms()) if degree_of(p) > 1]
    for i, (low, high) in enumerate(system.box):
        if low is not None and high is not None and low < high and i >= system.booleans:
            middle = on_grid((low + high) / 2, power_of_two(float(high - low)) / 8)
            bend = sum(max(int(p.degrees()[i]) - 0.5, 0) * _change(p, place, i, low, high) for p in curved)
            bends[i] = (bend, middle)
    if not bends:
        return None
    i = max(bends, key=lambda k: bends[k][0])
    pivot = system.ring.gen(i) - bends[i][1]
    cases: list[tuple[Side, ...]] = [(Side(pivot, ">="),), (Side(-pivot, ">"),)]
    return Division("halves of the box", cases, lambda proofs: Split(goal.form, pivot, *proofs))


def _change(p: Form, place: list[Form], i: int, low: Form, high: Form) -> float:
    values = [p(*place[:i], low + (high - low) * k / 4, *place[i + 1 :]) for k in range(5)]
    return float((max(values) - min(values)) / max(map(abs, p.coeffs())))
