"""The certificate strings of Isabelle's `sos` method.

A string cites the hypotheses of each kind by a number that Isabelle does not print, takes an equation with either
sign, and is made after equations that define a variable were substituted. All three are found again here, by
testing the identity at one point modulo a prime. A wrong guess costs the proof, since the kernel checks it.
"""

import random
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import permutations, product
from math import perm, prod

from attrs import evolve
from flint import fmpq

from ..._values.budget import TermBudget
from ..._values.errors import Rejected
from ..._values.kernel import ONE, Polynomial, affine, collect
from ..._values.problem import Problem
from .expressions import read_polynomial
from .grammar import Parser
from .names import Names
from .pieces import Piece, multiply
from .tokens import Passage, Span

ISABELLE = re.compile(r'(?:isabelle|(?:by|apply)\s*\(sos(?:_cert)?)(?=\s*["“])')
PRIME = 2**127 - 1
RELATIONS = {"=": "=", "<=": ">=", "<": ">"}

Citation = tuple[str, int]
Numbering = dict[Citation, tuple[int, int]]  # The row and its sign.

_TOKEN = re.compile(
    r"\s*+(?:(?P<hypothesis>A\s*+(<=|<|=)\s*+([0-9]{1,9}+))"
    r"|(?P<number>R\s*+(?:<=|<|=)\s*+([~-]?[0-9]++(?:\s*+/\s*+[0-9]++)?))"
    r"|(?P<polynomial>\[((?>[^][]|\[[^][]*+\])*+)\](\s*+\^\s*+2(?![0-9]))?)|(?P<sign>\S))"
)


def isabelle_cases(span: Span) -> list[Span]:
    """The certificates that `&` joins, each without the brackets that it shares with others."""
    cases, text = [], span.passage.text
    for match in re.compile("[^&]+").finditer(text, span.start, span.end):
        start, end = match.span()
        excess = match[0].count("(") - match[0].count(")") if match.span() != span[1:] else 0
        for _ in range(abs(excess)):
            start, end = (text.index("(", start) + 1, end) if excess > 0 else (start, text.rindex(")", start, end))
        cases.append(span._replace(start=start, end=end))
    return cases or [span]


def is_empty(case: Span) -> bool:
    return not case.passage.text[case.start : case.end].strip("() \n")


def isabelle_pieces(cases: Sequence[Span], problem: Problem, budget: TermBudget) -> list[Piece]:
    """The refutation of the problem's rows that one of the cases gives."""
    try:
        reader = _IsabelleReader(cases[0], problem, budget)
        pieces, citations = reader.read(), list(reader.citations)
        pieces = _cancelled(pieces, citations, sum(row.relation == ">" for row in problem.rows))
        numbering = _numbering(pieces, citations, problem, budget, cases[0])
    except Rejected:
        if len(cases) == 1:
            raise
        return isabelle_pieces(cases[1:], problem, budget)
    cited = []
    for piece in pieces:
        rows = [numbering[citations[k]] for k in piece.rows]
        sign = prod(sign for _, sign in rows)
        cited.append(evolve(piece, weight=piece.weight * sign, rows=tuple(row for row, _ in rows)))
    return cited


def _cancelled(pieces: list[Piece], citations: Sequence[Citation], offered: int) -> list[Piece]:
    """A split on the sign inside |p| adds a strict hypothesis that is no row. Where it divides every term, it goes."""
    strict = [k for k, (kind, _) in enumerate(citations) if kind == "<"]
    for k in [k for k in strict if all(k in piece.rows for piece in pieces)][: max(len(strict) - offered, 0)]:
        pieces = [evolve(x, rows=x.rows[: x.rows.index(k)] + x.rows[x.rows.index(k) + 1 :]) for x in pieces]
    return pieces


class _IsabelleReader:
    """Isabelle nests a sum as deep as it is long, so open brackets are kept on a list, not on Python's stack."""

    def __init__(self, span: Span, problem: Problem, budget: TermBudget) -> None:
        self.span, self.budget = span, budget
        self.names = Names.of(problem)
        self.citations: dict[Citation, int] = {}

    def read(self) -> list[Piece]:
        frames: list[tuple[list[Piece], list[Piece]]] = []
        total, factor, awaited = list[Piece](), [Piece()], True
        text = self.span.passage.text[: self.span.end].rstrip()
        for match in _TOKEN.finditer(text, self.span.start):
            token, here = match[0].strip(), self.span._replace(start=match.start(match.lastgroup or 0), end=match.end())
            if awaited and token == "(":
                frames.append((total, factor))
                total, factor = [], [Piece()]
            elif awaited and not match["sign"]:
                factor, awaited = self.times(factor, [self.atom(match, here)]), False
            elif not awaited and token == ")" and frames:
                factor += total
                total, outer = frames.pop()
                factor = self.times(outer, factor)
            elif not awaited and token in ("+", "*"):
                if token == "+":
                    total += factor
                    factor = [Piece()]
                awaited = True
            elif token == ")" and is_empty(self.span):
                raise here.fault("the certificate is empty: Isabelle settled this goal without a sum of squares")
            else:
                raise here.fault(f"{here.excerpt!r} is out of place in an Isabelle certificate")
        if frames or awaited:
            raise self.span.fault("the Isabelle certificate ends early")
        return total + factor

    def times(self, left: list[Piece], right: list[Piece]) -> list[Piece]:
        return right if left == [Piece()] else multiply([left, right], self.budget)

    def atom(self, match: re.Match[str], here: Span) -> Piece:
        if match["hypothesis"]:
            return Piece(rows=(self.citations.setdefault((match[2], int(match[3])), len(self.citations)),))
        if match["number"]:
            weight = self.polynomial(match[5], here).get((), fmpq(0))
            if weight < 0:
                raise here.fault(f"the term {here.excerpt} is negative", Rejected)
            return Piece(weight)
        p = self.polynomial(match[7], here)
        return Piece(root=p) if match[8] else Piece(free=p)

    def polynomial(self, text: str, here: Span) -> Polynomial:
        def declared(name: re.Match[str]) -> str:
            """Inside a proof, Isabelle adds `__` to the names that it has fixed."""
            return f"`{name[0] if name[0] in self.names.variables else name[0].removesuffix('__')}`"

        text = re.sub(r"(?<![\w'])[^\W\d][\w']*(?:'|__)(?![\w'])", declared, text).replace("~", "-")
        parser = Parser(Passage(text, here.passage.source, here.line), 0, self.names, self.budget)
        p = read_polynomial(parser)
        parser.finish()
        return p


def _numbering(
    pieces: Sequence[Piece], citations: Sequence[Citation], problem: Problem, budget: TermBudget, span: Span
) -> Numbering:
    """One under which the pieces add up to zero."""
    rows = problem.rows
    for piece in pieces:
        if piece.free != {(): ONE} and not any(citations[k][0] == "=" for k in piece.rows):
            raise span.fault("a polynomial that is not squared stands beside no equation", Rejected)
    used = {citations[k] for piece in pieces for k in piece.rows}
    cited = {kind: sorted(x for x in used if x[0] == kind) for kind in RELATIONS}
    offered = {kind: [i for i, row in enumerate(rows) if row.relation == RELATIONS[kind]] for kind in RELATIONS}
    for kind, relation in RELATIONS.items():
        if len(cited[kind]) > len(offered[kind]):
            counts = f"{len(cited[kind])} hypotheses of the form p {relation} 0, and there are {len(offered[kind])}"
            raise span.fault(f"the certificate cites {counts} such rows (the negated goal must be one)", Rejected)
    generator = random.Random(0)
    point = {x: generator.randrange(PRIME) for x in (*problem.boolean, *problem.real)}
    for variable, value in reversed(_definitions(problem, budget)):
        point[variable] = _at(value, point)
    values = [_at(row.polynomial, point) for row in rows]
    sums: dict[tuple[Citation, ...], int] = {}
    for piece in pieces:
        key = tuple(sorted(citations[k] for k in piece.rows))
        lead = _at({(): piece.weight}, point) * _at(piece.root, point) ** 2 * _at(piece.free, point)
        sums[key] = (sums.get(key, 0) + lead) % PRIME
    for numbering in _numberings(cited, offered, budget, sum(map(len, sums))):
        taken = {citation: sign * values[row] for citation, (row, sign) in numbering.items()}
        if not sum(prod((taken[citation] for citation in key), start=lead) for key, lead in sums.items()) % PRIME:
            return numbering
    raise span.fault("the certificate does not add up to zero under any numbering of the rows", Rejected)


def _definitions(problem: Problem, budget: TermBudget) -> list[tuple[str, Polynomial]]:
    """The variables that equations such as y = x^2 + 1 define. No value holds a variable that comes before it."""
    found: list[tuple[str, Polynomial]] = []
    equations = [row.polynomial for row in problem.rows if row.relation == "="]
    while True:
        for p in equations:
            budget.spend(len(p))
            counts = Counter(x for monomial in p for x in monomial)
            if name := next((x for x in counts if counts[x] == 1 and (x,) in p), None):
                break
        else:
            return found
        value = affine(-1 / p[name,], {m: c for m, c in p.items() if m != (name,)})
        found.append((name, value))
        equations = [_substituted(h, name, value, budget) for h in equations]


def _substituted(p: Polynomial, name: str, value: Polynomial, budget: TermBudget) -> Polynomial:
    powers = ([({tuple(x for x in m if x != name): c}, 1), (value, m.count(name))] for m, c in p.items())
    return collect(term for factors in powers for term in budget.product(factors).items())


def _numberings(
    cited: dict[str, list[Citation]], offered: dict[str, list[int]], budget: TermBudget, cost: int
) -> Iterator[Numbering]:
    """First the rows of each kind in their order or its reverse, and then, within the limits, in every order."""

    def signed(choices: Sequence[Sequence[int]]) -> Iterator[Numbering]:
        rows = {
            x: row
            for kind, choice in zip(cited, choices, strict=True)
            for x, row in zip(cited[kind], choice, strict=True)
        }
        for signs in product((1, -1), repeat=len(cited["="])):
            flips = dict(zip(cited["="], signs, strict=True))
            yield {citation: (row, flips.get(citation, 1)) for citation, row in rows.items()}

    each = 2 ** len(cited["="]) * (10 + cost)
    budget.spend(8 * each)
    if all(number < len(offered[kind]) for kind in cited for _, number in cited[kind]):
        orders = ([[offered[kind][::step][i] for _, i in cited[kind]] for step in (1, -1)] for kind in cited)
        for choices in product(*orders):
            yield from signed(choices)
    budget.spend(each * prod(perm(len(offered[kind]), len(cited[kind])) for kind in cited))
    for others in product(*(permutations(offered[kind], len(cited[kind])) for kind in cited)):
        yield from signed(others)


def _at(p: Polynomial, point: dict[str, int]) -> int:
    total = 0
    for monomial, value in p.items():
        term = int(value.p) * (pow(int(value.q), PRIME - 2, PRIME) if value.q != 1 else 1)
        for x in monomial:
            term = term * point[x] % PRIME
        total += term
    return total % PRIME
