"""Faces of the PSD cone, guessed from floating-point matrices.

A singular matrix stays PSD only if it keeps its kernel. The kernel is guessed from a gap in the eigenvalues and made
rational. Then Q = T*Q'*T' with a definite Q', which survives rounding.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import scipy.linalg
from attrs import frozen
from flint import fmpq, fmpq_mat, fmpz_mat

from .._solvers.pencil import Form, PencilBlock
from .._values.budget import TermBudget
from .._values.kernel import ONE, ZERO, Matrix
from .hints import Floats
from .rounding import on_grid, over_denominator, simple_rows

GAPS = 3
TOLERANCES = (1e-12, 1e-9, 1e-7, 1e-5, 1e-4, 1e-3, 1e-2)
LARGEST_LATTICE = 80

Spectrum = tuple[Floats, Floats]
"""Eigenvalues, and eigenvectors as columns."""


@frozen
class Face:
    """The matrices whose range is within that of T. `span` has the rows of T; those at `pivots` make an identity."""

    span: list[dict[int, fmpq]]
    pivots: list[int]

    @staticmethod
    def whole(order: int) -> "Face":
        return Face([{i: ONE} for i in range(order)], list(range(order)))

    @staticmethod
    def of(rows: Sequence[Sequence[fmpq]], pivots: list[int]) -> "Face":
        return Face([{j: x for j, x in enumerate(row) if x} for row in rows], pivots)

    @property
    def is_whole(self) -> bool:
        return len(self.pivots) == len(self.span)

    def complement(self) -> "Face":
        """The face of the orthogonal complement, whose columns span the kernel of this one's matrices."""
        others = sorted(set(range(len(self.span))) - set(self.pivots))
        span: list[dict[int, fmpq]] = [{} for _ in self.span]
        for column, i in enumerate(others):
            span[i][column] = ONE
            for j, x in self.span[i].items():
                span[self.pivots[j]][column] = -x
        return Face(span, others)

    def image(self, block: PencilBlock) -> dict[tuple[int, int], Form]:
        """The entries of F*T that are not zero."""
        total: dict[tuple[int, int], Form] = {}
        for (i, j), form in block.entries.items():
            for row, middle in ((i, j), (j, i))[: 1 + (i != j)]:
                for column, x in self.span[middle].items():
                    add_multiple(total.setdefault((row, column), {}), form, x)
        return {place: form for place, form in total.items() if form}

    def restricted(self, block: PencilBlock) -> PencilBlock:
        """T'*F*T."""
        if self.is_whole:
            return block
        total: dict[tuple[int, int], Form] = {}
        for (middle, column), form in self.image(block).items():
            for row, x in self.span[middle].items():
                if row >= column:
                    add_multiple(total.setdefault((row, column), {}), form, x)
        return PencilBlock(len(self.pivots), {place: form for place, form in total.items() if form})

    def inner(self, matrix: Floats) -> Floats:
        """The Q' of a matrix on the face."""
        return matrix[np.ix_(self.pivots, self.pivots)]

    def lifted(self, inner: Matrix) -> Matrix:
        """T*Q'*T'."""
        if self.is_whole:
            return inner
        rank, span = len(self.pivots), fmpq_mat(len(self.span), len(self.pivots))
        for i, row in enumerate(self.span):
            for j, x in row.items():
                span[i, j] = x
        middle = fmpz_mat(rank, rank, [x for row in inner.rows for x in row])
        return over_denominator(span * middle * span.transpose() / inner.denominator)


def add_multiple(total: Form, form: Form, factor: fmpq) -> None:
    """total += factor * form."""
    for k, c in form.items():
        if value := total.get(k, ZERO) + factor * c:
            total[k] = value
        else:
            total.pop(k, None)


def cuts(spectra: Sequence[Spectrum], noise: float = 0.0) -> list[float]:
    """Levels below which eigenvalues may stand for zeros: the lower ends of the widest gaps, the widest first."""
    values = np.concatenate([np.zeros(0), *(values for values, _ in spectra)])
    if not (top := values.max(initial=0.0)):
        return [0.0]
    levels = np.unique(np.maximum(np.append(values, 0.0), max(noise, top * 2.0**-50)))
    gaps = [k for k in np.argsort(levels[:-1] / levels[1:]) if values.min() <= levels[k] < top / 100][:GAPS]
    return [float(levels[k]) for k in gaps if levels[k + 1] > 4 * levels[k]]


def guessed_faces(
    spectra: Sequence[Spectrum], levels: Sequence[float], budget: TermBudget | None = None
) -> Iterator[list[Face]]:
    """For each level, rational faces near the eigenvectors above it, a face for each matrix. None comes twice."""
    seen = []
    for level in levels:
        ranges = [_echelon(vectors[:, values > level]) for values, vectors in spectra]
        for tolerance in TOLERANCES:
            faces = []
            for span, pivots in ranges:
                if (rows := simple_rows(span, tolerance, int(tolerance**-0.5) * 16)) is None:
                    break
                faces.append(Face.of(rows, pivots))
            if budget:
                budget.spend(sum(span.size for span, _ in ranges) // (1 + 10 * (len(faces) < len(ranges))))
            if len(faces) == len(ranges) and faces not in seen:
                seen.append(faces)
                yield faces


def _echelon(vectors: Floats) -> tuple[Floats, list[int]]:
    """A basis of the same space that holds an identity matrix, and the rows where it does."""
    if not vectors.size:
        return vectors, []
    pivots = sorted(scipy.linalg.qr(vectors.T, mode="r", pivoting=True)[1][: vectors.shape[1]].tolist())
    return np.linalg.solve(vectors[pivots].T, vectors.T).T.astype(np.float64), pivots


def rational_face(kernel: Floats, tolerance: float) -> Face:
    """The face spanned by the short integer vectors that are orthogonal to these orthonormal columns, by LLL.

    A rational matrix that annihilates an irrational vector annihilates its conjugates too, and this finds them all.
    """
    order, nullity = kernel.shape
    if not nullity:
        return Face.whole(order)
    scaled = on_grid(kernel / tolerance, 0).rows
    lattice = fmpz_mat([[int(i == j) for j in range(order)] + list(row) for i, row in enumerate(scaled)]).lll().tolist()
    by_chance = tolerance ** (-nullity / order)
    short = [row[:order] for row in lattice if float(max(map(abs, row))) < max(2.0, by_chance / 8)]
    rows = fmpq_mat(len(short), order, [x for row in short for x in row]).rref()[0].tolist()
    return Face.of([[row[i] for row in rows] for i in range(order)], [[*map(bool, row)].index(True) for row in rows])
