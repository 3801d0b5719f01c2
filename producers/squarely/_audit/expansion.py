"""Claims that expanding both sides settles, real variables or not. A paper's identities are of this kind."""

from collections.abc import Iterator
from itertools import count

from flint import fmpq

from .._search.outcomes import conclude
from .._values.kernel import Limits, Polynomial, collect, evaluate
from .._values.kernel import grammar as f
from .._values.problem import Problem
from .._values.result import Result, amended


def expansion_evidence(problem: Problem, row: f.Row, limits: Limits) -> Iterator[Result]:
    """A proof if the sides are equal modulo x^2 = x; or a point where an identity in real variables fails."""
    p = row.polynomial
    rest = collect(p.items(), frozenset(problem.boolean))
    if not rest and row.relation != ">":
        stated = f.Equations([p]) if row.relation == "=" else f.Inequality(p)
        pieces = [f.Conclusion(0)] * (2 if row.relation == "=" else 1)
        yield conclude(problem, [(stated, pieces)], [f.Step({}, [])], limits)
    elif problem.real and not problem.rows and row.relation == "=":
        point = _where_nonzero(rest)
        result = conclude(problem, [(f.Solution(p, evaluate(p, point)), [f.Point(point)])], (), limits)
        yield amended(result, point={name: str(value) for (name,), value in point.items()})


def _where_nonzero(p: Polynomial) -> Polynomial:
    """Of d + 1 values for a variable of degree d, one keeps a nonzero polynomial so. A Boolean one gets 0 or 1."""
    point: Polynomial = {}
    while (name := next((monomial[0] for monomial in p if monomial), None)) is not None:
        value, p = next((value, q) for value in map(fmpq, count()) if (q := _substituted(p, name, value)))
        if value:
            point[(name,)] = value
    return dict(sorted(point.items()))


def _substituted(p: Polynomial, name: str, value: fmpq) -> Polynomial:
    return collect((tuple(x for x in m if x != name), c * value ** m.count(name)) for m, c in p.items())
