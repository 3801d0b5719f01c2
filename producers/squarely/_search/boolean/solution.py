"""Rounding moments to a good 0/1 solution: random hyperplanes, then a greedy repair or a guided search."""

import math
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
from flint import fmpq

from ..._solvers.repair import psd_factor
from ..._values.cube import Poly, bits, scaled, value_at
from ..._values.kernel import ZERO
from .identities.enumeration import Enumerator
from .identities.propagation import Propagator
from .identities.space import Space
from .model.blocks import natural_scale

GREEDY_BUDGET = 30_000
SEARCH_BUDGET = 600_000
MOST_TRIALS = 200


def good_solution(
    space: Space, objective: Poly, point: Sequence[float] | None, enough: fmpq | None, deadline: float = math.inf
) -> int | None:
    """The support of the best solution found. The search stops early at a value above `enough`."""
    system, best, best_value = space.system, None, ZERO
    if not system.cube.size:
        return 0 if system.holds(0) else None
    samples = _samples(space, point)
    candidates = _searched(space, samples) if system.doubtful else _greedy(space, objective, samples)
    for support in candidates:
        value = value_at(objective, support)
        if best is None or value > best_value:
            best, best_value = support, value
        if (enough is not None and best_value > enough) or time.monotonic() >= deadline:
            break
    return best


def _samples(space: Space, point: Sequence[float] | None) -> Iterator[dict[int, float]]:
    """The means first, then Gaussian vectors with the pseudoexpectation's means and covariances."""
    variables, tables = list(space.system.cube.bit.values()), space.quotient.tables
    mean, factor = np.full(len(variables), 0.5), np.eye(len(variables)) / 2
    if point is not None:
        ranking, positions = tables.ranking, np.arange(len(variables))
        second = (tables.forms @ np.append(1.0, point))[tables.slot[ranking.grown[1 + positions[:, None], positions]]]
        mean = np.diag(second)
        factor = psd_factor(second - np.outer(mean, mean))
    chance = np.random.default_rng(0)
    yield dict(zip(variables, mean.tolist(), strict=True))
    for _ in range(MOST_TRIALS):
        noise = factor @ chance.standard_normal(factor.shape[1]) + 0.02 * chance.standard_normal(len(variables))
        yield dict(zip(variables, (mean + noise).tolist(), strict=True))


def _searched(space: Space, samples: Iterator[dict[int, float]]) -> Iterator[int]:
    enumerator = Enumerator(space.system, SEARCH_BUDGET)
    for sample in samples:
        order = sorted(sample, key=lambda bit: -abs(sample[bit] - 0.5))
        found = list(islice(enumerator.solutions(order, {b for b in order if sample[b] > 0.5}.__contains__), 3))
        if not found:
            return
        yield from found


def _greedy(space: Space, objective: Poly, samples: Iterator[dict[int, float]]) -> Iterator[int]:
    """Every closure is a solution: take the likely variables while they fit, then make any move that gains."""
    propagator = Propagator(space.system.linear)
    if propagator.root is None:
        return
    root, terms = propagator.root, defaultdict(list)
    for mask, value in scaled(objective, 1 / natural_scale(objective)).items():
        for bit in bits(mask):
            terms[bit].append((mask, float(value)))

    def gain(old: int, new: int) -> float:
        touched = dict(term for bit in bits(old ^ new) for term in terms[bit])
        return sum(value * ((mask & new == mask) - (mask & old == mask)) for mask, value in touched.items())

    for sample in islice(samples, 2 + GREEDY_BUDGET // (space.system.cube.size + len(objective))):
        current, order = root, sorted(sample, key=lambda bit: -sample[bit])
        for bit in order:
            if sample[bit] > 0.5:
                current = propagator.extend(current, bit) or current
        for _ in range(4):
            start = current
            for bit in order:
                trial = current ^ bit
                if current & bit and gain(current, trial) <= 0:
                    continue
                moved = propagator.extend(root, trial) if current & bit else propagator.extend(current, bit)
                if moved is not None and gain(current, moved) > 1e-12:
                    current = moved
            if current == start:
                break
        yield current
