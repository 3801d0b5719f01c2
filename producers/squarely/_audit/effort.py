"""How far an audit searches before it calls a claim undecided."""

import time

from attrs import Factory, evolve, frozen
from flint import fmpq

from .._search.boolean.model.size import size_of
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
    """`max_degree` is for claims that name no degree. The time counts from `started`."""

    round: bool = False
    max_degree: int | None = None
    time_limit: float = SECONDS_A_CLAIM
    limits: Limits = DEFAULT_LIMITS
    started: float = Factory(time.monotonic)

    def __attrs_post_init__(self) -> None:
        if self.max_degree is not None and (self.max_degree < 2 or self.max_degree % 2):
            raise Malformed(f"the greatest degree must be even and at least 2, not {self.max_degree!r}")
        if not self.time_limit > 0:
            raise Malformed("the time limit must be a positive number of seconds")

    def afresh(self) -> "Effort":
        return evolve(self, started=time.monotonic())

    def require_time(self) -> None:
        if time.monotonic() >= self.started + self.time_limit:
            raise NotFound(f"the time limit of {self.time_limit:g} s ended the search")

    def settings(self, top: int, *, plain: bool = False) -> Settings:
        """For one more search, if there is time for it."""
        self.require_time()
        return Settings(degree=top, plain=plain, time_limit=self.time_limit, limits=self.limits, started=self.started)


def rising_degrees(problem: Problem, least: int, most: int | None = None) -> list[int]:
    """`least`, and the degrees above it up to `most`, or else while the model is small.

    Once every block has all the monomials, a higher degree gives the same relaxation.
    """
    last = even(2 * len(problem.boolean) + max((degree(row.polynomial) for row in problem.rows), default=0))
    degrees = [least]
    while (top := degrees[-1] + 2) <= min(last, most or last):
        if most is None and size_of(problem, top).order > LARGEST_ORDER_UNASKED:
            break
        degrees.append(top)
    return degrees
