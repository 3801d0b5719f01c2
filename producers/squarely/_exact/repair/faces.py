"""Rounding on a face of the PSD cone.

A singular Gram matrix stays PSD only if it keeps its kernel. The kernel is guessed from a gap in the eigenvalues and
made rational, which gives Q = T*Q'*T' with a definite Q'. Then the identity is a linear system in Q'.
"""

from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np
import scipy.linalg
from attrs import evolve, frozen
from flint import fmpq, fmpq_mat

from ..._values.budget import Budget
from ..._values.kernel import ONE, Matrix, Polynomial, RowMultiple, collect, times
from ..._values.terms import ProofTerm, cofactor
from ..hints import Floats
from .draft import Block, Draft, simple_rows
from .system import System

GAPS = 3
TOLERANCES = (1e-12, 1e-9, 1e-7, 1e-5, 1e-4, 1e-3, 1e-2)
FLOORS = (1e-2, 1e-4, 1e-7)
SWEEPS = 100
ROOT_TWO = 2**0.5


@frozen
class Face:
    """T, as its rows, with None for the identity. Its rows `pivots` are those of the identity, so Q' is in Q."""

    span: list[list[fmpq]] | None
    pivots: list[int]


def on_faces(draft: Draft) -> Iterator[list[ProofTerm] | None]:
    """Raises `OverLimit` when it has done a share of the work that the `terms` limit allows."""
    budget = Budget(evolve(draft.limits, terms=draft.limits.terms // 2))
    whole = [Face(None, list(range(len(block.basis)))) for block in draft.blocks]
    definite = all(values[0] > 100 * float(draft.error) for values, _ in draft.spectra)
    guesses = _guesses(draft, budget)
    for faces in chain([whole], guesses) if definite else chain(guesses, [whole]):
        yield _solved(draft, faces, budget)


def _guesses(draft: Draft, budget: Budget) -> Iterator[list[Face]]:
    noise = draft.scale * 2.0**-50
    levels = np.array([max(noise, float(draft.error) / 100), draft.scale])
    levels = np.unique(np.concatenate([levels, *(np.maximum(values, levels[0]) for values, _ in draft.spectra)]))
    least = min((values[0] for values, _ in draft.spectra), default=draft.scale)
    gaps = [k for k in np.argsort(levels[:-1] / levels[1:]) if least <= levels[k] < draft.scale / 100][:GAPS]
    seen = []
    for cut in (levels[k] for k in gaps if levels[k + 1] > 4 * levels[k]):
        ranges = [_range(vectors[:, values > cut]) for values, vectors in draft.spectra]
        for tolerance in TOLERANCES:
            spans = [simple_rows(span, tolerance, int(tolerance**-0.5) * 16) for span, _ in ranges]
            budget.spend(sum(span.size for span, _ in ranges) // (1 + 10 * (None in spans)))
            if None not in spans and spans not in seen:
                seen.append(spans)
                yield [Face(span, pivots) for span, (_, pivots) in zip(spans, ranges, strict=True)]


def _range(vectors: Floats) -> tuple[Floats, list[int]]:
    """A basis of the same space that holds an identity matrix, and the rows where it does."""
    if not vectors.size:
        return vectors, []
    pivots = sorted(scipy.linalg.qr(vectors.T, mode="r", pivoting=True)[1][: vectors.shape[1]].tolist())
    return np.linalg.solve(vectors[pivots].T, vectors.T).T.astype(np.float64), pivots


def _columns(block: Block, face: Face, draft: Draft, budget: Budget) -> list[Polynomial]:
    """What each entry of the lower triangle of Q' adds to the identity."""
    g = cofactor(block.term(block.matrix), draft.problem)
    roots: list[Polynomial] = [{monomial: ONE} for monomial in block.basis]
    if face.span is not None:
        roots = [collect(zip(block.basis, column, strict=True)) for column in zip(*face.span, strict=True)]
    budget.spend(sum(map(len, roots)) ** 2 * len(g) // 2 + 3 * len(roots) ** 2)
    single, double = [times(p, g) for p in roots], {m: 2 * value for m, value in g.items()}
    doubled = [times(p, double) for p in roots]
    return [
        times(p, doubled[j] if j < i else single[j], draft.boolean) for i, p in enumerate(roots) for j in range(i + 1)
    ]


def _solved(draft: Draft, faces: Sequence[Face], budget: Budget) -> list[ProofTerm] | None:
    columns: list[Polynomial] = []
    start: list[float] = []
    weights: list[float] = []
    for block, face in zip(draft.blocks, faces, strict=True):
        columns += _columns(block, face, draft, budget)
        below, right = np.tril_indices(len(face.pivots))
        start += block.values[np.ix_(face.pivots, face.pivots)][below, right].tolist()
        weights += np.where(below == right, 1.0, ROOT_TWO).tolist()
    for multiple in draft.multiples:
        row = draft.problem.rows[multiple.row].polynomial
        columns += [times({monomial: ONE}, row, draft.boolean) for monomial in multiple.multiplier]
        start += map(float, multiple.multiplier.values())
        weights += [1.0] * len(multiple.multiplier)
    system = System.of(columns, draft.remainder([]), np.array(weights), budget)
    orders = [len(face.pivots) for face in faces]
    point = None if system is None else _interior(system, np.array(start), orders, draft.scale, budget)
    exact = None if system is None or point is None else system.exact(point)
    if exact is None:
        return None
    entries = iter(exact)
    matrices = [_matrix(face, len(block.basis), entries) for block, face in zip(draft.blocks, faces, strict=True)]
    multiples = [RowMultiple(x.row, {monomial: next(entries) for monomial in x.multiplier}) for x in draft.multiples]
    return draft.finished(matrices, multiples)


def _interior(system: System, start: Floats, orders: Sequence[int], scale: float, budget: Budget) -> Floats | None:
    """A solution with definite matrices near the start, by projecting in turn onto the system and into the cone."""
    nearest = system.nearest(start)
    if nearest is None:
        return None
    for floor in FLOORS:
        point: Floats | None = nearest
        for _ in range(SWEEPS):
            if point is None:
                return None
            budget.spend(sum(50 + order**2 // 8 for order in orders) + 100)
            least, raised = _raised(point, orders, floor * scale)
            if least > 2.0**-42 * scale:
                return point
            point = system.nearest(raised)
    return None


def _raised(point: Floats, orders: Sequence[int], floor: float) -> tuple[float, Floats]:
    """The least eigenvalue, and the point with each eigenvalue raised to the floor."""
    least, raised, position = np.inf, point.copy(), 0
    for order in filter(None, orders):
        triangle, matrix = np.tril_indices(order), np.zeros((order, order))
        entries = raised[position : position + len(triangle[0])]
        matrix[triangle] = entries
        values, vectors = np.linalg.eigh(matrix, "L")
        entries[:] = ((vectors * np.maximum(values, floor)) @ vectors.T)[triangle]
        least, position = min(least, values[0]), position + len(entries)
    return least, raised


def _matrix(face: Face, order: int, entries: Iterator[fmpq]) -> Matrix:
    rank = len(face.pivots)
    inner = fmpq_mat(rank, rank)
    for i in range(rank):
        for j in range(i + 1):
            inner[i, j] = inner[j, i] = next(entries)
    if face.span is not None:
        span = fmpq_mat(order, rank, [x for row in face.span for x in row])
        inner = span * inner * span.transpose()
    numerators, denominator = inner.numer_denom()
    return Matrix(numerators.tolist(), denominator)
