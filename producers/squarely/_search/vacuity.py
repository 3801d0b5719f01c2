"""A claim about every solution is true, and says nothing, where there is none. A quick search looks for that."""

import time
from collections.abc import Iterator
from contextlib import suppress

from attrs import evolve
from flint import fmpq

from .._values.errors import SquarelyError
from .._values.kernel import HOLDS, ONE, ZERO, Limits, Polynomial, evaluate
from .._values.kernel import grammar as f
from .._values.problem import Problem
from .._values.progress import stage
from .._values.result import Result, amended, statement_in

WARNING = "warning: the rows have no solution, so the claim is vacuous: any other would be verified too"
SECONDS = 2.0
MOST_TERMS = 20_000
MOST_REAL = 200

_last: list[tuple[Problem, bool]] = []  # The claims of one file mostly share their rows.


def with_vacuity(result: Result, limits: Limits) -> Result:
    """The result, marked if it is verified and the kernel accepts a refutation of its rows as well."""
    statement = statement_in(result)
    if not result or statement is None or not _speaks_of_all(statement):
        return result
    problem = Problem(tuple(statement.boolean), tuple(statement.real), tuple(statement.rows))
    problem = evolve(problem, matrices=tuple(statement.matrices))
    refuted = any(isinstance(claim, f.Infeasible) for claim in statement.claims)
    if not refuted:
        known = [answer for other, answer in _last if other == problem]
        _last[:] = [(problem, refuted := known[0] if known else _refuted(problem, limits))]
    return amended(result, WARNING, vacuous=True) if refuted else result


def _speaks_of_all(statement: f.Statement) -> bool:
    """Whether a claim is about every solution, and none shows that there is one."""
    kinds = {type(claim) for claim in statement.claims}
    return bool(kinds & {f.Inequality, f.Equations, f.Bound, f.Bracket}) and not (
        kinds & {f.Solution, f.Optimum, f.Unbounded}
        or any(isinstance(claim, f.Bracket) and claim.bracket == "K" for claim in statement.claims)
    )


def _refuted(problem: Problem, limits: Limits) -> bool:
    """An evident solution ends the search before any solver is loaded."""
    if not problem.matrices and any(_solves(point, problem) for point in _plain_points(problem)):
        return False
    terms = sum(len(row.polynomial) for row in problem.rows) + sum(m.order**2 for m in problem.matrices)
    if len(problem.real) > MOST_REAL or terms > MOST_TERMS:
        return False
    from .choice import search_refutation
    from .settings import Settings

    with stage("looking whether the rows have a solution"), suppress(SquarelyError):
        start = time.process_time()
        for seconds in (SECONDS, 4 * SECONDS, 16 * SECONDS):  # On a busy machine the clock runs out before the work.
            found = search_refutation(problem, settings := Settings(rising=True, time_limit=seconds, limits=limits))
            starved = time.monotonic() >= settings.deadline and time.process_time() - start < SECONDS * 3 / 4
            if statement_in(found) or not starved:
                break
        statement = statement_in(found)
        return statement is not None and any(isinstance(claim, f.Infeasible) for claim in statement.claims)
    return False


def _plain_points(problem: Problem) -> Iterator[Polynomial]:
    """The origin, points with all coordinates equal, and the first unit vector."""
    names = [*problem.boolean, *problem.real]
    yield {}
    for value in (ONE, -ONE, fmpq(1, 2), fmpq(1, len(problem.real) or 1), fmpq(2)):
        yield {(name,): ONE for name in problem.boolean} | {(name,): value for name in problem.real}
    yield {(name,): ONE for name in names[:1]}


def _solves(point: Polynomial, problem: Problem) -> bool:
    return all(HOLDS[row.relation](evaluate(row.polynomial, point), ZERO) for row in problem.rows)
