"""Whether a statement is about a given problem. `--problem` is trusted for exactly this."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import TypeVar

from .._values.kernel import ZERO, MatrixRow, Objective, Row, Statement, spell, spell_monomial
from .._values.problem import Problem

R = TypeVar("R", Row, MatrixRow)

LONGEST_FORMULA = 200


def normal_form(row: Row) -> Hashable:
    """Equal for two rows just if one is a positive multiple of the other, or for equations any multiple.

    Nothing is reduced modulo x^2 = x: a row's degree decides which relaxations hold it.
    """
    if not row.polynomial:
        return row.relation
    first = row.polynomial[min(row.polynomial)]
    unit = first if row.relation == "=" else abs(first)
    return row.relation, frozenset((monomial, str(value / unit)) for monomial, value in row.polynomial.items())


def matrix_form(row: MatrixRow) -> Hashable:
    """Equal for two matrix rows just if one is a positive multiple of the other."""
    terms = {(min(i, j), max(i, j), monomial): x for i, j, p in row.entries for monomial, x in p.items() if x}
    unit = abs(terms[min(terms)]) if terms else 1
    return row.order, frozenset((place, str(value / unit)) for place, value in terms.items())


def first_difference(statement: Statement, problem: Problem) -> str | None:
    """In words, or None if the statement has the problem's variables and all its rows, and its objective or none."""
    return next(_differences(statement, problem), None)


def _differences(statement: Statement, problem: Problem) -> Iterator[str]:
    for index, row in enumerate(statement.rows):
        if row.assumed:
            yield f"the certificate assumes its {_described(index, row)} without proof"
    stated, wanted = _kinds(statement.boolean, statement.real), _kinds(problem.boolean, problem.real)
    for name in wanted | stated:
        here, there = stated.get(name, "absent"), wanted.get(name, "absent")
        if here != there:
            yield f"the variable {spell_monomial((name,))} is {here} in the certificate, and {there} in the problem"
    yield from _unmatched(statement.rows, [row for row in problem.rows if not row.assumed], normal_form)
    yield from _unmatched(statement.matrices, problem.matrices, matrix_form)
    if statement.objective is not None:
        yield from _objective_differences(statement.objective, problem.objective)


def _objective_differences(stated: Objective, wanted: Objective | None) -> Iterator[str]:
    if wanted is None:
        yield "the certificate has an objective, and the problem has none"
        return
    if stated.sense != wanted.sense:
        yield f"the certificate {stated.sense}imises, and the problem {wanted.sense}imises"
    for monomial in wanted.polynomial | stated.polynomial:
        here, there = stated.polynomial.get(monomial, ZERO), wanted.polynomial.get(monomial, ZERO)
        if here != there:
            place = f"the objective's coefficient of {spell_monomial(monomial)}"
            yield f"{place} is {_cut(str(here))} in the certificate, and {_cut(str(there))} in the problem"


def _kinds(boolean: Iterable[str], real: Iterable[str]) -> dict[str, str]:
    return dict.fromkeys(boolean, "Boolean") | dict.fromkeys(real, "real")


def _unmatched(stated: Sequence[R], wanted: Sequence[R], form: Callable[[R], Hashable]) -> Iterator[str]:
    if list(stated) == list(wanted):
        return
    sides = [("certificate", stated, list(map(form, stated))), ("problem", wanted, list(map(form, wanted)))]
    for (side, rows, forms), (other, _, others) in (sides, sides[::-1]):
        known = set(others)
        for index, row in enumerate(rows):
            if forms[index] not in known:
                yield f"the {side}'s {_described(index, row)} is not in the {other}"


def _described(index: int, row: Row | MatrixRow) -> str:
    if isinstance(row, MatrixRow):
        return f"matrix row {row.name or index} (of order {row.order})"
    return f"row {row.name or index} ({_cut(spell(row.polynomial))} {row.relation} 0)"


def _cut(text: str) -> str:
    return text if len(text) <= LONGEST_FORMULA else f"{text[:LONGEST_FORMULA]} ..."
