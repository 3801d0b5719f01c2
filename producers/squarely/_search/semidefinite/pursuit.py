"""The search for both sides of a pencil's optimum: in doubles, then on faces, then in multiprecision."""

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import islice
from time import monotonic

import numpy as np
from attrs import evolve
from flint import arb, ctx, fmpq

from ..._exact.faces import Face, guessed_faces
from ..._exact.rounding import rational
from ..._solvers.gap import exponent
from ..._solvers.interior_point.arithmetic import (
    Array,
    NotDefinite,
    Number,
    inverse_factor,
    is_precise,
    log2,
    precise,
    product,
)
from ..._solvers.interior_point.path import Iterate, cold_start, errors, follow, improving
from ..._solvers.interior_point.program import Program
from ..._solvers.pencil import Pencil
from ..._solvers.refine.newton import newton_steps
from ..._values.kernel import ONE
from ..._values.progress import advance, remark, stage
from .coordinates import Coordinates
from .findings import Aim, Findings, short_point
from .reductions import DualFace, PrimalFace, evident_face, thin_sides

KEPT_ENTRIES = 2 * 10**7
"""Of the iterates that are kept, in case the later ones cannot be rounded."""

MOST_STEPS, CENTRING = 300, 5
SMALLEST_GAP = 1e-280
FAR_STARTS = (200, 600)
"""Exponents of 2."""

MOST_FAR_WORK, MOST_PRECISE_WORK = 4 * 10**5, 3 * 10**7
"""Of the variables times the entries, which one step in multiprecision costs."""


class Pursuit:
    """Each stage improves `found`, and does nothing once that is closed or the time is up."""

    def __init__(self, pencil: Pencil, aim: Aim) -> None:
        self.pencil, self.aim, self.found = pencil, aim, Findings(pencil, aim)
        self.inner: list[tuple[DualFace | PrimalFace, Pursuit]] = []
        self.anchor: Iterate | None = None
        """The last iterate in doubles of which both sides could be rounded."""
        self.last: Iterate | None = None
        self.far_out = False
        """Whether multiprecision found a huge point that is much better than where doubles ended."""
        self.obstacle = "the search stalled, in multiprecision too"
        self.found.offer_weights([None] * len(pencil.blocks))

    @cached_property
    def coordinates(self) -> Coordinates:
        return Coordinates.independent(self.pencil)

    @cached_property
    def program(self) -> Program:
        return Program.of(self.coordinates.pencil(self.pencil))

    @cached_property
    def evident(self) -> DualFace | None:
        """If there is one, no Y is rounded in doubles but on that face."""
        return evident_face(self.pencil, self.program, self.coordinates)

    @property
    def over(self) -> bool:
        return self.found.closed or monotonic() >= self.aim.deadline

    def in_doubles(self) -> None:
        if not any(k for block in self.pencil.blocks for form in block.entries.values() for k in form):
            self.found.offer_point(Coordinates.keeping([], self.pencil.dimension).point([]))
            return
        if not self.over:
            self.follow_from(cold_start(self.program))
        if self.over:
            return
        if self.evident:
            self._on(self.evident)
        if self.over:
            return
        with stage("looking for a face"):
            faces = list(thin_sides(self.pencil, self.program, self.coordinates, self.aim.deadline))
        for face in faces:
            if not self.over and not (self.evident and isinstance(face, DualFace)):
                self._on(face)

    def _on(self, face: DualFace | PrimalFace) -> None:
        remark(str(face))
        self.inner.append((face, inner := Pursuit(face.pencil, self.aim)))
        inner.in_doubles()
        face.lift(inner.found, self.found)

    def precisely(self) -> None:
        reached = self._value(self.last) if self.last else None
        self._in_multiprecision()
        if reached is not None and (best := self.found.attained):
            better = best.value - reached > max(abs(best.value), ONE) / 1000
            self.far_out = better and max(map(abs, best.point)) > 2**53

    def _in_multiprecision(self) -> None:
        for face, inner in self.inner:
            if not self.over:
                inner.precisely()
                face.lift(inner.found, self.found)
        if self.over or self.last is None:
            return
        work = self.program.dimension * self.program.size
        if work > (MOST_FAR_WORK if self.anchor is None else MOST_PRECISE_WORK):
            self.obstacle = "doubles reach no further, and the problem is too large for multiprecision"
        with stage("solving in multiprecision"):
            if self.anchor is not None:
                bits = max(64, int(-log2(self._wanted(self.anchor) / float(self.program.objective_scale))))
                with ctx.workprec(3 * bits + 64):
                    self._by_newton(self.anchor)
                    if work <= MOST_PRECISE_WORK and not self.over:
                        remark(f"the path goes on at {ctx.prec} bits")
                        self.follow_from(self.anchor.made_precise())
            for far in FAR_STARTS if work <= MOST_FAR_WORK else ():
                if not self.over:
                    self._from_afar(far)

    def follow_from(self, start: Iterate, seen: Callable[[Iterate, float], Sequence[Face]] = lambda *_: ()) -> None:
        """Follow the path until the gap is as wanted or stalls, and round the latest iterates that allow it.

        The infeasibilities may have fallen no faster than the eigenvalues. Steps that keep the gap then remove them.
        """
        program, faces, deadline = self.program, seen(start, np.inf), self.aim.deadline
        kept: deque[Iterate] = deque(maxlen=max(3, KEPT_ENTRIES // program.size))
        with stage("solving"):
            for step, (at, error) in enumerate(
                islice(improving(program, follow(program, start, deadline)), MOST_STEPS)
            ):
                advance(f"the error is {error:.0e}")
                kept.append(at)
                self.last, faces = at, seen(at, error) or faces
                if self.aim.floor is not None and step % 4 == 3:
                    self._round([at], faces)
                if self.found.closed or (error < 1e-3 and self._gap(at) <= self._wanted(at)):
                    break
            self._round(reversed(kept), faces)
            near = next((at for at in kept if self._gap(at) < self._wanted(at, self.aim.allowed) * 0.7), None)
            for at in (
                islice(follow(program, near, deadline, near.gap() / program.order), CENTRING)
                if near and not self.over and not (self.evident and self.found.attained)
                else ()
            ):
                self._round([at], faces)
                if self.over:
                    break

    def round_pair(self, z: Array, x: Array) -> None:
        self._round([Iterate(z, x, self.program.matrix(z))], ())

    def _round(self, iterates: Iterable[Iterate], faces: Sequence[Face]) -> None:
        has_point = has_bound = False
        with stage("rounding"), np.errstate(all="ignore"):
            for at in () if self.found.closed else iterates:
                primal, dual, _ = errors(self.program, at)
                loss = max(self._gap(at), self._wanted(at) / 100) / 10
                has_point = has_point or self._round_point(at.z, loss)
                hopeless = not is_precise(at.x) and self.evident is not None
                if has_point and hopeless:
                    return
                if not (has_bound or hopeless) and dual < 1e-3:
                    has_bound = self.found.round_grams(self.grams(at.x), loss, faces)
                if has_point and has_bound:
                    self.anchor = self.anchor if is_precise(at.x) or max(primal, dual) > 1e-6 else at
                    return

    def _round_point(self, z: Array, loss: float) -> bool:
        program = self.program
        matrices, loss = program.blocks(program.matrix(z)), loss / float(program.objective_scale)
        point = short_point(z, matrices, 2 * program.weight, loss)
        return point is not None and self.found.offer_point(self.coordinates.point(point))

    def grams(self, x: Array) -> list[Array]:
        """In the pencil's own scale."""
        program = self.program
        two = arb(2) if is_precise(x) else 2.0
        pairs = zip(program.blocks(x), program.scales, strict=True)
        return [block * two ** exponent(program.objective_scale / scale) for block, scale in pairs]

    def _gap(self, at: Iterate) -> float:
        program = self.program
        difference = program.adjoint(at.x)[0] - program.objective(at.z) @ at.z
        return max(abs(float(at.gap())), abs(float(difference))) * float(program.objective_scale)

    def _wanted(self, at: Iterate, gap_at: Callable[[fmpq], fmpq] | None = None) -> float:
        return max(SMALLEST_GAP, float((gap_at or self.aim.wanted)(self._value(at))))

    def _value(self, at: Iterate) -> fmpq:
        value = rational(float(self.program.objective(at.z) @ at.z)) * self.program.objective_scale
        return value + self.pencil.objective.get(0, 0)

    def _by_newton(self, anchor: Iterate) -> None:
        """Newton's method finds the optimum itself. A small share of the anchor makes that definite."""

        def check_time() -> None:
            if self.over:
                raise TimeoutError

        share, inside = arb(min(0.5, self._wanted(anchor) / self._gap(anchor))), anchor.made_precise()
        with suppress(TimeoutError, NotDefinite), np.errstate(all="ignore"):
            for z, x, residual in newton_steps(self.program, anchor.z, anchor.x, check_time):
                if log2(residual) < log2(share * anchor.gap()) - 48:
                    self.round_pair(precise(z + (inside.z - z) * share), precise(x + (inside.x - x) * share))
                    return

    def _from_afar(self, far: int) -> None:
        """Start far outside, in case the points that come near the optimum are huge.

        If Y has no interior, its eigenvalues off the face are then about 2^-far, and so are easy to tell.
        """

        faces: list[Face] = []

        def face_at(at: Iterate, error: float) -> Sequence[Face]:
            if error < 1e-2 and not faces:
                level = arb(2) ** (-2 * far // 5)
                spectra = [np.linalg.eigh(_projector(block, level)) for block in self.program.blocks(at.x)]
                faces.extend(next(guessed_faces(spectra, [0.5]), ()))
            return faces

        start = cold_start(self.program)
        with ctx.workprec(2 * far + 3 * max(40, int(-log2(max(SMALLEST_GAP, self.aim.at(0.0))))) + 64):
            remark(f"the path starts again, from 2^{far} and at {ctx.prec} bits")
            start = evolve(start, x=start.x * 1000).made_precise()
            self.follow_from(evolve(start, s=start.s * arb(2) ** far), face_at)


def _projector(matrix: Array, level: Number) -> Array:
    """I - level * (A + level*I)^-1 in doubles: nearly the projector onto the eigenvectors well above the level."""
    identity = np.eye(len(matrix))
    factor = inverse_factor(matrix / level + identity) if len(matrix) else identity
    return np.asarray(identity - product(factor.T, factor).astype(float))
