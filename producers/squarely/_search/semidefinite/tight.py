"""Closing the gap altogether, where the optimum is a simple fraction that rational matrices prove and attain."""

from contextlib import suppress

import numpy as np
from attrs import evolve
from flint import fmpq

from ..._exact.blocks import BlockSystem, exact_blocks
from ..._exact.faces import add_multiple
from ..._exact.points import exact_points
from ..._exact.rounding import simplest
from ..._solvers.pencil import Form
from ..._values.budget import TermBudget
from ..._values.errors import OverLimit
from ..._values.kernel import DEFAULT_LIMITS, ONE
from .findings import Findings, as_grams
from .pursuit import Pursuit

WORK = 200_000
"""In terms: a few tenths of a second."""


def simple_optimum(found: Findings) -> fmpq | None:
    """The fraction in the bracket, if there is one so simple that it is unlikely to be there by chance."""
    if found.attained is None or found.proved is None or found.attained.value == found.proved.value:
        return None
    low, high = found.attained.value, found.proved.value
    guess = simplest(float((low + high) / 2), float(high - low) / 2 + 1e-14 * abs(float(high)))
    return guess if low <= guess <= high and guess.q**2 * (high - low) < fmpq(1, 1000) else None


def tighten(pursuit: Pursuit, value: fmpq) -> None:
    """Try to attain and to prove exactly this value, on the faces that the last iterate is close to."""
    pencil, found, at = pursuit.pencil, pursuit.found, pursuit.last
    if at is None or pursuit.program.size > WORK // 20:
        return
    excess: Form = dict(pencil.objective)
    add_multiple(excess, {0: value}, -ONE)
    near = np.zeros(pencil.dimension + 1)
    near[pursuit.coordinates.kept] = at.z.astype(float)
    limits = evolve(DEFAULT_LIMITS, terms=WORK)
    with suppress(OverLimit, np.linalg.LinAlgError):
        for point in exact_points(pencil, near[1:], TermBudget(limits), [excess]):
            found.offer_point(point)
            break
    with suppress(OverLimit, np.linalg.LinAlgError):
        system = BlockSystem(pencil.blocks, {k: -c for k, c in excess.items()}, (), TermBudget(limits))
        if exact := exact_blocks(system, pursuit.grams(at.x.astype(float)), error=1e-9):
            found.offer_weights(as_grams(exact[0]))
