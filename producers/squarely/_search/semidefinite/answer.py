"""Which stage runs when, and the claims that their findings make."""

from collections.abc import Iterator
from contextlib import AbstractContextManager
from time import monotonic

from attrs import evolve
from flint import fmpq

from ..._solvers.gap import value_at
from ..._solvers.memory import available_memory
from ..._solvers.threads import LARGEST_SERIAL_EIGENPROBLEM, serial_if
from ..._values.decimals import at_most, magnitude
from ..._values.errors import Malformed, OverLimit, malformed
from ..._values.kernel import (
    HOLDS,
    ONE,
    ZERO,
    Bound,
    Conclusion,
    Inequality,
    Infeasible,
    Objective,
    Optimum,
    Point,
    Polynomial,
    Row,
    Solution,
    Unbounded,
    affine,
)
from ..._values.problem import Problem
from ..._values.progress import stage
from ..._values.result import Result, amended
from ..outcomes import Evidenced, conclude, difference_named
from ..settings import Settings
from .diagonal import by_low_rank
from .feasibility import decide, ray
from .findings import Aim, Attained, Proved, paired
from .model import LinearModel
from .pursuit import Pursuit
from .tight import simple_optimum, tighten

DEFAULT_GAP = fmpq(1, 10**5)
FINEST_GAP = fmpq(1, 10**20)
"""At which a claim is still sought on one side of the optimum."""

LARGEST_BITS = 200
"""Of the ratio of any coefficient to 1, so that products of a few are still doubles."""

FAR_OUT = "only huge points come near this optimum: a floating-point solver does not reach them, and reports another"
TIME_UP = "the time limit ended the search"


def search_bound(problem: Problem, objective: Objective, epsilon: fmpq | None, settings: Settings) -> Result:
    """A bound and a point, or a proof that the problem is infeasible or unbounded."""
    model = _model(problem, settings)
    if model.coordinates is None:
        return _refuted(model, None, settings)
    pursuit, notes = Pursuit(model.pencil, _aim(epsilon, settings)), []
    found = pursuit.found
    with _threads(model):
        if settings.solution is not None:
            from .supplied import start_from

            if (started := start_from(settings.solution, model, pursuit, settings)) is None:
                return _without_optimum(model, pursuit, settings)
            notes += started
        for precisely in _stages(model, pursuit, settings):
            if (extreme := _extreme(model, pursuit, precisely, settings)) is not None:
                return extreme
        if (value := simple_optimum(found)) is not None and monotonic() < settings.deadline:
            before = found.attained
            tighten(pursuit, value)
            found.attained = found.attained if _solves(model, found.attained) else before
    if not found.closed:
        notes.append(TIME_UP if monotonic() >= settings.deadline else pursuit.obstacle)
    notes += [FAR_OUT] if pursuit.far_out else []
    return amended(_bracket(model, objective.polynomial, pursuit, epsilon, settings), *notes)


def search_refutation(problem: Problem, settings: Settings) -> Result:
    """A proof that there is no solution, or a solution."""
    if settings.solution is not None:
        raise Malformed("a solver's output is taken only for a bound on an objective")
    model = _model(problem, settings)
    if model.coordinates is None:
        return _refuted(model, None, settings)
    _require_memory(model)
    answer = _feasibility(model, settings, precisely=True)
    if isinstance(answer, Proved):
        return _refuted(model, answer, settings)
    if answer is None:
        reason = "undecided: neither a solution nor a refutation was found"
        return Result("not-found", {"reason": reason}, notes=problem.notes)
    return _false(problem, {}, ZERO, model.point(answer), settings)


def search_proof(problem: Problem, goal: Row, epsilon: fmpq, settings: Settings) -> Result | None:
    """A linear goal p >= 0 or p > 0 is decided by the least value of p. None if that leaves it open."""
    p, holds = affine(ONE, goal.polynomial, epsilon), HOLDS[goal.relation]
    model = _model(evolve(problem, objective=Objective("min", p)), settings)
    if model.coordinates is None:
        return None
    for gap in (None, FINEST_GAP):
        pursuit = Pursuit(model.pencil, evolve(_aim(gap, settings), floor=ZERO))
        with _threads(model):
            for _ in _stages(model, pursuit, settings):
                low, high = pursuit.found.attained, pursuit.found.proved
                if low and high and low.value <= 0 <= high.value and monotonic() < settings.deadline:
                    tighten(pursuit, ZERO)
                    low, high = pursuit.found.attained, pursuit.found.proved
                if high and holds(ZERO, high.value):
                    claim = Inequality(p, goal.relation == ">"), [Conclusion(0)]
                    return conclude(problem, [claim], [model.step(p, high.weights)], settings.limits)
                if low and not holds(ZERO, low.value) and _solves(model, low):
                    return _false(problem, p, -low.value, model.point(low), settings)
        if not (low and high) or low.value == high.value:
            break
    return None


def _false(problem: Problem, p: Polynomial, value: fmpq, point: Point, settings: Settings) -> Result:
    """A checked solution and p's value there, as the answer to a claim that they show to be false."""
    result = conclude(problem, [(Solution(p, value), [point])], [], settings.limits)
    if not result:
        return result
    name = difference_named(p)
    figure = value if value.height_bits() < 32 else f"at most {at_most(value)}"
    cause = f"{name} is {figure} at a solution" if p else "the rows have a solution"
    reason = f"false: {cause}, which the certificate holds"
    values = _named(problem, point.point)
    return amended(evolve(result, verdict="rejected"), reason=reason, counterexample=values, point=values)


def _threads(model: LinearModel) -> AbstractContextManager[object]:
    return serial_if(max((block.order for block in model.pencil.blocks), default=0) <= LARGEST_SERIAL_EIGENPROBLEM)


def _stages(model: LinearModel, pursuit: Pursuit, settings: Settings) -> Iterator[bool]:
    """After each stage, whether it was in multiprecision."""
    if settings.method != "interior-point" and not pursuit.over:
        by_low_rank(pursuit.found)
    if not pursuit.over:
        _require_memory(model)
    pursuit.in_doubles()
    yield False
    pursuit.precisely()
    yield True


def _model(problem: Problem, settings: Settings) -> LinearModel:
    if settings.method in ("ellipsoid", "first-order") or settings.basis or settings.identities:
        raise Malformed("a block SDP takes no basis or identities, and no method but auto or interior-point")
    for matrix in problem.matrices:
        settings.limits.enforce("order", matrix.order)
    with stage("building the model"):
        model = LinearModel(problem)
    forms = [model.pencil.objective, *(form for block in model.pencil.blocks for form in block.entries.values())]
    if any(abs(c.p.bit_length() - c.q.bit_length()) > LARGEST_BITS for form in forms for c in form.values()):
        raise OverLimit(f"a coefficient is outside the range of the search, 2^-{LARGEST_BITS} to 2^{LARGEST_BITS}")
    return model


def _require_memory(model: LinearModel) -> None:
    pencil = model.pencil
    if 32 * pencil.dimension**2 + 300 * sum(block.order**2 for block in pencil.blocks) > available_memory():
        raise OverLimit(f"the search, with {pencil.dimension:,} variables and these blocks, does not fit in memory")


def _aim(epsilon: fmpq | None, settings: Settings) -> Aim:
    """By default a small value, too, is sought to five digits and more."""
    if epsilon is not None:
        return Aim(lambda _: epsilon, lambda _: epsilon / 4, settings.deadline)
    return Aim(
        lambda value: DEFAULT_GAP * max(ONE, abs(value)),
        lambda value: DEFAULT_GAP * max(fmpq(1, 100), abs(value)) / 50,
        settings.deadline,
    )


def _solves(model: LinearModel, found: Attained | None) -> bool:
    """Whether a point of the pencil meets the strict rows too."""
    forms = (model.pencil.blocks[b].entries.get((0, 0), {}) for b in model.strict)
    return found is not None and all(value_at(form, found.point) > 0 for form in forms)


def _feasibility(model: LinearModel, settings: Settings, *, precisely: bool) -> Attained | Proved | None:
    with stage("deciding feasibility"):
        answer = decide(model.pencil, settings.deadline, precisely=precisely)
        if model.strict and not isinstance(answer, Proved) and not _solves(model, answer):
            return decide(model.pencil, settings.deadline, precisely=precisely, strict=model.strict)
    return answer


def _extreme(model: LinearModel, pursuit: Pursuit, precisely: bool, settings: Settings) -> Result | None:
    """If a side is missing, the result that the problem is infeasible or unbounded, should it be so."""
    found = pursuit.found
    if not _solves(model, found.attained):
        answer = _feasibility(model, settings, precisely=precisely)
        if isinstance(answer, Proved):
            return _refuted(model, answer, settings)
        found.attained = answer
    if found.attained and not found.proved:
        with stage("looking for a ray"):
            direction = ray(model.pencil, settings.deadline, precisely=precisely)
        if direction:
            points = [model.point(found.attained), model.point(direction, ray=True)]
            return conclude(model.problem, [(Unbounded(True), points)], [], settings.limits)
    return None


def _without_optimum(model: LinearModel, pursuit: Pursuit, settings: Settings) -> Result:
    """A solver's output that is far from optimal is in order only if the problem is infeasible or unbounded."""
    _require_memory(model)
    if (result := _extreme(model, pursuit, False, settings)) is None:
        raise malformed(str(settings.solution), None, "it is not near an optimal solution of this problem")
    return amended(result, "the supplied file holds no optimal solution, so the evidence comes from a search")


def _refuted(model: LinearModel, proof: Proved | None, settings: Settings) -> Result:
    """With no proof, the equations alone contradict one another."""
    weights = proof.weights if proof else [None] * len(model.parts)
    total = (
        sum(paired(*pair).get(0, ZERO) for pair in zip(weights, model.pencil.blocks, strict=True)) if proof else -ONE
    )
    step = model.step({(): fmpq(total)} if total else {}, weights)
    return conclude(model.problem, [(Infeasible(True), [Conclusion(0)])], [step], settings.limits)


def _named(problem: Problem, point: dict[tuple[str, ...], fmpq]) -> dict[str, str]:
    return {name: str(point.get((name,), ZERO)) for name in problem.real}


def _bracket(
    model: LinearModel, objective: Polynomial, pursuit: Pursuit, epsilon: fmpq | None, settings: Settings
) -> Result:
    problem, sign, low, high = model.problem, model.sign, pursuit.found.attained, pursuit.found.proved
    claims, steps = list[Evidenced](), []
    low = low if _solves(model, low) else None
    facts: dict[str, object] = {}
    if high:
        proved = high.value
        grid = fmpq(10) ** magnitude(pursuit.aim.wanted(proved) / 10)
        if proved.q > 1 / grid and not (low and low.value == proved):
            proved = (proved / grid).ceil() * grid
        steps.append(model.step(affine(-sign, objective, proved), high.weights))
        claims.append((Bound(sign * proved), [Conclusion(0)]))
    if low:
        point = model.point(low)
        facts |= {"point": _named(problem, point.point), "solution_value": sign * low.value}
        if high and low.value == proved:
            claims.append((Optimum(sign * proved), [Conclusion(0), point]))
        else:
            claims.append((Solution(objective, sign * low.value), [point]))
    if not claims:
        return Result("not-found", {"reason": "neither a bound nor a feasible point was found"}, notes=problem.notes)
    result = conclude(problem, claims, steps, settings.limits)
    if not result:
        return result
    gap = proved - low.value if high and low else None
    result = amended(result, gap=gap, **facts)
    if not high:
        return amended(
            evolve(result, verdict="not-found"), reason="a feasible point was checked, but no bound or ray was found"
        )
    if gap is not None and gap <= pursuit.aim.allowed(proved):
        return result
    if epsilon is None:
        wide = f"the gap is wider than the default of {at_most(pursuit.aim.allowed(proved))}"
        return amended(
            result, "there is no feasible side: no exactly feasible point was found" if gap is None else wide
        )
    reached = "no gap can be certified" if gap is None else f"the gap is {at_most(gap)}"
    return amended(evolve(result, verdict="not-found"), reason=f"{reached}, but {at_most(epsilon)} was asked for")
