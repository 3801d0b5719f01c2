"""Local minimisation from many starts at once: Newton's method on an augmented Lagrangian, in doubles."""

import time
from collections.abc import Sequence
from itertools import combinations

import numpy as np
import scipy.sparse
from attrs import frozen
from numpy.typing import NDArray

from ..algebra.system import Form, RealSystem, degree_of, largest_coefficient, variables_of

Floats = NDArray[np.float64]

STEP_LENGTHS = np.array([2, 1, 0.5, 0.2, 0.05, 0.01, 1e-3, 1e-4, 0])
ROUNDS, STEPS = 10, 5
FARTHEST = 1e8
LARGEST_EXPANDED_MATRIX = 5


class Evaluator:
    """Polynomials, evaluated together at many points."""

    def __init__(self, forms: Sequence[Form], count: int) -> None:
        places: dict[tuple[int, ...], int] = {}
        rows, columns, values = [], [], []
        for k, p in enumerate(forms):
            for exponents, value in p.terms():
                rows.append(k)
                columns.append(places.setdefault(exponents, len(places)))
                values.append(float(value))
        matrix = scipy.sparse.csr_array((values, (rows, columns)), (len(forms), len(places)), dtype=float)
        self.matrix = matrix.toarray() if len(forms) * len(places) < 20000 else matrix
        factors = [[int(e) * count + i for i, e in enumerate(exponents) if e] for exponents in places]
        width = max([1, *map(len, factors)])
        self.factors = np.array([f + [0] * (width - len(f)) for f in factors], int).reshape(-1, width).T
        self.top = max(map(degree_of, forms), default=0)

    def monomials(self, x: Floats) -> Floats:
        powers = np.ones((self.top + 1, *x.T.shape))
        for k in range(self.top):
            powers[k + 1] = powers[k] * x.T
        return np.asarray(powers.reshape(-1, len(x))[self.factors].prod(axis=0))

    def __call__(self, x: Floats) -> Floats:
        return np.asarray(self.matrix @ self.monomials(x)).T

    def sizes(self, x: Floats) -> Floats:
        """The sums of the terms' absolute values, against which a value is small or not."""
        return np.asarray(abs(self.matrix) @ np.abs(self.monomials(x))).T


class Landscape:
    """An objective, then equations, then weak inequalities, each scaled to coefficients of at most 1."""

    def __init__(self, objective: Form, equations: Sequence[Form], inequalities: Sequence[Form]) -> None:
        self.forms = [p / largest_coefficient(p) for p in (objective, *equations, *inequalities)]
        self.count, self.equations = objective.context().nvars(), len(equations)
        self.values = Evaluator(self.forms, self.count)
        first = [(k, i, p.derivative(i)) for k, p in enumerate(self.forms) for i in sorted(variables_of(p))]
        second = [(k, i * self.count + j, p.derivative(j)) for k, i, p in first for j in sorted(variables_of(p))]
        self.slopes = first
        self._first, self._second = (Evaluator([p for _, _, p in part], self.count) for part in (first, second))
        self._first_places = np.array([k * self.count + i for k, i, _ in first], int)
        self._owners, places = (np.array([entry[i] for entry in second], int) for i in (0, 1))
        shape = self.count**2, len(second)
        self._scatter = scipy.sparse.csr_array((np.ones(len(second)), (places, np.arange(len(second)))), shape)

    def jacobian(self, x: Floats) -> Floats:
        result = np.zeros((len(x), len(self.forms) * self.count))
        result[:, self._first_places] = self._first(x)
        return result.reshape(len(x), -1, self.count)

    def hessian(self, x: Floats, weights: Floats) -> Floats:
        """Of the weighted sum of the polynomials."""
        flat = np.asarray(self._scatter @ (self._second(x) * weights[:, self._owners]).T)
        return flat.T.reshape(len(x), self.count, self.count)

    def violations(self, values: Floats) -> Floats:
        """For the rows' values, how far each is from holding, with its sign."""
        result = np.minimum(values, 0)
        result[..., : self.equations] = values[..., : self.equations]
        return result

    def feasible(self, x: Floats, tolerance: float) -> NDArray[np.bool_]:
        slack = tolerance * (1 + self.values.sizes(x)[:, 1:])
        return np.asarray((np.abs(self.violations(self.values(x)[:, 1:])) <= slack).all(axis=1))


@frozen(eq=False)
class Survey:
    """`minima` are sorted by the objective. `samples` are feasible points that no objective has moved."""

    landscape: Landscape
    minima: Floats
    samples: Floats


def survey(
    system: RealSystem, objective: Form, deadline: float, effort: int = 0, hints: Floats | None = None
) -> Survey:
    """Strict rows count as weak. On a cone only the unit sphere is searched. Each `effort` has its own starts."""
    ring = system.ring
    sphere = [sum(x * x for x in ring.gens()) - 1] if degree_of(objective) and system.is_cone(objective) else []
    inequalities = [side.form for side in system.inequalities] + [p for m in system.matrices for p in _minors(m)]
    landscape = Landscape(objective, system.equations + sphere, inequalities)
    starts, widths = _starts(system, effort)
    if hints is not None:
        starts = np.vstack([hints, starts])
    with np.errstate(all="ignore"):
        samples = _descend(landscape, starts, widths, deadline, rounds=3, weight=0) if landscape.forms[1:] else starts
        minima = _descend(landscape, samples, widths, deadline, rounds=ROUNDS * (1 + min(effort, 2)), weight=1)
        if landscape.forms[1:]:
            minima = _descend(landscape, minima, widths, deadline, rounds=1, weight=0)
        minima, samples = (x[landscape.feasible(x, 1e-6)] for x in (minima, samples))
        if len(minima):
            minima = minima[np.argsort(landscape.values(minima)[:, 0], kind="stable")]
    return Survey(landscape, minima, samples)


def _minors(matrix: list[list[Form]]) -> list[Form]:
    """Principal minors: all of a small matrix, and those up to order 2 of a large one."""
    order = len(matrix)
    sizes = range(1, 1 + (order if order <= LARGEST_EXPANDED_MATRIX else 2))
    subsets = (subset for size in sizes for subset in combinations(range(order), size))
    return [_determinant([[matrix[i][j] for j in subset] for i in subset]) for subset in subsets]


def _determinant(matrix: list[list[Form]]) -> Form:
    if len(matrix) == 1:
        return matrix[0][0]
    rest = matrix[1:]
    return sum((-1) ** j * p * _determinant([row[:j] + row[j + 1 :] for row in rest]) for j, p in enumerate(matrix[0]))


def _starts(system: RealSystem, effort: int) -> tuple[Floats, Floats]:
    """Random points of several magnitudes within the variables' bounds, and each variable's natural length."""
    count, random = len(system.names), np.random.default_rng(effort)
    number = max(6, min(48, 600 // count)) * (4 if effort else 1)
    spread = 0.7 + min(effort, 3)
    x = random.normal(size=(number, count)) * np.exp(spread * random.normal(size=(number, 1)))
    x[: number // 2] *= np.exp(0.5 * spread * random.normal(size=(number // 2, count)))
    x[0], x[1] = 1, 0.01 * x[1]
    widths = np.ones(count)
    for i, (low, high) in enumerate(system.box):
        if i < system.booleans:
            x[:, i] = random.integers(2, size=number)
        elif low is not None and high is not None:
            widths[i] = float(high - low) / 2 if low < high else 1
            x[:, i] = float(low) + float(high - low) * random.beta(0.6, 0.6, number)
        elif low is not None:
            x[:, i] = float(low) + np.abs(x[:, i])
        elif high is not None:
            x[:, i] = float(high) - np.abs(x[:, i])
    return x, widths


def _descend(landscape: Landscape, x: Floats, widths: Floats, deadline: float, rounds: int, weight: float) -> Floats:
    slopes = np.linalg.norm(landscape.jacobian(x) * widths, axis=2)
    scales = 1 / (slopes + 0.1 * np.median(slopes, axis=0) + 1e-12)
    scales[:, 0] *= weight
    shifts, penalty = np.zeros_like(scales[:, 1:]), np.full((len(x), 1), 20.0)
    previous = np.full((len(x), 1), np.inf)
    for _ in range(rounds):
        before = x
        for _ in range(STEPS):
            if time.monotonic() > deadline:
                return x
            x = _newton_step(landscape, x, widths, scales, shifts, penalty)
        updated = landscape.violations(landscape.values(x)[:, 1:] * scales[:, 1:] + shifts)
        error = np.abs(updated - shifts).max(axis=1, keepdims=True, initial=0)
        growth = np.where(error > np.maximum(previous / 20, 1e-9), 4, 1.5)
        shifts, penalty, previous = weight * updated / growth, np.minimum(penalty * growth, 1e9), error
        if np.abs(x - before).max() < 1e-10:
            break
    return x


def _newton_step(land: Landscape, x: Floats, widths: Floats, scales: Floats, shifts: Floats, penalty: Floats) -> Floats:
    """On objective + penalty/2 * |violations of the shifted rows|^2. Negative curvature is mirrored."""
    rows = land.values(x)[:, 1:] * scales[:, 1:] + shifts
    excess = land.violations(rows)
    weights = np.hstack([np.ones((len(x), 1)), penalty * excess]) * scales
    jacobian = land.jacobian(x) * widths
    gradient = np.einsum("sk,ski->si", weights, jacobian)
    binding = (excess != 0) | (np.arange(excess.shape[1]) < land.equations)
    normals = jacobian[:, 1:] * (scales[:, 1:] * binding)[:, :, None]
    hessian = (
        land.hessian(x, weights) * np.outer(widths, widths) + penalty[:, :, None] * normals.swapaxes(1, 2) @ normals
    )
    curvatures, axes = np.linalg.eigh(np.nan_to_num(hessian, posinf=0, neginf=0))
    along = np.einsum("sij,si->sj", axes, gradient)
    reach = 0.5 + 0.3 * np.linalg.norm(np.where(widths == 1, x, 0), axis=1, keepdims=True)
    floor = 1e-14 * np.abs(curvatures).max(axis=1, keepdims=True) + 1e-300
    step = np.einsum("sij,sj->si", axes, along / (np.abs(curvatures) + np.abs(along) / reach + floor))
    # One trial ends just past the first row that the step crosses, so that the next step knows of that row.
    falls = np.einsum("ski,si->sk", jacobian[:, 1:], step) * scales[:, 1:]
    crossing = np.where(~binding & (falls > 0), (rows + 1e-10) / falls, 1).min(axis=1, initial=1)
    lengths = np.vstack([1.001 * crossing, np.outer(STEP_LENGTHS, np.ones(len(x)))])
    trials = x - np.nan_to_num(lengths[:, :, None] * step) * widths
    values = land.values(trials.reshape(-1, land.count)).reshape(len(trials), len(x), -1) * scales
    merit = values[..., 0] + penalty.T / 2 * (land.violations(values[..., 1:] + shifts) ** 2).sum(axis=2)
    merit[~np.isfinite(merit) | (np.abs(trials).max(axis=2) > FARTHEST)] = np.inf
    best = len(trials) - 1 - merit[::-1].argmin(axis=0)
    return np.asarray(trials[best, np.arange(len(x))])
