"""A model's size from the problem alone, so that one that cannot fit is refused before any work."""

import os
from contextlib import suppress
from math import comb

from attrs import frozen

from squarely_kernel import Limits
from squarely_kernel._polynomials import degree

from .._errors import OverLimit
from .._problem import Problem

BYTES_AN_ENTRY = 400
BYTES_A_MOMENT = 2000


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


def available_memory() -> int:
    """Physical memory, or the container's or the process's cap if that is lower."""
    caps = [2**40]
    with suppress(AttributeError, ValueError, OSError):
        caps.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    with suppress(OSError, ValueError), open("/sys/fs/cgroup/memory.max") as file:
        caps.append(int(file.read()))
    with suppress(ImportError):
        import resource

        caps.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    return min(cap for cap in caps if cap > 0)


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
