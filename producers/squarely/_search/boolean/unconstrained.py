"""Degree 2 on the whole cube, as for Max-Cut: a thin factor on one side, and a sparse Gram matrix on the other.

With s_0 = 1 and s_i = 2 x_i - 1 the objective is a constant plus s'Cs, and the moment matrix of s has a unit diagonal.
No moment is ever named: the proof changes only the diagonal and the first row of the objective's own matrix.
"""

import math
import time

import numpy as np
from attrs import frozen
from flint import fmpq, fmpz
from scipy import sparse

from ..._exact.bands import banded_grams
from ..._exact.hints import array_hint
from ..._exact.rounding import grid_numerators, places_for, rational
from ..._solvers.low_rank import solve_low_rank
from ..._solvers.sdp import Array
from ..._values.kernel import ONE, ZERO, Gram, Matrix, Polynomial, Product, Squares, Step, Vectors, affine, collect
from ..._values.problem import Problem
from ..._values.progress import remark, stage
from ..settings import Settings
from .gaps import TIMED_OUT, Allowed
from .identities.tables import over_one_denominator
from .model.blocks import natural_scale

LEAST_VARIABLES = 50
"""Below this the general model is as quick, and its certificate is in format 1."""

FINEST_RELATIVE_GAP = 1e-8
HYPERPLANES = 128


def has_low_rank(problem: Problem, settings: Settings) -> bool:
    return (
        not problem.rows
        and LEAST_VARIABLES <= len(problem.boolean) < settings.limits.order
        and (settings.degree, settings.method) == (2, "auto")
        and not (settings.basis or settings.identities or settings.solution)
    )


@frozen
class Factored:
    """Both sides of the greatest value of `p`, and a 0/1 point with its value. The `grams` add up to `bound` - p."""

    p: Polynomial
    grams: list[Gram]
    bound: fmpq
    vectors: Vectors
    attained: fmpq
    point: Polynomial
    value: fmpq
    notes: tuple[str, ...]

    def step(self, bound: fmpq) -> Step:
        slack = [Product(Squares([(bound - self.bound, {(): ONE})]))] if bound != self.bound else []
        return Step(affine(-ONE, self.p, bound), [*map(Product, self.grams), *slack])


class _Quadratic:
    """p is constant + the sum of numerators * x_i * x_j / denominator over `ends`, where x_0 = 1 and i < j."""

    def __init__(self, names: tuple[str, ...], p: Polynomial) -> None:
        place, terms = {name: i for i, name in enumerate(names, 1)}, {m: value for m, value in p.items() if m}
        self.ends = np.sort([(place[m[0]], place[m[1]] if len(m) > 1 else 0) for m in terms]).T
        self.numerators, self.denominator = over_one_denominator(terms.values())
        self.order, self.constant, self.scale = len(names) + 1, p.get((), ZERO), natural_scale(terms)

    def in_spins(self) -> tuple[sparse.csr_array, float]:
        """C and c, with p = constant + scale * (c + s'Cs)."""
        unit, (i, j) = self.scale * self.denominator, self.ends
        values = (self.numerators * int(unit.q) / int(unit.p)).astype(float) / np.where(i == 0, 4, 8)
        first = np.bincount(j, values, self.order) + np.bincount(i[i > 0], values[i > 0], self.order)
        places = np.append(i[i > 0], np.zeros(self.order, int)), np.append(j[i > 0], np.arange(self.order))
        upper = sparse.csr_array((np.append(values[i > 0], first), places), (self.order,) * 2)
        return sparse.csr_array(upper + upper.T), 2 * float(values.sum())

    def at(self, factor: Array, denominator: int) -> fmpq:
        """L(p), where the moments are the products of the rows of an integer factor."""
        narrow = factor.astype(np.int64) if denominator <= 2**31 else factor
        moments = np.sum(narrow[self.ends[0]] * narrow[self.ends[1]], axis=1).astype(object)
        return self.constant + fmpq(self.numerators @ moments, self.denominator * denominator**2)


def factored_sides(problem: Problem, maximised: Polynomial, allowed: Allowed, settings: Settings) -> Factored | None:
    """None if the polynomial is constant. A gap that is too fine for floating point is not reached."""
    p = collect(maximised.items(), frozenset(problem.boolean))
    if not p.keys() - {()}:
        return None
    quadratic = _Quadratic(problem.boolean, p)
    c, offset = quadratic.in_spins()

    def gap(value: float) -> float:
        wanted = allowed(quadratic.constant + quadratic.scale * rational(offset + value)) / quadratic.scale
        return max(float(min(wanted, fmpq(quadratic.order))), FINEST_RELATIVE_GAP * abs(value), 1e-12)

    with stage("solving for a thin factor"):
        found = solve_low_rank(c, lambda value: gap(value) / 4, settings.deadline)
    remark(f"no rows: the moment matrix of order {quadratic.order} was solved at rank {found.vectors.shape[1]}")
    with stage("making the solution exact"):
        room = max(gap(found.value), float(found.duals.sum()) - found.value)
        grams, bound = _grams(problem, quadratic, offset, found.duals, room)
        factor, denominator = _factor(found.vectors, room / 20 / max(1.0, float(np.abs(found.duals).sum())))
        ones = _rounded(c, found.vectors, settings.deadline)
    late = time.monotonic() >= settings.deadline and room > gap(found.value)
    return Factored(
        p,
        grams,
        bound,
        Vectors(Matrix(factor.tolist(), fmpz(denominator))),
        quadratic.at(factor, denominator),
        {(name,): ONE for name, one in zip(problem.boolean, ones[1:], strict=True) if one},
        quadratic.at(ones[:, None], 1),
        (TIMED_OUT,) * late,
    )


def _grams(
    problem: Problem, quadratic: _Quadratic, offset: float, duals: Array, room: float
) -> tuple[list[Gram], fmpq]:
    """s'(Diag(y) - C)s over 1 and the x, where y is the duals plus margins that keep the hint short."""
    order, (i, j), margin = quadratic.order, quadratic.ends, room * 0.4 / quadratic.order
    places = places_for(margin / 4)
    rounded, unit = grid_numerators(duals + margin, places), quadratic.scale * quadratic.denominator / 2**places
    halves = 4 * rounded * int(unit.p)
    halves[0] = sum(rounded) + int(grid_numerators(np.array([offset + room / 10]), places)[0])
    halves[0] *= 2 * int(unit.p)
    terms, denominator = quadratic.numerators * int(unit.q), 2 * quadratic.denominator * int(unit.q)
    gram = np.zeros((order, order), np.int64 if max(*abs(halves), *abs(terms)) < 2**60 else object)
    gram[i, j] = gram[j, i] = -terms
    gram[0, 1:] = gram[1:, 0] = gram[0, 1:] - halves[1:]
    np.fill_diagonal(gram, np.append(halves[:1], 2 * halves[1:]))
    basis = [(), *((name,) for name in problem.boolean)]
    grams = banded_grams(gram, fmpz(denominator), basis, rational(0.4 * margin) * quadratic.scale * denominator)
    grams = grams or [Gram(Matrix(gram.tolist(), fmpz(denominator)), basis, array_hint(gram, fmpz(denominator)))]
    return grams, quadratic.constant + fmpq(halves[0], denominator)


def _factor(vectors: Array, loss: float) -> tuple[Array, int]:
    """The rows (v_0 + v_i) / 2, after a reflection that makes v_0 the first axis. No rounded v_i is longer than 1."""
    rank, axis = vectors.shape[1], vectors[0].copy()
    axis[0] += math.copysign(1.0, axis[0])
    turned = vectors - np.outer(vectors @ axis, 2 * axis / (axis @ axis))
    places = min(45, max(8, places_for(loss / 2 / math.sqrt(rank))))
    spins = grid_numerators(turned * (turned[0, 0] * (1 - math.sqrt(rank) * 0.6 / 2**places)), places)
    spins[0] = [2**places] + [0] * (rank - 1)
    return spins + spins[0], 2 ** (places + 1)


def _rounded(c: sparse.csr_array, vectors: Array, deadline: float) -> Array:
    """1 and the best x from random hyperplanes (Goemans and Williamson), each followed by the best single flips."""
    spins = np.where(
        np.random.default_rng(0).standard_normal((HYPERPLANES, vectors.shape[1])) @ vectors.T > 0, 1.0, -1.0
    )
    dense, trials, noise = c.toarray(), np.arange(HYPERPLANES), 1e-12 * abs(c).max()
    fields = np.ascontiguousarray(spins @ c)
    while len(trials) and time.monotonic() < deadline:
        losses = spins[trials] * fields[trials]
        gaining = losses.min(axis=1) < -noise
        trials, flips = trials[gaining], losses.argmin(axis=1)[gaining]
        spins[trials, flips] *= -1
        fields[trials] += 2 * spins[trials, flips, None] * dense[flips]
    best = spins[np.argmax(np.sum(spins * fields, axis=1))]
    return np.asarray(best == best[0], np.int64)
