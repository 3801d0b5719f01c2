"""`squarely.bound`, `prove` and `refute`: from what a user holds to a problem, and on to the search that fits it."""

from .._formats.problems import read_problem
from .._values.kernel import DEFAULT_LIMITS, Limits
from .._values.problem import Problem
from .._values.result import Result
from .choice import search_bound, search_proof, search_refutation
from .settings import Number, Path, Settings, parse_epsilon


def bound(
    problem: Problem | Path,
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
    return search_bound(_problem(problem, limits), accuracy, settings)


def prove(
    problem: Problem | Path,
    claim: str,
    *,
    degree: int | None = None,
    epsilon: Number = 0,
    method: str = "auto",
    plain: bool = False,
    basis: Path | None = None,
    identities: Path | None = None,
    time_limit: float | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Result:
    """Prove `claim`, such as "A >= B", from the rows; with `epsilon`, prove A + epsilon >= B."""
    from .._formats.sos.expressions import parse_relation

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
    problem = _problem(problem, limits)
    goal = parse_relation(claim, problem, "the claim", limits)
    return search_proof(problem, goal, parse_epsilon(epsilon, limits), settings)


def refute(
    problem: Problem | Path,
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
    return search_refutation(_problem(problem, limits), settings)


def _problem(problem: Problem | Path, limits: Limits) -> Problem:
    return problem if isinstance(problem, Problem) else read_problem(problem, limits=limits)
