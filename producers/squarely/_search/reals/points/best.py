"""The best exact solution near the local minima of an objective."""

import time

from attrs import frozen
from flint import fmpq

from ..algebra.system import Form, Place, RealSystem, rational
from .descent import Survey
from .polish import polished
from .solutions import Snapper
from .zeros import distinct, grid_points

MOST_MINIMA = 6


@frozen(eq=False)
class Incumbent:
    """`optimum` is a guess at the exact infimum, where that seems to be rational."""

    place: Place
    value: fmpq
    optimum: fmpq | None


def best_solution(
    system: RealSystem, objective: Form, found: Survey, tolerance: fmpq, deadline: float
) -> Incumbent | None:
    """The simplest that is within the tolerance of all that were found, unless one seems to be exactly optimal."""
    bits = 80 + max(0, tolerance.q.bit_length() - tolerance.p.bit_length())
    snapper, values = Snapper(system), dict[Place, fmpq]()
    for x in distinct(found.minima)[:MOST_MINIMA]:
        level = objective(*map(rational, x))
        if values and (time.monotonic() > deadline or level > min(values.values()) - tolerance):
            break
        precise = polished(found.landscape, x, 2 * bits)
        values |= {place: objective(*place) for place in snapper.near(found.landscape, x, precise, bits)}
    if not values:
        places = [*grid_points(system, 0 * objective)]
        places += [place for x in found.samples[:MOST_MINIMA] for place in snapper.near(found.landscape, x)]
        values = {place: objective(*place) for place in places if system.holds(place)}
    if not values:
        return None
    least = min(values, key=values.__getitem__)
    inner = [value for value, ends in zip(least, system.box, strict=True) if value not in ends]
    if all(value.height_bits() <= bits // 4 for value in inner) or values[least].height_bits() <= bits // 2:
        return Incumbent(least, values[least], values[least])
    guess = rational(values[least], 1000)
    place = next(place for place, value in values.items() if value <= values[least] + tolerance)
    close = 0 <= (values[least] - guess) * 10**10 <= 1 + abs(guess)
    return Incumbent(place, values[place], guess if close else None)
