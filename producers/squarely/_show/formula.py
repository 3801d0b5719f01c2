"""Formulas as flat lists of tokens, which each presentation sets in its own way, and their plain text."""

from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate, groupby, takewhile

from attrs import frozen
from flint import fmpq

from .._values.kernel import Monomial, Polynomial, spell_monomial
from .._values.kernel import grammar as f
from .words import counted


@frozen
class Symbol:
    """A name from the user's file: a variable's, or else a row's."""

    name: str
    variable: bool = True


@frozen
class Exponent:
    """It stands after a name or a closing bracket."""

    value: int


@frozen
class Cited:
    kind: str
    index: int


@frozen
class Words:
    text: str


@frozen
class Grid:
    rows: Sequence[Sequence["Formula"]]


Token = str | fmpq | Symbol | Exponent | Cited | Words | Grid
"""A `str` is a sign, a bracket or a decimal, and never the user's text. An `fmpq` is not negative."""
Formula = list[Token]
SPACED = frozenset(["+", "-", "=", ">=", ">", "<=", "<"])
MINUS = "negative"


def length(p: Polynomial) -> int:
    """The room that p takes, in terms with short coefficients."""
    return sum(1 + value.height_bits() // 64 for value in p.values())


def joined(parts: Iterable[Formula], sign: str) -> Formula:
    return [token for part in parts for token in (sign, *part)][1:]


def signed(value: fmpq, factors: Sequence[Formula] = ()) -> Formula:
    """A term with its sign in front."""
    number: list[Formula] = [[abs(value)]] if abs(value) != 1 or not factors else []
    return ["-" if value < 0 else "+", *joined([*number, *factors], "*")]


def total(terms: Iterable[Formula]) -> Formula:
    """The sum of `signed` terms."""
    sign, *rest = [token for term in terms for token in term] or ["+", fmpq(0)]
    return rest if sign == "+" else [MINUS, *rest]


def number(value: fmpq) -> Formula:
    return total([signed(value)])


def powers(monomial: Monomial) -> list[Formula]:
    counts = ((name, len(list(repeats))) for name, repeats in groupby(monomial))
    return [[Symbol(name), Exponent(count)] if count > 1 else [Symbol(name)] for name, count in counts]


def polynomial(p: Polynomial, room: int | None = None) -> Formula:
    """A positive term leads, if there is one. Terms past the `room` are counted and left out."""
    first = next((monomial for monomial, value in p.items() if value > 0), None)
    ordered = sorted(p, key=lambda monomial: monomial != first)
    used = accumulate(length({m: p[m]}) for m in ordered)
    fit = len(list(takewhile(lambda taken: room is None or taken <= room, used)))
    rest: list[Formula] = [["+", Words(f"[... {counted(len(p) - fit, 'term')} ...]")]] if fit < len(p) else []
    return total([*(signed(p[monomial], powers(monomial)) for monomial in ordered[:fit]), *rest])


def bracketed(formula: Formula) -> Formula:
    return formula if len(formula) == 1 and isinstance(formula[0], Symbol) else ["(", *formula, ")"]


def sides(p: Polynomial) -> tuple[Polynomial, Polynomial]:
    """A and B with p = A - B, as a person would write p >= 0. For -p they change places."""
    signs = {value > 0 for monomial, value in p.items() if monomial}
    ordered = sorted(p, key=lambda monomial: not monomial)
    larger = {m: p[m] for m in ordered if (p[m] > 0 if m or len(signs) != 1 else False in signs)}
    return larger, {m: -p[m] for m in ordered if m not in larger}


def grid(matrix: f.MatrixRow) -> Grid:
    entries = {place: p for i, j, p in matrix.entries for place in ((i, j), (j, i))}
    return Grid([[polynomial(entries.get((i, j), {})) for j in range(matrix.order)] for i in range(matrix.order)])


def plain(formula: Formula, spelled: Callable[[str], str] = lambda name: spell_monomial((name,))) -> str:
    def word(token: Token) -> str:
        match token:
            case Symbol(name):
                return spelled(name)
            case Exponent(value):
                return f"^{value}"
            case Cited(kind, index):
                return f"{kind}_{index}" if kind.isupper() else f"[{kind} {index}]"
            case Words(text):
                return text
            case Grid(rows):
                return f"[{', '.join('[' + ', '.join(plain(x, spelled) for x in row) + ']' for row in rows)}]"
            case fmpq():
                return str(token)
        return f" {token} " if token in SPACED else {MINUS: "-", ",": ", "}.get(token, token)

    return "".join(map(word, formula)).strip()
