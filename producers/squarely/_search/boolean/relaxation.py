"""From a problem to its relaxation, or to its refutation if that shows first."""

from collections.abc import Sequence

from attrs import evolve, frozen
from flint import fmpq

from ..._solvers.schedule import deepest
from ..._solvers.sdp import to_floats
from ..._values.kernel import ONE
from ..._values.problem import Problem
from ..._values.progress import stage
from ..settings import Settings
from .identities.space import Space, closure_space, equation_space, orientations
from .model.blocks import Block, build_blocks
from .model.model import build_model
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


def relax(problem: Problem, settings: Settings) -> Relaxation | Refutation:
    with stage("propagating"):
        candidates = orientations(problem)
    for derivations in candidates:
        if derivations.propagator.root is None:
            return Refutation(derivations, derivations.impossible(0), fmpq(-1))
    require_fit(problem, settings.degree, settings.limits)
    if (path := settings.basis or settings.identities) is not None:
        from .supplied import read_supplied

        problem, supplied = read_supplied(path, problem, settings.degree, settings.limits)
        space = equation_space(problem, settings.degree, supplied)
    elif settings.plain:
        space = equation_space(problem, settings.degree, None)
    else:
        space = closure_space(candidates, settings.degree)
    return relaxation_of(space)


def relaxation_of(space: Space) -> Relaxation | Refutation:
    """The blocks over a space, unless its equations give 1 = 0."""
    if not space.quotient.standard:
        terms = space.quotient.transfer({0: -ONE}, space.derivations)
        return Refutation(space.derivations, space.derivations.add({0: -ONE}, terms), fmpq(-1))
    with stage("building the model"):
        return Relaxation(space, build_blocks(space), space.hull.barycentre()[1:] if space.hull else None)


def centre(relaxation: Relaxation, settings: Settings) -> Relaxation | Refutation:
    """Look for an interior point by floating point. The same program refutes a relaxation that is empty."""
    if relaxation.interior is not None or settings.method == "ellipsoid":
        return relaxation
    model = build_model(relaxation.space, relaxation.blocks, {}, None)
    sdp = to_floats(model.pencil)
    best = deepest(sdp, lambda t: max(abs(t) / 2, LEAST_DEPTH), settings.method, settings.deadline)
    if best.upper < 0:
        proof = rounded_proof(model, sdp, best.gram, -best.upper / 4)
        if proof.bound < 0:
            return Refutation(relaxation.space.derivations, proof.step(proof.bound), proof.bound)
    if best.point is not None and best.lower > LEAST_DEPTH / 10:
        return evolve(relaxation, interior=rounded_point(sdp, best.point[:-1], best.point[:-1], 1.0))
    return relaxation
