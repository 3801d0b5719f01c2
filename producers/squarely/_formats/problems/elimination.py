"""Taking out the variables that modelling tools add: constants, the slacks of ranges, and a name for the objective.

Each is fixed, is not used, or is given by an equation in 0/1 variables. So the solutions and their values stay.
"""

from typing import NamedTuple

from flint import fmpq

from ..._values.kernel import ZERO, Polynomial, Row
from .draft import Draft, some

Uses = dict[str, list[Polynomial]]  # For each variable that is still to go, the draft's polynomials that hold it.


class Domain(NamedTuple):
    low: fmpq | None
    high: fmpq | None
    integer: bool


def eliminate(draft: Draft, domains: dict[str, Domain]) -> list[str]:
    """Those of the variables that could be taken out of the draft."""
    uses: Uses = {name: [] for name in domains}
    for p in [row.polynomial for row in draft.rows] + ([draft.objective.polynomial] if draft.objective else []):
        for name in _held(p, uses):
            uses[name].append(p)
    for name, (low, high, integer) in domains.items():
        low = fmpq(low.ceil()) if integer and low is not None else low
        if low is None or high is None or low < high:
            if not uses[name]:
                del uses[name]
        elif low == high:
            _substitute(name, {(): low}, uses.pop(name), draft)
    left = None
    while uses and len(uses) != left:
        left, rows, draft.rows = len(uses), draft.rows, []
        draft.charge(len(rows))
        for row in rows:
            if row.relation != "=" or not _solve(row, uses, domains, draft):
                draft.rows.append(row)
    if gone := [name for name in domains if name not in uses]:
        draft.notes.append(f"removed, as not 0/1 but unused, fixed or given by an equation: {some(gone)}")
    return gone


def _held(p: Polynomial, uses: Uses) -> set[str]:
    return {name for monomial in p for name in monomial if name in uses}


def _solve(row: Row, uses: Uses, domains: dict[str, Domain], draft: Draft) -> bool:
    """Solve an equation for its one continuous variable, if it has one. The variable's bounds take the row's place."""
    p = row.polynomial
    if len(names := _held(p, uses)) != 1:
        return False
    low, high, integer = domains[name := names.pop()]
    if integer or any(name in monomial and len(monomial) > 1 for q in uses[name] for monomial in q):
        return False
    value: Polynomial = {monomial: -c / p[name,] for monomial, c in p.items() if monomial != (name,)}
    _substitute(name, value, uses.pop(name), draft)
    if not any(value):  # A constant needs a row only for a bound that it breaks.
        low = None if low is None or low <= value.get((), ZERO) else low
        high = None if high is None or high >= value.get((), ZERO) else high
    if low is not None or high is not None:
        draft.add_range(value, low, high, row.name)
    return True


def _substitute(name: str, value: Polynomial, polynomials: list[Polynomial], draft: Draft) -> None:
    """Put `value` for a variable, in place. It is a constant, or the variable stands in no product."""
    for p in polynomials:
        draft.charge(len(value) + len(p) // 8)
        for monomial in [monomial for monomial in p if name in monomial]:
            rest, power, c = tuple(x for x in monomial if x != name), monomial.count(name), p.pop(monomial)
            for m, v in value.items():
                draft.charge_digits(v, power)
                if total := p.pop(rest + m, ZERO) + c * v**power:
                    p[rest + m] = total
