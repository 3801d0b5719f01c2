"""`squarely.bound`, `prove` and `refute`: from what a user holds to a problem, and on to the search that fits it."""

from typing import Any

from .._values.errors import Malformed
from .._values.kernel import DEFAULT_LIMITS, Limits, Row
from .._values.problem import Problem
from .._values.result import Result
from .choice import search_bound, search_proof, search_refutation
from .settings import Number, Path, Settings, Stated, parse_epsilon, problem_of
from .vacuity import with_vacuity


def bound(
    problem: Stated,
    *,
    degree: int | None = None,
    epsilon: Number | None = None,
    method: str = "auto",
    plain: bool = False,
    basis: Path | None = None,
    identities: Path | None = None,
    solution: Path | None = None,
    time_limit: float | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Result:
    """Bound the objective by a proof, and give an exactly feasible point or pseudoexpectation near the bound."""
    settings = Settings(
        degree=2 if degree is None else degree,
        rising=degree is None,
        method=method,
        plain=plain,
        basis=basis,
        identities=identities,
        solution=solution,
        time_limit=time_limit,
        limits=limits,
    )
    accuracy = None if epsilon is None else parse_epsilon(epsilon, limits)
    return with_vacuity(search_bound(problem_of(problem, limits), accuracy, settings), limits)


def prove(
    problem: Any = None,
    claim: Any = None,
    *,
    given: Any = (),
    degree: int | None = None,
    epsilon: Number = 0,
    method: str = "auto",
    plain: bool = False,
    basis: Path | None = None,
    identities: Path | None = None,
    time_limit: float | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Result:
    """Prove `claim`, such as "A >= B", from the problem's rows; with `epsilon`, prove A + epsilon >= B.

    `prove(claim, given=[...])` needs no problem. Each relation is SymPy's or a text, and its variables are real.
    """
    settings = Settings(
        degree=2 if degree is None else degree,
        rising=degree is None,
        method=method,
        plain=plain,
        basis=basis,
        identities=identities,
        time_limit=time_limit,
        limits=limits,
    )
    problem, goal = _goal(problem, claim, given, limits)
    return with_vacuity(search_proof(problem, goal, parse_epsilon(epsilon, limits), settings), limits)


def refute(
    problem: Stated,
    *,
    degree: int | None = None,
    method: str = "auto",
    plain: bool = False,
    time_limit: float | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Result:
    """Prove that the problem has no solution. If it finds one, the verdict is `rejected`."""
    top = 2 if degree is None else degree
    settings = Settings(
        degree=top, rising=degree is None, method=method, plain=plain, time_limit=time_limit, limits=limits
    )
    return search_refutation(problem_of(problem, limits), settings)


def _goal(problem: Any, claim: Any, given: Any, limits: Limits) -> tuple[Problem, Row]:
    """A claim that comes alone is about real variables, and `given` are its rows."""
    if problem is not None and claim is not None:
        if not isinstance(given, tuple | list) or given:
            raise Malformed("`given` goes with a claim alone: a problem has its own rows")
        problem = problem_of(problem, limits)
        if isinstance(claim, str):
            from .._formats.sos.expressions import parse_relation

            return problem, parse_relation(claim, problem, "the claim", limits)
    from .._formats.certificates.building import problem_and_goal

    alone, goal = problem_and_goal(problem if claim is None else claim, given, limits)
    if problem is None or claim is None:
        return alone, goal
    if unknown := sorted(set(alone.real) - {*problem.boolean, *problem.real}):
        raise Malformed(f"the claim: {unknown[0]} is no variable of the problem")
    return problem, goal
