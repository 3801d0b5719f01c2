"""Exact PSD matrices that meet exact linear equations, from floating-point ones that nearly do."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, reduce
from itertools import chain

import numpy as np
from attrs import define, evolve
from flint import fmpq, fmpz

from .._solvers.interior_point.arithmetic import Array
from .._solvers.pencil import Form, PencilBlock
from .._values.budget import TermBudget
from .._values.kernel import Hint, Matrix, bits
from .faces import LARGEST_LATTICE, Face, Spectrum, cuts, guessed_faces, rational_face
from .hints import find_hint
from .linear import LinearSystem
from .rounding import on_grid, places_for

FLOORS = (1e-2, 1e-4, 1e-7)
SWEEPS = 100
NO_VALUES = np.zeros(0)

Hinted = tuple[Matrix, Hint]
"""A matrix, and the hint by which it was seen to be PSD."""


def with_hints(matrices: Iterable[Matrix], largest_precise: int = 100) -> list[Hinted] | None:
    """None if some matrix is not seen to be PSD. Up to the order given, multiprecision is used where doubles fail."""
    found = []
    for q in matrices:
        if (
            hint := find_hint(q, precision=min(bits(q.rows) + 64, 4096) if len(q.rows) <= largest_precise else 0)
        ) is None:
            return None
        found.append((q, hint))
    return found


@define(slots=False)
class BlockSystem:
    """The sum of <X, F> over the blocks F, and of u*f over the `free` forms f, must be the target, key by key."""

    blocks: Sequence[PencilBlock]
    target: Form
    free: Sequence[Form] = ()
    budget: TermBudget | None = None

    @cached_property
    def linear(self) -> LinearSystem[int]:
        """In the entries that the blocks have, and then the u."""
        entries = [(i == j, form) for block in self.blocks for (i, j), form in block.entries.items()]
        columns = [form if diagonal else {k: 2 * c for k, c in form.items()} for diagonal, form in entries]
        weights = [1.0 if diagonal else 2**0.5 for diagonal, _ in entries] + [1.0] * len(self.free)
        return LinearSystem([*columns, *self.free], self.target, np.array(weights), self.budget)

    @cached_property
    def _places(self) -> list[tuple[Array, Array]]:
        places = (np.array(list(block.entries), dtype=int).reshape(-1, 2) for block in self.blocks)
        return [(each[:, 0], each[:, 1]) for each in places]

    def _packed(self, grams: Sequence[Array], values: Array) -> Array:
        return np.concatenate([*(gram[places] for gram, places in zip(grams, self._places, strict=True)), values])

    def on(self, faces: Sequence[Face]) -> "BlockSystem":
        """In the inner matrices of these faces."""
        pairs = list(zip(faces, self.blocks, strict=True))
        for face, block in pairs if self.budget else ():
            assert self.budget
            width = sum(map(len, face.span)) // max(1, len(face.span))
            self.budget.spend(sum(map(len, block.entries.values())) * width**2 + 3 * len(face.pivots) ** 2)
        return evolve(self, blocks=[face.restricted(block) for face, block in pairs])

    def nearest(self, grams: Sequence[Array], values: Array = NO_VALUES) -> tuple[list[Array], Array] | None:
        """The nearest solution in floating point, PSD or not."""
        if (point := self.linear.nearest(self._packed(grams, values))) is None:
            return None
        moved = [gram.copy() for gram in grams]
        for gram, (i, j) in zip(moved, self._places, strict=True):
            gram[i, j] = gram[j, i] = point[: len(i)]
            point = point[len(i) :]
        return moved, point

    def definite(self, grams: Sequence[Array], values: Array, scale: float) -> tuple[list[Array], Array, float] | None:
        """A floating solution, and its least eigenvalue, by projecting in turn onto the equations and into the cone."""
        start = self.nearest(grams, values)
        for floor in FLOORS:
            point = start
            for _ in range(SWEEPS):
                if point is None:
                    return None
                if self.budget:
                    self.budget.spend(sum(50 + len(gram) ** 2 // 8 for gram in grams) + 100)
                spectra = list(map(np.linalg.eigh, point[0]))
                if (least := min((w.min(initial=scale) for w, _ in spectra), default=scale)) > 2.0**-42 * scale:
                    return *point, least
                point = self.nearest([(v * np.maximum(w, floor * scale)) @ v.T for w, v in spectra], point[1])
        return None

    def exact(self, grams: Sequence[Array], values: Array, margin: float) -> tuple[list[Matrix], list[fmpq]] | None:
        """An exact solution next to a floating one. It is meant to move no eigenvalue by as much as the margin."""
        within = margin / (2 * max([1, *map(len, grams)]))
        if (point := self.linear.exact(self._packed(grams, values), within)) is None:
            return None
        entries, matrices = iter(point), []
        for gram, block in zip(grams, self.blocks, strict=True):
            near, fixed = (
                on_grid(np.tril(gram) + np.tril(gram, -1).T, places_for(within)),
                [next(entries) for _ in block.entries],
            )
            denominator = reduce(fmpz.lcm, {x.q for x in fixed}, near.denominator)
            widen = denominator // near.denominator
            rows = [[x * widen for x in row] for row in near.rows]
            for (i, j), x in zip(block.entries, fixed, strict=True):
                rows[i][j] = rows[j][i] = x.p * (denominator // x.q)
            matrices.append(Matrix(rows, denominator))
        return matrices, list(entries)


def exact_blocks(
    system: BlockSystem, grams: Sequence[Array], values: Array = NO_VALUES, error: float = 0.0
) -> tuple[list[Hinted], list[fmpq]] | None:
    """Exact PSD matrices and free values near these, which are inexact by about `error`; on a face if need be."""
    spectra: list[Spectrum] = [np.linalg.eigh(gram) for gram in grams]
    whole = [[Face.whole(len(gram)) for gram in grams]]
    levels = cuts(spectra, error / 100)
    guesses = guessed_faces(spectra, levels, system.budget)
    definite = all(w.min(initial=np.inf) > 100 * error for w, _ in spectra)
    for faces in chain(*((whole, guesses) if definite else (guesses, whole)), _by_lattice(spectra, levels)):
        if found := exact_on(faces, system, grams, values):
            return found
    return None


def _by_lattice(spectra: Sequence[Spectrum], levels: Sequence[float]) -> Iterator[list[Face]]:
    if levels and all(len(w) <= LARGEST_LATTICE for w, _ in spectra):
        above = min(w[w > levels[0]].min(initial=np.inf) for w, _ in spectra)
        for power in (1, 0.5) if above < np.inf else ():
            yield [rational_face(v[:, w <= levels[0]], (levels[0] / above) ** power) for w, v in spectra]


def exact_on(
    faces: Sequence[Face], system: BlockSystem, grams: Sequence[Array], values: Array = NO_VALUES
) -> tuple[list[Hinted], list[fmpq]] | None:
    """As `exact_blocks`, on faces that are known."""
    inner, scale = system.on(faces), max((np.abs(gram).max(initial=0.0) for gram in grams), default=0.0) or 1.0
    point = inner.definite([face.inner(gram) for face, gram in zip(faces, grams, strict=True)], values, scale)
    if point is None or (exact := inner.exact(*point)) is None:
        return None
    hinted = with_hints(face.lifted(matrix) for face, matrix in zip(faces, exact[0], strict=True))
    return None if hinted is None else (hinted, exact[1])
