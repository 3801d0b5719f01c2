"""A claim that only restates a row needs no search."""

from ..._values.kernel import ONE, ZERO, Polynomial, Product, RowMultiple, Squares, Step, collect, degree
from ..._values.problem import Problem


def from_one_row(problem: Problem, p: Polynomial, strict: bool, top: int | None) -> Step | None:
    """The step for p, if it is a multiple of a row of degree `top` at most, plus a constant that is not negative."""
    boolean = frozenset(problem.boolean)
    q = collect(p.items(), boolean)
    varying = q.keys() - {()}
    for index, row in enumerate(problem.rows):
        if len(row.polynomial) < len(varying) or (top is not None and degree(row.polynomial) > top):
            continue
        g = collect(row.polynomial.items(), boolean)
        if not varying or g.keys() - {()} != varying or len(ratios := {q[m] / g[m] for m in varying}) > 1:
            continue
        ratio = ratios.pop()
        slack = q.get((), ZERO) - ratio * g.get((), ZERO)
        if (ratio > 0 or row.relation == "=") and (slack > 0 or (slack == 0 and (row.relation == ">" or not strict))):
            multiple = Product(Squares([(ratio, {(): ONE})]), (index,))
            rest = [Product(Squares([(slack, {(): ONE})]))] if slack else []
            return Step(p, [RowMultiple(index, {(): ratio}) if row.relation == "=" else multiple, *rest])
    return None
