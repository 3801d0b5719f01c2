"""Which search takes a problem: `boolean`, `semidefinite` or `reals`. Each is imported only when it is chosen."""

from attrs import evolve
from flint import fmpq

from .._values.errors import Malformed
from .._values.kernel import Objective, Polynomial, Row, collect, degree
from .._values.problem import Problem
from .._values.result import Result, amended
from .settings import Settings

MOST_TINY = 8


def is_boolean(problem: Problem) -> bool:
    return not problem.real and not problem.matrices


def is_semidefinite(problem: Problem, settings: Settings) -> bool:
    """Real variables, with every polynomial linear. A tiny linear program is left to the search over the reals."""
    polynomials = [row.polynomial for row in problem.rows] + [p for m in problem.matrices for _, _, p in m.entries]
    polynomials += [problem.objective.polynomial] if problem.objective else []
    suited = bool(problem.matrices) or len(problem.real) > MOST_TINY or settings.solution is not None
    return suited and not problem.boolean and all(degree(p) <= 1 for p in polynomials)


def search_bound(problem: Problem, epsilon: fmpq | None, settings: Settings) -> Result:
    if epsilon == 0:
        raise Malformed("epsilon must be positive")
    if problem.objective is None:
        result = search_refutation(problem, settings)
        if result.verdict == "rejected":
            result = amended(evolve(result, verdict="verified"), reason=None, counterexample=None)
        return amended(result, "the problem has no objective, so only its feasibility was asked")
    if is_boolean(problem):
        from .boolean.bound import search_bound

        settings = _holding(problem.objective.polynomial, problem, settings)
    elif is_semidefinite(problem, settings):
        from .semidefinite import search_bound
    else:
        from .reals import search_bound
    return search_bound(problem, problem.objective, epsilon, settings)


def search_proof(problem: Problem, goal: Row, epsilon: fmpq, settings: Settings) -> Result:
    if is_boolean(problem):
        from .boolean import prove

        return prove.search_proof(problem, goal, epsilon, _holding(goal.polynomial, problem, settings))
    linear = is_semidefinite(evolve(problem, objective=Objective("min", goal.polynomial)), settings)
    if linear and goal.relation != "=" and not settings.plain:
        from . import semidefinite

        if (result := semidefinite.search_proof(problem, goal, epsilon, settings)) is not None:
            return result
    from .reals import search_proof

    return search_proof(problem, goal, epsilon, settings)


def search_refutation(problem: Problem, settings: Settings) -> Result:
    if is_boolean(problem):
        from .boolean.refute import search_refutation
    elif is_semidefinite(evolve(problem, objective=None), settings):
        from .semidefinite import search_refutation
    else:
        from .reals import search_refutation
    return search_refutation(problem, settings)


def _holding(p: Polynomial, problem: Problem, settings: Settings) -> Settings:
    """Unless a degree was asked for, the least whose relaxation holds p."""
    needed = degree(collect(p.items(), frozenset(problem.boolean)))
    return evolve(settings, degree=max(2, needed + needed % 2)) if settings.rising else settings
