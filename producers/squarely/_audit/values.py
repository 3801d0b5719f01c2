"""Ever narrower brackets around the value of a relaxation, until its printed digits are decided."""

from collections.abc import Iterator

from flint import fmpq

from .._formats.sos.claims import StatedClaim
from .._search.boolean.bound import sign_of
from .._search.boolean.refutation import Refutation, refuted
from .._search.choice import search_bound
from .._search.outcomes import Evidenced, conclude
from .._search.settings import Settings
from .._values.errors import Malformed, NotFound
from .._values.kernel import ONE, affine, collect, degree
from .._values.kernel import grammar as f
from .._values.problem import Problem
from .._values.result import Result, statement_in
from .comparison import window
from .effort import DIGITS_PAST_THE_PRINTED, Effort
from .ends import narrowing


def value_evidence(problem: Problem, claim: StatedClaim, effort: Effort) -> Iterator[Result]:
    """What outlasts a gap of a thousandth of the last digit is likely a tie, and is tried as an exact value."""
    objective, top = problem.objective, claim.degree or 0
    if objective is None:
        raise Malformed("the problem has no objective, so its relaxation has no value")
    settings = effort.settings(top, plain=claim.plain)
    if (needed := degree(collect(objective.polynomial.items(), frozenset(problem.boolean)))) > top:
        raise Malformed(f"the objective has degree {needed}, so it has no value at degree {top}")
    yield (result := search_bound(problem, None, settings))
    for gap in (claim.unit / 10, claim.unit / 1000) if claim.unit else ():
        if (bracket := _bracket(result)) and abs(bracket.proved - bracket.attained) > gap:
            effort.require_time()
            yield (result := search_bound(problem, gap, settings))
    proved = fmpq(result.report().get("bound", "0"))
    near, far = sorted(window(claim), key=lambda edge: abs(edge - proved))
    bracket = _bracket(result)
    # Where S_t has no interior, the attained side too must come from an exact point.
    thin = claim.plain and near != far and not (bracket and abs(bracket.proved - bracket.attained) < abs(far - near))
    for edge in (near, far) if thin else (near,):
        effort.require_time()
        yield from _around(edge, problem, objective, settings, effort)
    if _bracket(result) is None:
        raise NotFound(f"too few points of the relaxation could be certified, as {_obstacle(claim)}")
    unit = claim.unit or ONE / window(claim)[0].q ** 2
    effort.require_time()
    yield (result := search_bound(problem, unit / fmpq(10) ** DIGITS_PAST_THE_PRINTED, settings))
    effort.require_time()
    if result:
        raise NotFound(f"{DIGITS_PAST_THE_PRINTED} more digits do not decide it, and no exact optimum was found")
    raise NotFound("no narrower bracket could be certified")


def _obstacle(claim: StatedClaim) -> str:
    return "it has no interior" if claim.plain else "the identities at hand are not known to be complete"


def _bracket(result: Result) -> f.Bracket | None:
    statement = statement_in(result)
    return next((x for x in statement.claims if isinstance(x, f.Bracket)), None) if statement else None


def _around(
    edge: fmpq, problem: Problem, objective: f.Objective, settings: Settings, effort: Effort
) -> Iterator[Result]:
    """Brackets of which one end, or both, may be exactly `edge`."""
    sign = sign_of(objective)
    slack = affine(-sign, objective.polynomial, sign * edge)
    for ends in narrowing(problem, slack, settings, effort, in_hull=not settings.plain):
        if isinstance(ends, Refutation):
            yield refuted(ends, settings.limits)
            return
        steps, proved = ends.steps(ends.low), edge - sign * ends.low
        proof = f.Conclusion(len(steps) - 1)
        claims: list[Evidenced] = [(f.Bound(proved), [proof])]
        if ends.high is not None:
            bracket = f.Bracket("S" if settings.plain else "K", settings.degree, edge - sign * ends.high, proved)
            claims.append((bracket, [proof, ends.witness()]))
        yield conclude(problem, claims, steps, settings.limits)
