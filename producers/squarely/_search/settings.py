"""The options that all searches share, checked once."""

import math
import os
import re
import time
from fractions import Fraction
from typing import Any, Protocol

from attrs import field, frozen
from flint import fmpq

from .._values.decimals import parse_number
from .._values.errors import Malformed, malformed
from .._values.kernel import DEFAULT_LIMITS, Limits
from .._values.problem import Problem

METHODS = ("auto", "first-order", "interior-point", "ellipsoid")

Path = str | os.PathLike[str]
_TEXT = re.compile(r"\n|^\s*(?:boolean|real|spin)\s")


class Networked(Protocol):
    """A graph, such as NetworkX's."""

    @property
    def edges(self) -> Any: ...


Stated = Problem | Path | Networked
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


def problem_of(problem: Stated, limits: Limits) -> Problem:
    """A string is a problem's text if it has several lines or opens with a declaration, and names no file."""
    if isinstance(problem, Problem):
        return problem
    from .._formats.problems import parse_problem, read_problem

    if isinstance(problem, str) and _TEXT.search(problem) and not os.path.exists(problem):
        return parse_problem(problem, limits)
    if isinstance(problem, str | os.PathLike):
        return read_problem(problem, limits=limits)
    if not hasattr(problem, "edges"):
        raise Malformed(f"expected a problem, its text, its file or a graph, found {type(problem).__name__}")
    from .._formats.problems.objects import from_graph

    return from_graph(problem, limits=limits)


def boolean_problem(stated: Stated, limits: Limits) -> Problem:
    """For the operations that belong to the paper's method."""
    problem = problem_of(stated, limits)
    if problem.real or problem.matrices:
        what = f"{problem.real[0]} is a real variable" if problem.real else "it has a matrix row"
        raise malformed(problem.source, None, f"{what}, and this is for 0/1 problems with plain rows")
    return problem
