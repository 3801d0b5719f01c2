"""Exactly feasible points of a pencil, also on its boundary."""

from collections.abc import Iterator, Sequence

import numpy as np
from flint import fmpq, fmpq_mat

from .._solvers.gap import value_at
from .._solvers.pencil import Form, Pencil, PencilBlock
from .._solvers.sdp import Array, to_floats
from .._values.budget import TermBudget
from .._values.kernel import Matrix
from .blocks import with_hints
from .faces import Face, guessed_faces
from .linear import LinearSystem
from .rounding import over_denominator

CUTS = (1e-9, 1e-6, 1e-3)
"""An eigenvalue below one of these is guessed to be zero."""


def matrix_at(block: PencilBlock, point: Sequence[fmpq]) -> Matrix:
    matrix = fmpq_mat(block.order, block.order)
    for (i, j), form in block.entries.items():
        matrix[i, j] = matrix[j, i] = value_at(form, point)
    return over_denominator(matrix)


def kernel_equations(blocks: Sequence[PencilBlock], kernels: Sequence[Face]) -> list[Form]:
    """The affine forms that vanish where each block annihilates its kernel."""
    return [form for block, kernel in zip(blocks, kernels, strict=True) for form in kernel.image(block).values()]


def zeros_of(forms: Sequence[Form], dimension: int, budget: TermBudget | None = None) -> LinearSystem[int]:
    """The system in z that says that each affine form is 0."""
    columns: list[Form] = [{} for _ in range(dimension + 1)]
    for number, form in enumerate(forms):
        for k, c in form.items():
            columns[k][number] = c if k else -c
    return LinearSystem(columns[1:], columns[0], budget=budget)


def exact_points(
    pencil: Pencil, near: Array, budget: TermBudget | None = None, zeros: Sequence[Form] = ()
) -> Iterator[list[fmpq]]:
    """Feasible points on the face that `near` is close to, at which the `zeros` vanish.

    On the optimal face, every point is optimal.
    """
    sdp, start = to_floats(pencil), np.array(near)
    spectra = [np.linalg.eigh(sdp.matrix(sdp.entries(start), block)) for block in range(len(pencil.blocks))]
    for faces in guessed_faces(spectra, CUTS, budget):
        if budget:
            budget.spend(
                sum(len(b.entries) * (b.order - len(f.pivots)) for b, f in zip(pencil.blocks, faces, strict=True))
            )
        system = zeros_of(
            [*kernel_equations(pencil.blocks, [face.complement() for face in faces]), *zeros], len(start), budget
        )
        point = None if (nearest := system.nearest(start)) is None else system.exact(nearest)
        if point is not None and with_hints(matrix_at(block, point) for block in pencil.blocks) is not None:
            yield point
