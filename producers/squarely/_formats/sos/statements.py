"""The lines of a section that state its problem: declarations, definitions, rows and the objective."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations, product
from math import prod

from attrs import evolve
from flint import fmpq

from ..._values.budget import TermBudget
from ..._values.errors import SquarelyError
from ..._values.kernel import ONE, MatrixRow, Objective, Row
from ..._values.problem import Problem
from .claims import read_label
from .expressions import Expander, difference, limited, numbered, read_chain, read_polynomial
from .folding import integer
from .grammar import Parser
from .lines import Line, has_relation
from .names import KEYWORDS, Algebraic, Definitions, Names, spin_variable
from .ranges import MEMBER, name_range
from .syntax import Sum, Term, Times, constant
from .tokens import Scanner, Span, Unparsed

_WITH_COLON = re.compile(r"(claim|proof|multiplier)[ \t]*:")
_ASSIGN = re.compile(":?=")
_IN = re.compile(r"(?:\bin\b|∈)\s*(?=\[)")
_SUFFIX = re.compile(r"'[\w']*+|\(([0-9]++(?>, ?[0-9]++)*+)\)")  # Isabelle's x', or Drake's x(0).
_DIGITS_LAST = re.compile(r"[0-9]+\Z")


def read_statement(
    lines: Sequence[Line], base: Problem, budget: TermBudget, *, fixed: bool
) -> tuple[Problem, Definitions]:
    """`base` with what the lines add to it. If it is `fixed`, they may only repeat what it has."""
    lets = [(line, *_definition(line)) for line in lines if line.kind == "let"]
    problem = _declared(base, lines, Definitions({name: body for _, name, body in lets}), budget, fixed=fixed)
    names = Names.of(problem)
    products = {line for line, name, _ in lets if names.known("let") and names.known(name)}
    defined: dict[str, Unparsed] = {}
    for line, name, body in lets:
        if line not in products:
            _require_new(name, names, Scanner(*line.rest).here())
            names.lets = defined = defined | {name: body}
    for line in lines:
        if line.kind == "root":
            _root(Parser(*line.rest, names, budget, proof=True, files=False))
    rows, matrices, objective = list(problem.rows), list(problem.matrices), problem.objective
    labels = {row.name for row in rows} | {row.name for row in matrices}
    for line in lines:
        kind = "" if line in products else line.kind
        if kind not in ("", "psd") and not kind.endswith(("ize", "ise")):
            continue
        parser = Parser(line.passage, len(kind), names, budget)
        span = parser.here()
        if kind not in ("", "psd"):
            if objective is not None and not fixed:
                raise span.fault("a second objective: a 'problem' line starts another problem")
            read_label(parser)
            objective = Objective("max" if kind.startswith("max") else "min", read_polynomial(parser))
            parser.finish()
            continue
        for row in [_matrix_row(parser)] if kind else _rows(parser):
            if fixed and row not in (*base.rows, *base.matrices):
                raise span.fault(f"this is not a row of {base.source}")
            if row.name and not fixed and (row.name in labels or row.name in defined or row.name in names.constants):
                raise span.fault(f"two rows {'' if row.name in labels else 'or definitions '}are named {row.name}")
            labels.add(row.name)
            matrices.append(row) if isinstance(row, MatrixRow) else rows.append(row)
    if not fixed:
        problem = evolve(problem, rows=tuple(rows), matrices=tuple(matrices), objective=objective)
    scope = Definitions(defined, names.constants)
    return _with_aliases(problem, scope, budget), scope


def _definition(line: Line) -> tuple[str, Unparsed]:
    scanner = Scanner(*line.rest)
    name = scanner.advance()
    scanner.take(_ASSIGN)
    return name, Unparsed(line.passage, scanner.previous)


def _require_new(name: str, names: Names, span: Span) -> None:
    spin = spin_variable(name) in names.variables
    if spin or name in names.variables or name in names.lets or name in names.constants:
        raise span.fault(f"{name} is declared twice")


def _with_aliases(problem: Problem, scope: Definitions, budget: TermBudget) -> Problem:
    """Read each `let`, used or not. Those that are polynomials stay with the problem, for claims made elsewhere."""
    names, aliases, spare = Names.of(problem, scope, rows=True), dict(problem.aliases), TermBudget(budget.limits)
    for name, body in scope.lets.items():
        parser = Parser(*body, names, budget, proof=True)
        parser.expression()
        parser.finish()
        aliases.pop(name, None)
        with suppress(SquarelyError):
            aliases[name] = read_polynomial(Parser(*body, names, spare))
    return evolve(problem, aliases=tuple(aliases.items()))


def _declared(
    problem: Problem, lines: Sequence[Line], scope: Definitions, budget: TermBudget, *, fixed: bool
) -> Problem:
    """The problem with the variables of the `boolean`, `real` and `spin` lines."""
    kinds = dict.fromkeys(problem.boolean, "boolean") | dict.fromkeys(problem.real, "real")
    aliases = dict(problem.aliases)
    for line in (line for line in lines if line.kind in ("boolean", "real", "spin")):
        kind = "real" if line.kind == "real" else "boolean"
        for name, span in _listed(Parser(*line.rest, Names.of(Problem(), scope), budget)):
            variable = spin_variable(name) if line.kind == "spin" else name
            if not name.isprintable():
                raise span.fault(f"{name!r} is not a printable name")
            if fixed and kinds.get(variable) != kind:
                raise span.fault(f"{name} is not a {line.kind} variable of {problem.source}")
            if not fixed and (name in kinds or variable in kinds or name in aliases):
                raise span.fault(f"{name} is declared twice: a 'problem' line starts another problem")
            kinds[variable] = kind
            if line.kind == "spin":
                aliases[name] = {(variable,): fmpq(2), (): -ONE}
    boolean, real = (tuple(x for x in kinds if kinds[x] == kind) for kind in ("boolean", "real"))
    return evolve(problem, boolean=boolean, real=real, aliases=tuple(aliases.items()))


def _listed(parser: Parser) -> Iterator[tuple[str, Span]]:
    """Names, and ranges such as `x1..x5`, `x1..5` and `x[1..n, 1..n]`."""
    while parser.kind != "end":
        span = parser.here()
        if parser.kind == "name" and parser.word in KEYWORDS:
            raise span.fault(f"{span.excerpt} starts a line that is not indented; a variable is `{span.excerpt}`")
        name = parser.expect("quoted" if parser.kind == "quoted" else "name", "a variable's name")
        with limited(span):
            if parser.kind == "[" and parser.start == span.end:
                axes: list[list[str]] = []
                while parser.accept("," if axes else "["):
                    axes.append([str(integer(index)) for index in parser.member()])
                parser.expect("]")
                parser.budget.spend(MEMBER * prod(map(len, axes)))
                found = [f"{name}[{','.join(index)}]" for index in product(*axes)]
            elif parser.start == span.end and (suffix := parser.take(_SUFFIX)):
                found = [name + (f"[{suffix[1].replace(' ', '')}]" if suffix[1] else suffix[0])]
            elif parser.accept(".."):
                last = _DIGITS_LAST.sub(parser.advance(), name) if parser.kind == "number" else parser.advance()
                found = name_range(name, last, parser.since(span.start), parser.budget)
            else:
                found = [name]
        if not found:
            raise span.fault(f"the range {parser.since(span.start).excerpt} is empty")
        yield from ((name, span) for name in found)
        parser.accept(",")


def _rows(parser: Parser) -> list[Row]:
    """A relation or a chain, for each pass of its loop. The passes' rows are named `name[1]`, `name[2]` and so on."""
    span = parser.here()
    if match := _WITH_COLON.match(parser.text):
        raise span.fault(f"write '{match[1]}' with no colon; a row of that name is written `{match[1]}`:")
    if parser.kind in ("+", "-", "*") and not has_relation(parser.text):
        raise span.fault("this line is no relation: to continue the line above, indent it")
    label, rows = read_label(parser), list[Row]()
    with limited(span):
        for count, _ in enumerate(parser.passes(), 1):
            values = [constant(node) for node in parser.bindings.values()]
            index = count if None in values else ",".join(map(str, values))
            name = f"{label.partition('[')[0]}[{index}]" if label and values else label
            chain = read_chain(parser)
            rows += [difference(*sides, x) for sides, x in zip(chain, numbered(name, len(chain)), strict=True)]
    parser.finish()
    return rows


def _matrix_row(parser: Parser) -> MatrixRow:
    name = "" if parser.accept(":") else read_label(parser)
    node = parser.expression()
    parser.finish()
    with limited(node.span):
        rows = Expander(parser.budget).matrix(node)
    for i, j in combinations(range(1, len(rows) + 1), 2):
        if rows[i - 1][j - 1] != rows[j - 1][i - 1]:
            raise node.span.fault(f"the matrix is not symmetric: its entries ({i}, {j}) and ({j}, {i}) differ")
    entries = [(i, j, p) for i, row in enumerate(rows) for j, p in enumerate(row) if i <= j and p]
    return MatrixRow(len(rows), entries, name)


def _root(parser: Parser) -> None:
    """`b: b^3 = 2 in [1, 2]`, which joins the parser's constants."""
    span, name, names = parser.here(), read_label(parser), parser.names
    _require_new(name, names, span)
    if (interval := _IN.search(parser.text, parser.start)) is None:
        raise span.fault("write it as 'root b: b^3 - 2 = 0 in [1, 2]'")
    passage = parser.passage._replace(text=parser.text[: interval.start()])
    numbers = Names([])
    numbers.constants = names.constants
    equation = Parser(passage, parser.start, numbers, parser.budget, proof=True, files=False)
    equation.bindings = {name: Term(span, ONE, (name,))}
    left, _, right = equation.expression(), equation.expect("=", "an operator or '='"), equation.expression()
    equation.finish()
    parser.seek(interval.end())
    with limited(span):
        ends = [constant(end) for end in parser.items()]
    parser.finish()
    if len(ends) != 2 or None in ends:
        raise span.fault("a root's interval has two rational ends, as in [1, 3/2]")
    names.constants[name] = Algebraic(Sum(span, [left, Times(span, [Term(span, -ONE), right])]), ends[0], ends[1])
