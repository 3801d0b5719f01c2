"""The `claim` line, and the lines of evidence that follow it."""

import re
from typing import Literal

from attrs import evolve, field, frozen
from flint import fmpq

from ..._values.kernel import ONE, ZERO, Polynomial, Row
from .expressions import difference, limited, numbered, read_chain, read_polynomial, read_sides
from .grammar import Parser
from .names import Definitions
from .tokens import BLANKS, NAME, NUMBER, QUOTED, Scanner, Unparsed

_LABEL = re.compile(rf"(?:({QUOTED})|({NAME}|[^\s<>=`\"#]{{1,200}}))[ \t]*:(?![^\s<>=`\"#]{{1,200}}:)")
_INFEASIBLE = re.compile(rf"infeasible(?=\s+at\s+degree\b|{BLANKS.pattern}\Z)")
_UNPROVABLE = re.compile(r"not\s+provable\b")
_NOT_SOS = re.compile(r"not\s+sos\b")
_OPTIMUM = re.compile(r"optimum(?=\s+is\s)")
_RELAXATION = re.compile(r"(plain\s+)?relaxation(?=\s+at\s+degree\b)")
_IS = re.compile(r"is\s+(exactly\b)?")
_VALUE = re.compile(rf"[-+−]?{NUMBER}(?: ?/ ?[0-9]+)?(?={BLANKS.pattern};?{BLANKS.pattern}\Z)")


@frozen(kw_only=True)
class StatedClaim:
    """One claim of a file.

    `row` is the larger side minus the smaller, for the kinds "relation" and "unprovable"; it is -1 >= 0 for
    `not provable infeasible`, and P >= 0 for "not sos". `limit` is the number on one side of `A >= 3` or `A <= 3`,
    after its sign. For "relaxation" and "optimum", `printed` is the value as it was written, `value` is that
    number, and `unit` is the worth of its last digit: 0 for a fraction, and after `exactly`.
    """

    kind: Literal["relation", "infeasible", "unprovable", "relaxation", "optimum", "not sos"]
    source: str
    line: int
    text: str = ""
    name: str = ""
    degree: int | None = None
    row: Row | None = None
    limit: tuple[str, fmpq] | None = None
    plain: bool = False
    printed: str = ""
    value: fmpq | None = None
    unit: fmpq | None = None
    multiplier: Unparsed | None = None
    symmetry: Unparsed | None = None
    proofs: tuple[Unparsed, ...] = ()
    scope: Definitions = field(factory=Definitions, repr=False, eq=False)

    @property
    def place(self) -> str:
        return f"{self.source}:{self.line}" if self.line else self.source


def read_label(scanner: Scanner) -> str:
    match = scanner.take(_LABEL)
    return "" if match is None else match[2] or match[1][1:-1].replace("``", "`")


def read_claims(parser: Parser) -> list[StatedClaim]:
    """What follows the word `claim`: one claim, or one for each relation of a chain."""
    name = read_label(parser)
    start, chain = parser.start, []
    claim = StatedClaim(kind="relation", source=parser.passage.source, line=parser.passage.line, name=name)
    if parser.take(_INFEASIBLE):
        claim = evolve(claim, kind="infeasible", degree=_degree(parser))
    elif match := parser.take(_RELAXATION):
        claim = evolve(claim, kind="relaxation", plain=bool(match[1]), degree=_degree(parser))
        claim = _with_value(claim, parser)
    elif not parser.names.known("optimum") and parser.take(_OPTIMUM):
        claim = _with_value(evolve(claim, kind="optimum"), parser)
    elif parser.take(_NOT_SOS):
        claim = evolve(claim, kind="not sos", row=Row(read_polynomial(parser), ">="))
    elif parser.take(_UNPROVABLE):
        row = Row({(): -ONE}, ">=") if parser.take(_INFEASIBLE) else None
        claim = evolve(claim, row=row) if row else with_sides(claim, *read_sides(parser))
        claim = evolve(claim, kind="unprovable", degree=_degree(parser))
        if claim.degree is None or claim.row is None or claim.row.relation != ">=":
            raise parser.here().fault("write 'claim not provable A >= B at degree 2', with >=, <= or 'infeasible'")
    else:
        chain = read_chain(parser)
        claim = evolve(claim, degree=_degree(parser))
    text = " ".join(re.sub(r"(?<!\S)#[^\n]*", "", parser.text[start : parser.previous]).split())
    parser.finish()
    if len(chain) < 2:
        return [evolve(with_sides(claim, *chain[0]) if chain else claim, text=text)]
    return [
        evolve(with_sides(claim, *sides), name=label, text=f"{text} (relation {k + 1})")
        for k, (label, sides) in enumerate(zip(numbered(name, len(chain)), chain, strict=True))
    ]


def with_sides(claim: StatedClaim, left: Polynomial, sign: str, right: Polynomial) -> StatedClaim:
    limit = None if sign == "=" or any(right) else (sign, right.get((), ZERO))
    return evolve(claim, row=difference(left, sign, right), limit=limit)


def _degree(parser: Parser) -> int | None:
    if not parser.accept("phrase"):
        return None
    span, word = parser.here(), parser.expect("number", "a degree")
    if not word.isdecimal():
        raise span.fault("a degree must be a whole number")
    with limited(span):
        degree = int(parser.budget.number(word))
        parser.budget.limits.enforce("degree", degree)
    return degree


def _with_value(claim: StatedClaim, parser: Parser) -> StatedClaim:
    if (verb := parser.take(_IS)) is None:
        raise parser.unexpected("'is' and a number")
    span, match = parser.here(), parser.take(_VALUE)
    if match is None:
        raise span.fault(
            "the value must be a decimal or a fraction. For an irrational one such as sqrt(5), write the digits that "
            "it rounds to, as in 'is 2.2360680'; for a rational one, 'is exactly 5/2'"
        )
    printed = match[0].replace("−", "-").replace(" ", "")
    digits, _, denominator = printed.lstrip("+").partition("/")
    mantissa, _, exponent = digits.lower().partition("e")
    with limited(span):
        value = parser.ratio(digits, denominator)
        unit = parser.number(f"1e{exponent or 0}") / fmpq(10) ** len(mantissa.partition(".")[2])
    if value is None:
        raise span.fault("division by zero")
    return evolve(claim, printed=printed, value=value, unit=ZERO if denominator or verb[1] else unit)
