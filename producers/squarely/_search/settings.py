"""The options that all searches share, checked once."""

import math
import os
import re
import time
from fractions import Fraction

from attrs import field, frozen
from flint import fmpq

from .._values.decimals import parse_number
from .._values.errors import Malformed, malformed
from .._values.kernel import DEFAULT_LIMITS, Limits
from .._values.problem import Problem

METHODS = ("auto", "first-order", "interior-point", "ellipsoid")

Path = str | os.PathLike[str]
Number = str | int | float | Fraction


@frozen(kw_only=True)
class Settings:
    """`rising` says that no degree was asked for. A search over the reals then raises it until the time is up."""

    degree: int = 2
    rising: bool = False
    method: str = "auto"
    plain: bool = False
    basis: Path | None = None
    identities: Path | None = None
    solution: Path | None = None
    time_limit: float | None = None
    limits: Limits = DEFAULT_LIMITS
    started: float = field(factory=time.monotonic)

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.degree, int) or self.degree < 2 or self.degree % 2:
            raise Malformed(f"the degree must be even and at least 2, not {self.degree!r}")
        self.limits.enforce("degree", self.degree)
        if self.method not in METHODS:
            raise Malformed(f"the method must be one of {', '.join(METHODS)}, not {self.method!r}")
        if self.plain + (self.basis is not None) + (self.identities is not None) > 1:
            raise Malformed("plain, a basis and a list of identities exclude one another")
        if self.time_limit is not None and not self.time_limit > 0:
            raise Malformed("the time limit must be a positive number of seconds")
        if self.method == "ellipsoid" and (self.time_limit or self.solution):
            raise Malformed("the ellipsoid method takes neither a time limit nor an outside solution")

    @property
    def deadline(self) -> float:
        return self.started + (self.time_limit or math.inf)


def parse_epsilon(epsilon: Number, limits: Limits) -> fmpq:
    """`1e-6`, `1/1000` or `2^-100`, exactly. A float stands for the decimal that it prints as."""
    if isinstance(epsilon, int | Fraction):
        value = fmpq(epsilon.numerator, epsilon.denominator)
    else:
        text = str(epsilon).replace(" ", "").replace("\N{MINUS SIGN}", "-")
        try:
            if power := re.fullmatch(r"([1-9][0-9]{0,8})(?:\^|\*\*)[({]?([-+]?[0-9]{1,30})[)}]?", text):
                limits.enforce("digits", len(power[1]) * abs(int(power[2])))
                value = fmpq(int(power[1])) ** int(power[2])
            else:
                numerator, bar, denominator = text.partition("/")
                value = parse_number(numerator, limits) / parse_number(denominator if bar else "1", limits)
        except (Malformed, ZeroDivisionError):
            raise Malformed(f"epsilon must be a number such as 1e-6, 1/1000 or 2^-100, not {text!r:.40}") from None
    if value < 0:
        raise Malformed("epsilon must not be negative")
    return value


def boolean_problem(problem: Problem | Path, limits: Limits) -> Problem:
    """The problem, read first if it is a file's name. A search needs every variable to be Boolean."""
    if not isinstance(problem, Problem):
        from .._formats.problems import read_problem

        problem = read_problem(problem, limits=limits)
    if problem.real:
        raise malformed(problem.source, None, f"{problem.real[0]} is a real variable; only 0/1 problems are searched")
    return problem
