"""A whole `.sos` file: its problems, and the claims about each."""

from collections.abc import Iterator, Sequence

from attrs import evolve, frozen

from ..._values.budget import TermBudget
from ..._values.errors import SquarelyError, malformed
from ..._values.kernel import DEFAULT_LIMITS, Limits, Polynomial
from ..._values.problem import Problem
from ..collector import collector_paused
from .claims import StatedClaim, read_claims, read_label
from .expressions import difference, read_polynomial, read_sides
from .grammar import Parser
from .hypotheses import review_rows
from .inclusion import FileReader, included_problem, read_title
from .isabelle import ISABELLE
from .lines import EVIDENCE, Line, sections, skeleton
from .lines import keyword as keyword
from .names import Definitions, Names
from .statements import read_statement
from .tokens import Scanner


@frozen
class Section:
    """A problem and the claims about it. `name` is the label of its `problem` line, if that has one."""

    problem: Problem
    claims: tuple[StatedClaim, ...]
    name: str = ""
    line: int = 1


@frozen
class Document:
    source: str
    sections: tuple[Section, ...]

    def claims(self) -> Iterator[tuple[Problem, StatedClaim]]:
        return ((section.problem, claim) for section in self.sections for claim in section.claims)


@frozen
class Entry:
    """A claim as it is written, or why it cannot be read. Its `section` is empty if the problem cannot be read."""

    file: str
    section: Section
    line: int
    name: str
    text: str
    claim: StatedClaim | SquarelyError


@collector_paused()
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
    budget, groups = TermBudget(limits), sections(text, source)
    claimed = _has_claim(groups)
    return Document(source, tuple(_section(lines, budget, read_file, context, claimed) for lines in groups))


def read_entries(text: str, source: str, limits: Limits, read_file: FileReader | None) -> list[Entry]:
    """The claims of a file, each read by itself, so that one that cannot be read does not stop the others."""
    entries, groups = list[Entry](), sections(text, source)
    claimed = _has_claim(groups)
    for lines in groups:
        try:
            problem, scope = _stated(lines, TermBudget(limits), read_file, None, claimed)
        except SquarelyError as error:
            section = _titled(lines, Problem(source=source))
            entries += [_unread(section, first, error) for first, *_ in _claim_lines(lines) or [lines]]
            continue
        section = _titled(lines, problem)
        for group in _claim_lines(lines):
            try:
                claims = _claims(group, Names.of(problem, scope), scope, TermBudget(limits))
                entries += [Entry(source, section, claim.line, claim.name, claim.text, claim) for claim in claims]
            except SquarelyError as error:
                entries.append(_unread(section, group[0], error))
    if not entries:
        raise malformed(source, None, "the file holds no claim")
    return entries


def read_identities(
    text: str, source: str, problem: Problem, limits: Limits
) -> tuple[list[StatedClaim], list[Polynomial]]:
    """A file's claims about `problem`, and its bare lines: each an equation `A = B` with no name, or a polynomial."""
    claims, bare, budget, names = list[StatedClaim](), list[Polynomial](), TermBudget(limits), Names.of(problem)
    for lines in sections(text, source):
        kept = []
        for line in lines:
            content = skeleton(line.passage.text)
            if line.kind or any(sign in content for sign in "<>≤≥:"):
                kept.append(line)
                continue
            parser = Parser(*line.rest, names, budget)
            bare.append(difference(*read_sides(parser)).polynomial if "=" in content else read_polynomial(parser))
            parser.finish()
        claims += _section(kept, budget, None, problem, False).claims if kept else ()
    return claims, bare


def _has_claim(groups: Sequence[Sequence[Line]]) -> bool:
    return any(line.kind == "claim" for lines in groups for line in lines)


def _section(
    lines: Sequence[Line], budget: TermBudget, read_file: FileReader | None, context: Problem | None, claimed: bool
) -> Section:
    problem, scope = _stated(lines, budget, read_file, context, claimed)
    names = Names.of(problem, scope)
    claims = [claim for group in _claim_lines(lines) for claim in _claims(group, names, scope, budget)]
    return evolve(_titled(lines, problem), claims=tuple(claims))


def _titled(lines: Sequence[Line], problem: Problem) -> Section:
    first = lines[0]
    return Section(problem, (), read_title(Scanner(*first.rest)) if first.kind == "problem" else "", first.passage.line)


def _stated(
    lines: Sequence[Line], budget: TermBudget, read_file: FileReader | None, context: Problem | None, claimed: bool
) -> tuple[Problem, Definitions]:
    first = lines[0]
    problem = context or Problem(source=first.passage.source)
    if first.kind == "problem":
        if context is not None:
            cause = "this file holds claims about the given problem, and cannot start another"
            raise malformed(first.passage.source, first.passage.line, cause)
        problem = included_problem(Scanner(*first.rest), budget.limits, read_file)
    problem, scope = read_statement(lines, problem, budget, fixed=context is not None)
    notes = review_rows(lines, problem) if claimed and context is None else ()
    return evolve(problem, notes=tuple(dict.fromkeys((*problem.notes, *notes)))), evolve(scope, notes=notes)


def _claim_lines(lines: Sequence[Line]) -> list[list[Line]]:
    """Each claim's line, with those of its evidence."""
    groups: list[list[Line]] = []
    for line in lines:
        if line.kind == "claim" or line.kind in EVIDENCE:
            if line.kind == "claim" or not groups:
                groups.append([])
            groups[-1].append(line)
    return groups


def _claims(lines: Sequence[Line], names: Names, scope: Definitions, budget: TermBudget) -> list[StatedClaim]:
    """The proofs of a chain go to its relations in turn. One string of Isabelle's serves them all."""
    first, *evidence = lines
    if first.kind != "claim":
        raise malformed(first.passage.source, first.passage.line, f"a {first.kind} must follow its claim")
    claims, turn = [evolve(x, scope=scope) for x in read_claims(Parser(*first.rest, names, budget))], 0
    if len(evidence) == 1 and evidence[0].kind == "proof" and Scanner(*evidence[0].rest).take(ISABELLE):
        return [_attached(claim, evidence[0]) for claim in claims]
    for line in evidence:
        turn += turn + 1 < len(claims) and bool(claims[turn].proofs)
        claims[turn] = _attached(claims[turn], line)
    return claims


def _attached(claim: StatedClaim, line: Line) -> StatedClaim:
    kind, (_, source, number, _) = line
    equation = claim.row is not None and claim.row.relation == "="
    if claim.kind not in ("relation", "infeasible"):
        raise malformed(source, number, f"this claim takes no {kind}: 'squarely audit' finds its evidence")
    if kind == "symmetry":
        if claim.proofs or claim.symmetry:
            raise malformed(source, number, "one 'symmetry' line can stand between a claim and its proof")
        return evolve(claim, symmetry=line.rest)
    if kind == "multiplier":
        if claim.proofs or claim.multiplier or claim.kind != "relation" or equation:
            raise malformed(source, number, "one multiplier can stand between the claim of an inequality and its proof")
        return evolve(claim, multiplier=line.rest)
    if len(claim.proofs) > equation:
        raise malformed(source, number, "one proof too many: to continue a proof, indent the line")
    return evolve(claim, proofs=(*claim.proofs, line.rest))


def _unread(section: Section, line: Line, error: SquarelyError) -> Entry:
    name, start, passage = "", 0, line.passage
    if line.kind == "claim":
        scanner = Scanner(*line.rest)
        name, start = read_label(scanner), scanner.start
    text = " ".join(passage.text[start:].partition("\n")[0].split())
    return Entry(passage.source, section, passage.line, name, text, error)
