"""Which search takes a problem: `boolean`, `semidefinite` or `reals`. Each is imported only when it is chosen."""

from flint import fmpq

from .._values.errors import malformed
from .._values.kernel import Row, degree
from .._values.problem import Problem
from .._values.result import Result
from .settings import Settings


def is_boolean(problem: Problem) -> bool:
    return not problem.real and not problem.matrices


def is_semidefinite(problem: Problem) -> bool:
    """Real variables and matrix rows, with every polynomial linear."""
    polynomials = [row.polynomial for row in problem.rows] + [p for m in problem.matrices for _, _, p in m.entries]
    polynomials += [problem.objective.polynomial] if problem.objective else []
    return bool(problem.matrices) and not problem.boolean and all(degree(p) <= 1 for p in polynomials)


def search_bound(problem: Problem, epsilon: fmpq | None, settings: Settings) -> Result:
    if is_boolean(problem):
        from .boolean.bound import search_bound

        return search_bound(problem, epsilon, settings)
    raise malformed(problem.source, None, "it has a real variable; only 0/1 problems are searched")


def search_proof(problem: Problem, goal: Row, epsilon: fmpq, settings: Settings) -> Result:
    if is_boolean(problem):
        from .boolean.prove import search_proof

        return search_proof(problem, goal, epsilon, settings)
    raise malformed(problem.source, None, "it has a real variable; only 0/1 problems are searched")


def search_refutation(problem: Problem, settings: Settings) -> Result:
    if is_boolean(problem):
        from .boolean.refute import search_refutation

        return search_refutation(problem, settings)
    raise malformed(problem.source, None, "it has a real variable; only 0/1 problems are searched")
