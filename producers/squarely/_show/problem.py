"""A problem in `.sos` form. The text reads back as the same problem."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import groupby

from .._formats.sos.tokens import NAME
from .._search.boolean.identities.orientation import sign_class
from .._values.kernel import ZERO, Polynomial, Row
from .._values.problem import Problem

_WIDTH = 100
_IS_PLAIN = re.compile(
    rf"(?!(?:boolean|real|m(?:ax|in)imi[sz]e|claim|proof|multiplier|problem|gram|at)\b)(?!.* ){NAME}"
).fullmatch


def problem_text(problem: Problem) -> str:
    """The variables, the objective and the rows, under comments that give the counts, the class and the notes."""
    spell = _Speller()
    variables, rows = len(problem.boolean) + len(problem.real), len(problem.rows)
    comments = [
        f"{problem.source}: {variables} variable{'s' * (variables != 1)}, {rows} row{'s' * (rows != 1)}",
        f"class by the sign test: {sign_class(problem)}",
        *(f"note: {note}" for note in problem.notes),
    ]
    lines = ["# " + "".join(c if c.isprintable() else ascii(c)[1:-1] for c in comment) for comment in comments]
    if problem.boolean or not problem.real:
        lines.append(_wrapped(["boolean", *map(spell.name, problem.boolean)]))
    if problem.real:
        lines.append(_wrapped(["real", *map(spell.name, problem.real)]))
    if problem.objective is not None:
        lines.append(_wrapped([f"{problem.objective.sense}imize", *spell.terms(problem.objective.polynomial)]))
    lines += [_wrapped(spell.row(row)) for row in problem.rows]
    return "\n".join(lines) + "\n"


class _Speller:
    def __init__(self) -> None:
        self.name = cache(lambda name: name if _IS_PLAIN(name) else f"`{name.replace('`', '``')}`")

    def terms(self, p: Polynomial) -> Iterator[str]:
        if not p:
            yield "0"
        for index, (monomial, value) in enumerate(p.items()):
            powers = ((self.name(name), len(list(repeats))) for name, repeats in groupby(monomial))
            factors = [name if power == 1 else f"{name}^{power}" for name, power in powers]
            if abs(value) != 1 or not factors:
                factors.insert(0, str(abs(value)))
            sign = ("- " if value < 0 else "+ ") if index else "-" if value < 0 else ""
            yield sign + "*".join(factors)

    def row(self, row: Row) -> list[str]:
        """The constant stands on the right, and an inequality is turned so that most of its terms are positive."""
        p = {monomial: value for monomial, value in row.polynomial.items() if monomial}
        relation: str = row.relation
        side = -row.polynomial.get((), ZERO)
        if relation != "=" and 2 * sum(value < 0 for value in p.values()) > len(p):
            p, relation, side = {monomial: -value for monomial, value in p.items()}, relation.replace(">", "<"), -side
        return [*([f"{self.name(row.name)}:"] if row.name else []), *self.terms(p), f"{relation} {side}"]


def _wrapped(pieces: Iterable[str]) -> str:
    """An indented line continues the one above."""
    lines: list[str] = []
    for piece in pieces:
        if lines and len(lines[-1]) + 1 + len(piece) <= _WIDTH:
            lines[-1] += " " + piece
        else:
            lines.append("    " + piece if lines else piece)
    return "\n".join(lines)
