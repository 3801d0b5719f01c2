"""A model's size from the problem alone, so that one that cannot fit is refused before any work."""

from math import comb

from attrs import frozen

from ...._solvers.memory import available_memory
from ...._values.errors import OverLimit
from ...._values.kernel import Limits, degree
from ...._values.problem import Problem

BYTES_AN_ENTRY = 400
BYTES_A_MOMENT = 2000
SECONDS_AN_ENTRY = 1.5e-6
SECONDS_A_MOMENT = 2e-5


@frozen
class Size:
    """Upper bounds: identities only shrink the model, but the kernel checks every block of S_2d."""

    order: int
    moments: int
    work: int
    memory: int


def size_of(problem: Problem, top: int) -> Size:
    n = len(problem.boolean)
    counts = [sum(comb(n, k) for k in range(min(t, n) + 1)) for t in range(top + 1)]
    order = counts[top // 2]
    blocks = [(counts[(top - d) // 2], row) for row in problem.rows if (d := degree(row.polynomial)) <= top]
    work = order**2 + sum(side**2 * len(row.polynomial) for side, row in blocks)
    return Size(order, counts[top], work, BYTES_AN_ENTRY * work // 2 + BYTES_A_MOMENT * counts[top])


def finishing_seconds(problem: Problem, top: int) -> float:
    """A rough forecast for rounding, writing and checking both sides."""
    n = len(problem.boolean)
    return SECONDS_AN_ENTRY * size_of(problem, top).work + SECONDS_A_MOMENT * comb(n, min(top, n // 2))


def require_fit(problem: Problem, top: int, limits: Limits) -> None:
    memory = available_memory()

    def excess(size: Size) -> str | None:
        if size.order > limits.order:
            return f"the order limit is {limits.order:,}"
        if size.memory > memory:
            return f"it needs about {size.memory >> 20:,} MiB of memory, and there are {memory >> 20:,}"
        return f"the work limit is {limits.work:,}" if size.work > limits.work else None

    size = size_of(problem, top)
    if cause := excess(size):
        fitting = 0
        while not excess(size_of(problem, fitting + 2)):
            fitting += 2
        raise OverLimit(
            f"at degree {top} the moment matrix has order {size.order:,}, with {size.moments:,} moments, but {cause}; "
            + (f"degree {fitting} would fit" if fitting else "no degree would fit")
        )
