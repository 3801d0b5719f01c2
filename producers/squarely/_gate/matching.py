"""Whether a statement is about a given problem. `--problem` is trusted for exactly this."""

from collections.abc import Hashable, Iterable, Iterator, Sequence

from .._values.kernel import ZERO, Objective, Row, Statement, spell, spell_monomial
from .._values.problem import Problem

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


def first_difference(statement: Statement, problem: Problem) -> str | None:
    """In words, or None if the statement has the problem's variables and rows, and its objective or none."""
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
    rows = [row for row in problem.rows if not row.assumed]
    if list(statement.rows) != rows:
        ours, theirs = _by_form(statement.rows), _by_form(rows)
        for form, index in ours.items():
            if form not in theirs:
                yield f"the certificate's {_described(index, statement.rows[index])} is not in the problem"
        for form, index in theirs.items():
            if form not in ours:
                yield f"the problem's {_described(index, rows[index])} is not in the certificate"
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


def _by_form(rows: Sequence[Row]) -> dict[Hashable, int]:
    forms: dict[Hashable, int] = {}
    for index, row in enumerate(rows):
        forms.setdefault(normal_form(row), index)
    return forms


def _described(index: int, row: Row) -> str:
    return f"row {row.name or index} ({_cut(spell(row.polynomial))} {row.relation} 0)"


def _cut(text: str) -> str:
    return text if len(text) <= LONGEST_FORMULA else f"{text[:LONGEST_FORMULA]} ..."
