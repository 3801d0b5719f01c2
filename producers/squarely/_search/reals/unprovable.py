"""That no proof of a degree exists, by a pseudoexpectation. With no rows: that p is not a sum of squares."""

from collections.abc import Callable
from itertools import combinations_with_replacement

import numpy as np
from attrs import evolve
from flint import fmpq

from ..._values.decimals import common_denominator
from ..._values.kernel import Inequality, Polynomial, Pseudoexpectation, Unprovable, degree
from ..._values.problem import Problem
from ..._values.result import Result, amended
from ..outcomes import conclude
from ..settings import Settings
from .algebra.system import Form, RealSystem, Side, rational
from .answers import account, in_doubles, scope_of
from .gram.cone import Cone
from .gram.reduction import Separation, most_definite
from .proofs.argument import StepWriter
from .proofs.prover import Disproved, Prover
from .proofs.shapes import SINGLE, Shape

Functional = Callable[[Form], fmpq]


def search_not_sos(problem: Problem, p: Polynomial, settings: Settings) -> Result:
    """As `search_unprovable`, over real variables with no rows and at p's own degree."""
    bare = Problem(real=(*problem.boolean, *problem.real), notes=problem.notes, source=problem.source)
    result = search_unprovable(bare, p, evolve(settings, degree=max(2, degree(p) + degree(p) % 2)))
    return amended(result, reason="false: it is a sum of squares") if result.verdict == "rejected" else result


@in_doubles()
def search_unprovable(problem: Problem, p: Polynomial, settings: Settings) -> Result:
    """`verified`: p >= 0 has no proof within the settings' degree. `rejected`, with such a proof. Or `not-found`."""
    top, system = settings.degree, RealSystem.of(problem)
    scope = scope_of(evolve(settings, rising=False, plain=True))
    prover = Prover(system, Side(system.form(p), ">="), scope)
    if system.matrices or degree(system.polynomial(prover.goal.form)) > top:
        cause = "the problem has a matrix row" if system.matrices else f"the polynomial's degree is above {top}"
        return Result("not-found", {"reason": f"undecided: no pseudoexpectation applies, as {cause}"})
    if functional := _separating(prover, top):
        claim = Unprovable(p, top), [_pseudoexpectation(system, functional, top)]
        return conclude(problem, [claim], [], scope.limits)
    if proof := prover.advance(np.inf):
        writer = StepWriter(system, scope.limits)
        result = conclude(
            problem, [(Inequality(p, degree=top), [writer.conclusion(proof)])], writer.steps, scope.limits
        )
        if result:
            return amended(evolve(result, verdict="rejected"), reason=f"false: it has a proof of degree {top}")
    cause = account(scope) if scope.expired() or not scope.tried else "Either may need irrational numbers"
    reason = f"undecided: neither a pseudoexpectation nor a proof of degree {top} was found. {cause}"
    return Result("not-found", {"reason": reason}, notes=problem.notes)


def _separating(prover: Prover, top: int) -> Functional | None:
    """Evaluation at a counterexample, or else the rounded dual of the search for a proof."""
    try:
        prover.refute(prover.found)
    except Disproved as found:
        place = found.place
        return lambda q: q(*place)
    if prover.trivial:
        return None
    model, shape = prover.model.inhomogeneous(), Shape(top, SINGLE, multiplier=False, sparse=False)
    if model.cost(shape) == np.inf:
        return None
    cone = Cone(model.blocks(shape, strict=False), model.ideal)
    separation = most_definite(cone, prover.scope.deadline)
    if not isinstance(separation, Separation):
        return None
    for bits in range(4, 56, 2):
        values = np.rint(separation.values / np.abs(separation.values).max() * 2.0**bits)
        slack = (values / cone.row_scales[cone.rows]) @ cone.matrix[cone.rows]
        if all(np.linalg.eigvalsh(stack).min() > 1e-14 * np.abs(slack).max() for stack in cone.layout.stacks(slack)):
            break
    else:
        return None
    table = {cone.monomials[row]: rational(value) for row, value in zip(cone.rows, values, strict=True)}
    return lambda q: sum((c * table.get(e, 0) for e, c in model.ideal.normal(model.frame.inward(q)).terms()), fmpq(0))


def _pseudoexpectation(system: RealSystem, functional: Functional, top: int) -> Pseudoexpectation:
    count, moments = len(system.names), {}
    for size in range(top + 1):
        for factors in combinations_with_replacement(range(count), size):
            exponents = tuple(map(factors.count, range(count)))
            if max(exponents[: system.booleans], default=0) < 2:
                moments[system.monomial(exponents)] = functional(system.ring.term(exp_vec=exponents))
    moments = {monomial: value / moments[()] for monomial, value in moments.items() if value}
    denominator = common_denominator(moments.values())
    return Pseudoexpectation({monomial: value * denominator for monomial, value in moments.items()}, denominator)
