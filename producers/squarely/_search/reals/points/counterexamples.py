"""Exact solutions at which a goal fails."""

import time
from itertools import islice

import numpy as np

from ..algebra.system import Place, RealSystem, Side
from .descent import Evaluator, Floats, Survey
from .polish import polished
from .solutions import Snapper
from .zeros import distinct, grid_points, low_points

MOST_CANDIDATES = 8
MAGNIFICATIONS = 10.0 ** np.array([2, -2, 4, -4, 7, -7, 10, -10, 15])


def negative_points(system: RealSystem, found: Survey) -> Floats:
    """The distinct local minima at which the objective is negative, and strict rows hold, beyond doubt."""
    x, landscape = found.minima, found.landscape
    if len(x):
        clear = landscape.values(x)[:, 0] < -1e-5 * (1e-2 + landscape.values.sizes(x)[:, 0])
        strict = Evaluator([side.form for side in system.sides if side.relation == ">"], len(system.names))
        clear &= (strict(x) > 1e-5 * (1e-2 + strict.sizes(x))).all(axis=1)
        x = x[clear & landscape.feasible(x, 1e-12)]
    return distinct(x)


def _on_rays(found: Survey) -> Floats:
    """Large and small multiples of the samples that are still solutions. A descent from size 1 never gets there."""
    landscape = found.landscape
    if not len(found.samples):
        return found.samples
    x = np.vstack([found.samples * factor for factor in MAGNIFICATIONS])
    values, sizes = landscape.values(x), landscape.values.sizes(x)
    inside = (np.abs(landscape.violations(values[:, 1:])) <= 1e-12 * sizes[:, 1:]).all(axis=1)
    return np.asarray(x[inside & (values[:, 0] < -1e-6 * sizes[:, 0])])


def counterexample(system: RealSystem, goal: Side, found: Survey, deadline: float) -> Place | None:
    """The simplest found: on a small grid, near a local minimum, on a ray, or for a strict goal on its zeros."""

    def fails(place: Place) -> bool:
        value = goal.form(*place)
        return bool(value < 0 or (value == 0 and goal.relation == ">"))

    if place := next((place for place in grid_points(system, goal.form) if fails(place) and system.holds(place)), None):
        return place
    landscape, snapper = found.landscape, Snapper(system)
    candidates = []
    for x in (found.samples, found.minima, _on_rays(found)):
        if len(x):
            low = landscape.values(x)[:, 0] < 1e-13 * landscape.values.sizes(x)[:, 0]
            candidates += list(distinct(x[low])[:MOST_CANDIDATES])
    for x in candidates:
        if time.monotonic() > deadline:
            return None
        value, size = landscape.values(x[None])[0, 0], landscape.values.sizes(x[None])[0, 0]
        precise = None
        if value > -1e-9 * size:
            precise = polished(landscape, x, 200)
            if precise is None or landscape.forms[0](*precise) * 2**150 > -1:
                continue
        if place := next(filter(fails, snapper.near(landscape, x, precise, 160 if precise else 40)), None):
            return place
    if goal.relation == ">":
        snappers = snapper, Snapper(system.given(Side(goal.form, "=")))
        for x in low_points(system, goal.form, found)[:MOST_CANDIDATES]:
            places = (place for each in snappers for place in islice(each.near(landscape, x), 12))
            if time.monotonic() < deadline and (place := next(filter(fails, places), None)):
                return place
    return None
