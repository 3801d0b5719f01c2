"""Facial reduction, after Borwein and Wolkowicz: a smaller pencil for each side that has no interior.

If no feasible Y is definite, some direction d keeps the objective and has a PSD linear part A(d). Every Y is then
within the kernel of A(d). Likewise, if no F(z) is definite, the range of some PSD matrix is in the kernel of all.
Both are seen by steps that seek feasibility alone: the other side runs off along that direction or that matrix.
"""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
from attrs import frozen
from flint import fmpq

from ..._exact.blocks import with_hints
from ..._exact.faces import Face, cuts, guessed_faces
from ..._exact.points import kernel_equations, matrix_at, zeros_of
from ..._solvers.interior_point.arithmetic import Array
from ..._solvers.interior_point.path import Iterate, cold_start, errors, follow
from ..._solvers.interior_point.program import Program
from ..._solvers.pencil import Pencil, PencilBlock
from ..._values.kernel import Gram
from .coordinates import Coordinates, linear_part, without_constant
from .findings import LARGEST_PRECISE_HINT, Findings, as_grams

MOST_STEPS, MOST_EVIDENT = 60, 50
NOISE = 1e-12
SEPARATION = 1e5
"""How far a side must have run off, in its growth and in the gap between its eigenvalues."""

STRIDES = (4, 40, 80, 160, 400, 1000, 2400)
"""Exponents of 2."""


@frozen
class DualFace:
    """Y = T*Y'*T' in each block, and `pencil` has the blocks T'*F*T. A(`direction`) is definite on the rest."""

    pencil: Pencil
    faces: list[Face]
    direction: list[fmpq]

    def __str__(self) -> str:
        return f"the dual has no interior: {_shrunk(self.faces)}"

    def lift(self, inner: Findings, outer: Findings) -> None:
        """A point at which each T'*F*T is definite becomes feasible far enough along the direction."""
        if inner.proved and (outer.proved is None or inner.proved.value < outer.proved.value):
            weights = list(inner.proved.weights)
            for index, (face, each) in enumerate(zip(self.faces, inner.proved.weights, strict=True)):
                if isinstance(each, Gram) and not face.is_whole:
                    hinted = with_hints([face.lifted(each.gram)], LARGEST_PRECISE_HINT)
                    weights[index] = as_grams(hinted)[0] if hinted else None
            outer.offer_weights(weights)
        for stride in STRIDES if inner.attained and not outer.closed else ():
            assert inner.attained
            moved = [x + d * 2**stride for x, d in zip(inner.attained.point, self.direction, strict=True)]
            if outer.offer_point(moved):
                return


@frozen
class PrimalFace:
    """On the points where each block annihilates its kernel, `pencil` has only the blocks' rows at the pivots."""

    pencil: Pencil
    faces: list[Face]
    coordinates: Coordinates

    def __str__(self) -> str:
        return f"the feasible set has no interior: {_shrunk(self.faces)}"

    def lift(self, inner: Findings, outer: Findings) -> None:
        if inner.attained:
            outer.offer_point(self.coordinates.point(inner.attained.point))


def _shrunk(faces: Sequence[Face]) -> str:
    return f"the order falls from {sum(len(f.span) for f in faces)} to {sum(len(f.pivots) for f in faces)}"


def evident_face(pencil: Pencil, program: Program, coordinates: Coordinates) -> DualFace | None:
    """A variable that costs nothing and has a semidefinite matrix is a direction by itself, as in graph bisection.

    The square of such a matrix's trace is at least the sum of its squared entries.
    """
    table, signs = program.table[:, 1:], np.zeros(program.dimension)
    traces, squares = table.T @ program.identity, table.power(2).sum(axis=0)
    for k in np.flatnonzero((program.objective(signs) == 0) & (traces**2 > 0.999 * squares))[:MOST_EVIDENT]:
        stacks = program.stacks(table[:, [k]].toarray().ravel() / traces[k])
        signs[k] = np.sign(traces[k]) * all(np.linalg.eigvalsh(stack).min() > -NOISE for stack in stacks)
    if not signs.any():
        return None
    spectra = list(map(np.linalg.eigh, program.blocks(matrix := program.matrix(signs, 0))))
    kernels = next(guessed_faces(spectra, [NOISE * (matrix @ program.identity)]), None)
    direction = coordinates.point([fmpq(int(sign)) for sign in signs])
    return _confirmed(pencil, kernels, direction) if kernels else None


def thin_sides(
    pencil: Pencil, program: Program, coordinates: Coordinates, deadline: float
) -> Iterator[DualFace | PrimalFace]:
    """A face for each side that is seen to have no interior. `program` is the pencil in these coordinates."""
    start = cold_start(program)
    start = Iterate(start.z, start.x * 10, start.s * 10)
    wanted, tried = {"dual", "primal"}, []
    for at in islice(follow(program, start, deadline, start.gap() / program.order), MOST_STEPS):
        primal, dual, _ = errors(program, at)
        for side, grown, before in (("dual", at.s, start.s), ("primal", at.x, start.x)):
            if side not in wanted or grown.max() < SEPARATION * before.max():
                continue
            spectra = list(map(np.linalg.eigh, program.blocks(grown)))
            for kernels in guessed_faces(spectra, [c for c in cuts(spectra) if c * SEPARATION**0.5 < grown.max()]):
                if (side, kernels) not in tried:
                    tried.append((side, kernels))
                    near = np.zeros(pencil.dimension + 1)
                    near[coordinates.kept] = at.z
                    face = _dual_face(pencil, kernels, near[1:]) if side == "dual" else _primal_face(pencil, kernels)
                    if face is not None:
                        wanted.remove(side)
                        yield face
                        break
        open_sides = {
            side
            for side, error in (("dual", dual), ("primal", primal))
            if error > 1e-13 * at.s.max() ** (side == "primal")
        }
        if not wanted & open_sides:
            return


def _dual_face(pencil: Pencil, kernels: list[Face], near: Array) -> DualFace | None:
    """If an exact direction near this one confirms the guess."""
    faces, parts = [kernel.complement() for kernel in kernels], [linear_part(block) for block in pencil.blocks]
    system = zeros_of([*kernel_equations(parts, faces), without_constant(pencil.objective)], pencil.dimension)
    nearest = system.nearest(near / (np.abs(near).max() or 1.0))
    if nearest is None or (direction := system.exact(nearest, 1e-9)) is None:
        return None
    return _confirmed(pencil, kernels, direction)


def _confirmed(pencil: Pencil, kernels: list[Face], direction: list[fmpq]) -> DualFace | None:
    """If A(direction) is PSD, and has the ranks that were guessed."""
    faces = [kernel.complement() for kernel in kernels]
    hinted = with_hints(matrix_at(linear_part(block), direction) for block in pencil.blocks)
    if hinted is None or [len(hint.pivots) for _, hint in hinted] != [len(kernel.pivots) for kernel in kernels]:
        return None
    blocks = [face.restricted(block) for face, block in zip(faces, pencil.blocks, strict=True)]
    return DualFace(Pencil(pencil.dimension, pencil.objective, blocks, None), faces, direction)


def _primal_face(pencil: Pencil, kernels: list[Face]) -> PrimalFace | None:
    """If the equations for these kernels have a solution. A wrong guess only loses points."""
    coordinates = Coordinates.solving(kernel_equations(pencil.blocks, kernels), pencil.dimension)
    if coordinates is None:
        return None
    faces, solved = [kernel.complement() for kernel in kernels], coordinates.pencil(pencil)
    blocks = [principal(block, face.pivots) for face, block in zip(faces, solved.blocks, strict=True)]
    return PrimalFace(Pencil(solved.dimension, solved.objective, blocks, None), faces, coordinates)


def principal(block: PencilBlock, rows: Sequence[int]) -> PencilBlock:
    new = {old: k for k, old in enumerate(rows)}
    return PencilBlock(len(rows), {(new[i], new[j]): f for (i, j), f in block.entries.items() if i in new and j in new})
