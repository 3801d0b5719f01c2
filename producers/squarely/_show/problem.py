"""A problem in `.sos` form. The text reads back as the same problem."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache

from .._formats.sos.names import KEYWORDS
from .._formats.sos.tokens import NAME
from .._values.kernel import ZERO, MatrixRow, Polynomial, Row
from .._values.printable import printable
from .._values.problem import Problem
from .formula import Formula, grid, plain, powers, signed, total
from .words import counted

_WIDTH = 100
_RESERVED = KEYWORDS | {"gram", "at", "cases", "dot", "let", "psd", "root", "spin", "sum", "symmetry"}
_IS_PLAIN = re.compile(rf"(?!(?:{'|'.join(sorted(_RESERVED))})\b)(?!.* ){NAME}").fullmatch


def problem_text(problem: Problem) -> str:
    """The variables, the objective and the rows, under comments that give the counts, the class and the notes."""
    from .._search.boolean.identities.orientation import sign_class

    counts = [counted(len(problem.boolean) + len(problem.real), "variable"), counted(len(problem.rows), "row")]
    counts += [counted(len(problem.matrices), "matrix row")] if problem.matrices else []
    comments = [
        f"{problem.source}: {', '.join(counts)}",
        *([] if problem.matrices else [f"class by the sign test: {sign_class(problem)}"]),
        *(f"note: {note}" for note in problem.notes),
    ]
    return "\n".join([*(f"# {printable(comment)}" for comment in comments), *problem_lines(problem)]) + "\n"


def problem_lines(problem: Problem) -> Iterator[str]:
    if problem.boolean or not problem.real:
        yield _wrapped(["boolean", *map(sos_name, problem.boolean)])
    if problem.real:
        yield _wrapped(["real", *map(sos_name, problem.real)])
    if problem.objective is not None:
        yield _wrapped([f"{problem.objective.sense}imize", *_terms(problem.objective.polynomial)])
    yield from (_wrapped(_row(row)) for row in problem.rows)
    yield from map(matrix_text, problem.matrices)


@lru_cache(maxsize=2**16)
def sos_name(name: str) -> str:
    return name if _IS_PLAIN(name) else f"`{name.replace('`', '``')}`"


def _terms(p: Polynomial) -> list[str]:
    terms: list[Formula] = [signed(value, powers(monomial)) for monomial, value in p.items()]
    return [plain(term, sos_name) for term in [total(terms[:1]), *terms[1:]]]


def _row(row: Row) -> list[str]:
    """The constant stands on the right, and an inequality is turned so that most of its terms are positive."""
    p = {monomial: value for monomial, value in row.polynomial.items() if monomial}
    relation: str = row.relation
    side = -row.polynomial.get((), ZERO)
    if relation != "=" and 2 * sum(value < 0 for value in p.values()) > len(p):
        p, relation, side = {monomial: -value for monomial, value in p.items()}, relation.replace(">", "<"), -side
    return [*([f"{sos_name(row.name)}:"] if row.name else []), *_terms(p), f"{relation} {side}"]


def matrix_text(matrix: MatrixRow) -> str:
    """A row of the matrix a line, unless all fit on one."""
    rows = [f"[{', '.join(plain(entry, sos_name) for entry in row)}]" for row in grid(matrix).rows]
    between = ", " if sum(map(len, rows)) <= _WIDTH // 2 else ",\n    "
    return f"psd {f'{sos_name(matrix.name)}: ' if matrix.name else ''}[{between.join(rows)}]"


def _wrapped(pieces: Iterable[str]) -> str:
    """An indented line continues the one above."""
    lines: list[str] = []
    for piece in pieces:
        if lines and len(lines[-1]) + 1 + len(piece) <= _WIDTH:
            lines[-1] += " " + piece
        else:
            lines.append("    " + piece if lines else piece)
    return "\n".join(lines)
