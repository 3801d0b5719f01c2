"""How far an audit searches before it calls a claim undecided."""

import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from operator import call
from typing import Any

from attrs import Factory, evolve, frozen
from flint import fmpq

from .._search.settings import Settings
from .._values.errors import Malformed, NotFound
from .._values.kernel import DEFAULT_LIMITS, Limits, degree
from .._values.problem import Problem

SECONDS_A_CLAIM = 300.0
LARGEST_ORDER_UNASKED = 250
DIGITS_PAST_THE_PRINTED = 30
TIGHT_GAP = fmpq(1, 2**70)


def even(value: int) -> int:
    """The least degree of a relaxation that holds polynomials of this degree."""
    return max(2, value + value % 2)


@frozen(kw_only=True)
class Effort:
    """`max_degree` is for claims that name no degree. The time counts from `started`.

    A search heeds `time_limit` by itself. `timeout` and `memory` are enforced from outside, on all work.
    """

    round: bool = False
    max_degree: int | None = None
    time_limit: float = SECONDS_A_CLAIM
    timeout: float | None = None
    memory: int | None = None
    limits: Limits = DEFAULT_LIMITS
    started: float = Factory(time.monotonic)

    def __attrs_post_init__(self) -> None:
        if self.max_degree is not None and (self.max_degree < 2 or self.max_degree % 2):
            raise Malformed(f"the greatest degree must be even and at least 2, not {self.max_degree!r}")
        if not all(cap is None or cap > 0 for cap in (self.time_limit, self.timeout, self.memory)):
            raise Malformed("a limit on time or memory must be a positive number")

    def afresh(self) -> "Effort":
        return evolve(self, started=time.monotonic())

    def require_time(self) -> None:
        if time.monotonic() >= self.started + self.time_limit:
            raise NotFound(f"the time limit of {self.time_limit:g} s ended the search")

    def settings(self, top: int, *, plain: bool = False) -> Settings:
        """For one more search, if there is time for it."""
        self.require_time()
        return Settings(degree=top, plain=plain, time_limit=self.time_limit, limits=self.limits, started=self.started)

    def rising(self) -> Settings:
        """For a search that raises the degree by itself, unless `max_degree` holds it."""
        return evolve(self.settings(self.max_degree or 2), rising=self.max_degree is None)


def rising_degrees(problem: Problem, least: int, most: int | None = None) -> list[int]:
    """`least`, and the degrees above it up to `most`, or else while the model is small.

    Once every block has all the monomials, a higher degree gives the same relaxation.
    """
    from .._search.boolean.model.size import size_of

    last = even(2 * len(problem.boolean) + max((degree(row.polynomial) for row in problem.rows), default=0))
    degrees = [least]
    while (top := degrees[-1] + 2) <= min(last, most or last):
        if most is None and size_of(problem, top).order > LARGEST_ORDER_UNASKED:
            break
        degrees.append(top)
    return degrees


@contextmanager
def capped(effort: Effort) -> Iterator[Callable[..., Any]]:
    """A way to call a function: in a process of its own if there is a cap."""
    if effort.timeout is None and effort.memory is None:
        yield call
        return
    from .._gate.worker import Worker

    with closing(Worker(effort.timeout, effort.memory)) as worker:
        yield worker.call
