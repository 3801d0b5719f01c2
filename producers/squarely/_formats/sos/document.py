"""A whole `.sos` file: its problems, and the claims about each."""

import os
import re
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from itertools import combinations
from pathlib import Path

from attrs import evolve, frozen

from ..._values.budget import Budget
from ..._values.errors import SquarelyError, malformed
from ..._values.kernel import DEFAULT_LIMITS, Limits, MatrixRow, Objective, Row
from ..._values.problem import FORMATS, Problem
from .claims import Claim, Evidence, read_claim, read_label
from .expressions import Expander, difference, limited, read_polynomial, read_sides
from .grammar import Parser
from .names import KEYWORDS, Names
from .tokens import Passage, Scanner, logical_lines

_KEYWORD = re.compile(
    r"(boolean|real|m(?:ax|in)imi[sz]e|claim|proof|multiplier|problem)(?![\w\[]|\.\w|[ \t]*(?::|[<>=≤≥*^/]))"
)
_FORMAT = re.compile(rf"format\s+({'|'.join(FORMATS)})\b")
_WITH_COLON = re.compile(r"(claim|proof|multiplier)[ \t]*:")
_RELATION = re.compile("[<>=≤⩽≦≥⩾≧]")
_PSD = re.compile(r"psd(?:[ \t]+[^\s:]+[ \t]*:|[ \t]*:?\s*(?=\[\s*\[))")
_CLIQUE = re.compile(r"clique\b")
_LONGEST_CHAIN = 20

FileReader = Callable[..., Problem]

_including: ContextVar[tuple[str, ...]] = ContextVar("including", default=())


@frozen
class Section:
    """A problem and the claims about it. `name` is the label of its `problem` line, if that has one."""

    problem: Problem
    claims: tuple[Claim, ...]
    name: str = ""
    line: int = 1


@frozen
class Document:
    source: str
    sections: tuple[Section, ...]

    def claims(self) -> Iterator[tuple[Problem, Claim]]:
        return ((section.problem, claim) for section in self.sections for claim in section.claims)


@frozen
class Entry:
    """A claim as it is written, or why it cannot be read. Its `section` is empty if the problem cannot be read."""

    file: str
    section: Section
    line: int
    name: str
    text: str
    claim: Claim | SquarelyError


def keyword(passage: Passage) -> str:
    """The word that tells the kind of a line, or "" for a row."""
    match = _KEYWORD.match(passage.text)
    return match[1] if match else "psd" if _PSD.match(passage.text) else ""


def read_document(
    text: str,
    source: str,
    limits: Limits = DEFAULT_LIMITS,
    read_file: FileReader | None = None,
    *,
    context: Problem | None = None,
) -> Document:
    """Read a file's text. `read_file` is `read_problem`, for the files that `problem` lines name beside `source`.

    With a `context`, the file holds claims about that problem, and can add nothing to it.
    """
    budget = Budget(limits)
    return Document(
        source, tuple(_section(lines, source, budget, context, read_file) for lines in _groups(text, source))
    )


def read_entries(text: str, source: str, limits: Limits, read_file: FileReader | None) -> list[Entry]:
    """The claims of a file, each read by itself, so that one that cannot be read does not stop the others."""
    entries = [entry for lines in _groups(text, source) for entry in _entries(lines, source, limits, read_file)]
    if not entries:
        raise malformed(source, None, "the file holds no claim")
    return entries


def _groups(text: str, source: str) -> list[list[Passage]]:
    groups: list[list[Passage]] = []
    for passage in logical_lines(text, source):
        if not groups or keyword(passage) == "problem":
            groups.append([])
        groups[-1].append(passage)
    return groups


def _entries(lines: list[Passage], file: str, limits: Limits, read_file: FileReader | None) -> list[Entry]:
    stating: list[Passage] = []
    claims: list[list[Passage]] = []
    for passage in lines:
        word = keyword(passage)
        if word == "claim" or (word in ("proof", "multiplier") and not claims):
            claims.append([])
        (claims[-1] if word in ("claim", "proof", "multiplier") else stating).append(passage)
    name = read_label(Scanner(lines[0], len("problem"))) if keyword(lines[0]) == "problem" else ""
    section = Section(Problem(source=file), (), name, lines[0].line)
    try:
        section = _section(stating, file, Budget(limits), None, read_file) if stating else section
    except SquarelyError as error:
        return [_unread(section, first, error) for first, *_ in claims or [lines]]
    return [_entry(section, passages, limits) for passages in claims]


def _entry(section: Section, passages: list[Passage], limits: Limits) -> Entry:
    try:
        [claim] = _section(passages, passages[0].source, Budget(limits), section.problem, None).claims
    except SquarelyError as error:
        return _unread(section, passages[0], error)
    return Entry(claim.source, section, claim.line, claim.name, claim.text, claim)


def _unread(section: Section, passage: Passage, error: SquarelyError) -> Entry:
    name, start = "", 0
    if keyword(passage) == "claim":
        scanner = Scanner(passage, len("claim"))
        name, start = read_label(scanner), scanner.start
    text = " ".join(passage.text[start:].partition("\n")[0].split())
    return Entry(passage.source, section, passage.line, name, text, error)


def _section(
    lines: list[Passage], source: str, budget: Budget, context: Problem | None, read_file: FileReader | None
) -> Section:
    name, problem, line = "", context or Problem(source=source), lines[0].line
    if keyword(lines[0]) == "problem":
        if context is not None:
            raise malformed(source, line, "this file holds claims about the given problem, and cannot start another")
        name, problem = _problem_line(lines.pop(0), budget.limits, read_file)
    problem = _declared(problem, lines, fixed=context is not None)
    names = Names([*problem.boolean, *problem.real])
    rows, objective, claims = list(problem.rows), problem.objective, list[Claim]()
    labels = {row.name for row in rows}
    for passage in lines:
        word = keyword(passage)
        if word in ("proof", "multiplier"):
            _attach(claims, word, Evidence(passage, len(word)))
        elif word == "claim":
            claims.append(read_claim(Parser(passage, len(word), names, budget)))
        elif word == "psd":
            problem = evolve(problem, matrices=(*problem.matrices, read_matrix_row(Parser(passage, 3, names, budget))))
        elif word.startswith("m"):
            if objective is not None and context is None:
                raise malformed(source, passage.line, "a second objective: a 'problem' line starts another problem")
            objective = _objective(Parser(passage, len(word), names, budget), word)
        elif not word:
            row = _row(Parser(passage, 0, names, budget))
            if context is not None:
                if row not in context.rows:
                    raise malformed(source, passage.line, f"this is not a row of {context.source}")
            elif row.name and row.name in labels:
                raise malformed(source, passage.line, f"two rows are named {row.name}")
            rows.append(row)
            labels.add(row.name)
    return Section(context or evolve(problem, rows=tuple(rows), objective=objective), tuple(claims), name, line)


def _row(parser: Parser) -> Row:
    if match := _WITH_COLON.match(parser.text):
        raise parser.here().fault(f"write '{match[1]}' with no colon; a row of that name is written `{match[1]}`:")
    if parser.kind in ("+", "-", "*") and not _RELATION.search(parser.text):
        raise parser.here().fault("this line is no relation: to continue the line above, indent it")
    name = read_label(parser)
    row = difference(*read_sides(parser), name)
    parser.finish()
    return row


def read_matrix_row(parser: Parser) -> MatrixRow:
    name = "" if parser.accept(":") else read_label(parser)
    node = parser.expression()
    parser.finish()
    with limited(node.span):
        rows = Expander(parser.budget).matrix(node)
    for i, j in combinations(range(len(rows)), 2):
        if rows[i][j] != rows[j][i]:
            raise node.span.fault(
                f"the matrix is not symmetric: entries ({i + 1}, {j + 1}) and ({j + 1}, {i + 1}) differ"
            )
    return MatrixRow(
        len(rows), [(i, j, p) for i, row in enumerate(rows) for j, p in enumerate(row) if i <= j and p], name
    )


def _objective(parser: Parser, word: str) -> Objective:
    read_label(parser)
    polynomial = read_polynomial(parser)
    parser.finish()
    return Objective("max" if word.startswith("max") else "min", polynomial)


def _declared(problem: Problem, lines: list[Passage], *, fixed: bool) -> Problem:
    """The problem with the variables of the `boolean` and `real` lines. If it is `fixed`, they must be its own."""
    kinds = dict.fromkeys(problem.boolean, "boolean") | dict.fromkeys(problem.real, "real")
    for passage in lines:
        if (word := keyword(passage)) not in ("boolean", "real"):
            continue
        scanner = Scanner(passage, len(word))
        while scanner.kind != "end":
            span = scanner.here()
            if scanner.kind == "name" and scanner.word in KEYWORDS:
                raise span.fault(f"{span.excerpt} starts a line that is not indented; a variable is `{span.excerpt}`")
            name = scanner.expect("quoted" if scanner.kind == "quoted" else "name", "a variable's name")
            if not name.isprintable():
                raise span.fault(f"{name!r} is not a printable name")
            if fixed and kinds.get(name) != word:
                raise span.fault(f"{span.excerpt} is not a {word} variable of {problem.source}")
            if not fixed and name in kinds:
                raise span.fault(f"{span.excerpt} is declared twice: a 'problem' line starts another problem")
            kinds[name] = word
            scanner.accept(",")
    boolean, real = (tuple(x for x in kinds if kinds[x] == kind) for kind in ("boolean", "real"))
    return evolve(problem, boolean=boolean, real=real)


def _attach(claims: list[Claim], word: str, evidence: Evidence) -> None:
    source, line = evidence.passage.source, evidence.passage.line
    if not claims:
        raise malformed(source, line, f"a {word} must follow its claim")
    claim = claims[-1]
    equation = claim.row is not None and claim.row.relation == "="
    if claim.kind not in ("relation", "infeasible"):
        raise malformed(source, line, f"this claim takes no {word}: 'squarely audit' finds its evidence")
    if word == "multiplier":
        if claim.proofs or claim.multiplier or claim.kind != "relation" or equation:
            raise malformed(source, line, "one multiplier can stand between the claim of an inequality and its proof")
        claims[-1] = evolve(claim, multiplier=evidence)
    elif len(claim.proofs) > equation:
        raise malformed(source, line, "one proof too many: to continue a proof, indent the line")
    else:
        claims[-1] = evolve(claim, proofs=(*claim.proofs, evidence))


def _problem_line(passage: Passage, limits: Limits, read_file: FileReader | None) -> tuple[str, Problem]:
    """`problem`, `problem NAME`, or `problem NAME: "FILE" clique format graph`, where only the word is needed."""
    scanner = Scanner(passage, len("problem"))
    name = read_label(scanner) or (scanner.advance() if scanner.kind in ("name", "quoted", "number") else "")
    if scanner.kind == "end":
        if "." in name and not name.replace(".", "").isdecimal():
            raise malformed(passage.source, passage.line, f'a file\'s name stands in quotes: problem "{name}"')
        return name, Problem(source=passage.source)
    path = Path(passage.source).parent / scanner.expect("string", "a file's name in double quotes")
    clique, format = scanner.take(_CLIQUE), scanner.take(_FORMAT)
    clique = clique or scanner.take(_CLIQUE)
    scanner.expect("end", "'clique', 'format' with a format's name, or the end of the line")
    if not os.path.isfile(path):
        raise malformed(passage.source, passage.line, f"{path} is not a file")
    chain = (*_including.get(), os.path.realpath(passage.source))
    if os.path.realpath(path) in chain or len(chain) > _LONGEST_CHAIN:
        raise malformed(passage.source, passage.line, f"{path} takes its problem from itself, or by too long a way")
    if read_file is None:
        raise malformed(passage.source, passage.line, "no other file can be named here")
    token = _including.set(chain)
    try:
        return name, read_file(path, clique=bool(clique), format=format and format[1], limits=limits)
    except SquarelyError as error:
        raise type(error)(f"{passage.source}:{passage.line}: {error}") from None
    finally:
        _including.reset(token)
