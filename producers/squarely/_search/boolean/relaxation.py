"""From a problem to its relaxation, or to its refutation if that shows first."""

from collections.abc import Sequence

from attrs import evolve, frozen
from flint import fmpq

from ..._solvers.schedule import deepest
from ..._values.kernel import ONE
from ..._values.problem import Problem
from ..._values.progress import remark, stage
from ..settings import Settings
from .clock import Clock
from .identities.space import Space, closure_space, equation_space, orientations
from .model.blocks import Block, build_blocks
from .model.model import build_model
from .model.simplex import barycentre
from .model.size import require_fit
from .refutation import Refutation
from .rounding import rounded_point, rounded_proof

LEAST_DEPTH = 1e-7


@frozen
class Relaxation:
    """`interior` is a point at which every block is definite, if one is known."""

    space: Space
    blocks: Sequence[Block]
    interior: Sequence[fmpq] | None


def relax(problem: Problem, settings: Settings, *, within_degree: bool = False) -> Relaxation | Refutation:
    """Propagation refutes in degree 4. With `within_degree` it is not used where the degree is less."""
    clock = Clock(settings.deadline)
    with stage("propagating"):
        candidates = [] if within_degree and settings.degree < 4 else orientations(problem)
    for derivations in candidates:
        if derivations.propagator.root is None:
            return Refutation(derivations, derivations.impossible(0), fmpq(-1))
    require_fit(problem, settings.degree, settings.limits)
    if (path := settings.basis or settings.identities) is not None:
        from .supplied import read_supplied

        problem, supplied = read_supplied(path, problem, settings.degree, settings.limits)
        space = equation_space(problem, settings.degree, supplied, clock)
    elif settings.plain:
        space = equation_space(problem, settings.degree, None, clock)
    else:
        space = closure_space(candidates, settings.degree, clock)
    return relaxation_of(space, clock)


def relaxation_of(space: Space, clock: Clock | None = None) -> Relaxation | Refutation:
    """The blocks over a space, unless its equations give 1 = 0."""
    if not space.quotient.standard:
        terms = space.quotient.transfer({0: -ONE}, space.derivations)
        return Refutation(space.derivations, space.derivations.add({0: -ONE}, terms), fmpq(-1))
    with stage("building the model"):
        blocks, quotient = build_blocks(space, clock or Clock()), space.quotient
        if quotient.pivots:
            remark(f"equations: {len(quotient.pivots):,} moments were eliminated")
        order, count = len(blocks[0].basis), len(quotient.standard) - 1
        remark(f"model: order {order:,}, {count:,} free moments, {len(blocks) - 1:,} localizing blocks")
        return Relaxation(space, blocks, None if space.hull is None else barycentre(space.hull, quotient.tables))


def centre(relaxation: Relaxation, settings: Settings) -> Relaxation | Refutation:
    """Look for an interior point by floating point. The same program refutes a relaxation that is empty."""
    if relaxation.interior is not None or settings.method == "ellipsoid":
        return relaxation
    model = build_model(relaxation.space, relaxation.blocks, {}, None)
    sdp = model.sdp
    best = deepest(sdp, lambda t: max(abs(t) / 2, LEAST_DEPTH), settings.method, settings.deadline)
    if best.upper < 0:
        proof = rounded_proof(model, best.gram, -best.upper / 4)
        if proof.bound < 0:
            return Refutation(relaxation.space.derivations, proof.step(proof.bound), proof.bound)
    if best.point is not None and best.lower > LEAST_DEPTH / 10:
        return evolve(relaxation, interior=rounded_point(sdp, best.point[:-1], best.point[:-1], 1.0))
    return relaxation
