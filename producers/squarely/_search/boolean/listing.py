"""The vanishing identities through a degree: the list Q_2d (equation (23)) or the reduced graded basis."""

from collections.abc import Iterator
from itertools import combinations, combinations_with_replacement
from math import comb

from flint import fmpq

from ..._values.cube import Poly, bits, graded, plus, scaled
from ..._values.errors import OverLimit
from ..._values.kernel import DEFAULT_LIMITS, ONE, Conclusion, Equations, Limits, Monomial, Polynomial, affine, spell
from ..._values.problem import Problem
from ..._values.progress import stage
from ..._values.result import Result, amended
from ..outcomes import conclude
from ..settings import Path, Settings, boolean_problem
from .clock import Clock
from .identities.space import Space, closure_space, orientations

BYTES_AN_IDENTITY = 250
PARTIAL = (
    "the rows are not Min-closed, Max-closed or so after flips: these identities hold, but the list may not be complete"
)


def identities(
    problem: Problem | Path, *, degree: int = 2, groebner: bool = False, limits: Limits = DEFAULT_LIMITS
) -> Result:
    """List the identities through `degree`, with proofs of both signs. The report has them as `identities`."""
    problem, top = boolean_problem(problem, limits), Settings(degree=degree, limits=limits).degree
    candidates = orientations(problem)
    for derivations in candidates:
        if derivations.propagator.root is None:
            steps = derivations.add({0: ONE}, derivations.squares([(ONE, {0: ONE})])), derivations.impossible(0)
            claim = Equations([{(): ONE}]), [Conclusion(step) for step in steps]
            result = conclude(problem, [claim], derivations.steps, limits)
            return amended(result, "there is no solution", identities=["1"], complete=True) if result else result
    count = comb(len(problem.boolean) + top, top)
    if count * BYTES_AN_IDENTITY > limits.size * (10 if groebner else 1):
        raise OverLimit(f"there are {count:,} monomials through degree {top}: the list could pass the size limit")
    space = closure_space(candidates, top, Clock())
    with stage("deriving the identities"):
        listed = [*_vanishing(space, groebner), *_boolean(space, groebner)]
    claim = Equations([p for p, _ in listed]), [Conclusion(step) for _, steps in listed for step in steps]
    result = conclude(problem, [claim], space.derivations.steps, limits)
    if not result:
        return result
    complete = space.hull is not None
    return amended(
        result, *([] if complete else [PARTIAL]), identities=[spell(p) for p, _ in listed], complete=complete
    )


def _vanishing(space: Space, groebner: bool) -> Iterator[tuple[Polynomial, tuple[int, int]]]:
    """Each monomial less its normal form, for all that are not standard, or only for the least ones."""
    quotient, derivations, cube = space.quotient, space.derivations, space.system.cube
    classes, standard = quotient.classes, set(quotient.standard)
    if groebner:
        leads = [m for m in [*classes.basis, *quotient.pivots] if all(m ^ bit in standard for bit in bits(m))]
    else:
        sets = (combinations(cube.bit.values(), k) for k in range(classes.degree + 1))
        leads = [mask for group in sets for mask in map(sum, group) if mask not in standard]
    for lead in sorted(leads, key=graded) if standard else [0]:
        tail = {quotient.standard[k]: -value for k, value in quotient.form(lead).items()} if standard else {}
        b = plus({lead: ONE}, tail)
        if lead in classes.basis and not quotient.pivots:
            steps = derivations.pair(lead, classes.basis[lead])
        else:
            steps = _step(b, space), _step(scaled(b, -ONE), space)
        # Complementing an odd number of the lead's variables negates it.
        odd = (lead & cube.flip).bit_count() % 2
        ordered = sorted(cube.complement(b).items(), key=lambda term: graded(term[0]), reverse=True)
        monic = affine(fmpq(-1) ** odd, {cube.monomial(mask): value for mask, value in ordered})
        yield monic, (steps[odd], steps[1 - odd])


def _step(p: Poly, space: Space) -> int:
    return space.derivations.add(p, space.quotient.transfer(p, space.derivations))


def _boolean(space: Space, groebner: bool) -> list[tuple[Polynomial, tuple[int, int]]]:
    """x^2 - x for the standard variables, or all of equation (22). Modulo x^2 = x each is the step 0 >= 0."""
    cube, top, standard = space.system.cube, space.quotient.classes.degree, set(space.quotient.standard)
    powers: list[Monomial]
    if groebner:
        powers = [(name, name) for name, bit in cube.bit.items() if bit in standard]
    else:
        groups = (combinations_with_replacement(sorted(cube.bit), k) for k in range(2, top + 1))
        powers = [m for group in groups for m in group if len(set(m)) < len(m)]
    zero = space.derivations.add({}, ())
    return [({m: ONE, tuple(sorted(set(m))): -ONE}, (zero, zero)) for m in powers]
