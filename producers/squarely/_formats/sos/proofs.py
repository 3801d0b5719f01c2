"""A claim with its `proof` lines, as the kernel's steps and as a verdict."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from attrs import evolve

from ..._values.budget import TermBudget
from ..._values.errors import NotFound, Rejected, SquarelyError
from ..._values.kernel import (
    DEFAULT_LIMITS,
    ONE,
    Equations,
    Inequality,
    Infeasible,
    Limits,
    Point,
    Polynomial,
    Product,
    Row,
    Step,
    affine,
    collect,
    degree,
    evaluate,
    spell,
)
from ..._values.problem import Problem
from ..._values.result import Result, amended, refused
from ..._values.terms import merged
from .candidate import Candidate, decide, hinted_steps, residuals
from .claims import StatedClaim
from .contradiction import Cancellation, by_contradiction, split
from .expressions import limited
from .fields import Field
from .folding import Folder
from .grammar import Parser
from .groups import Permutation, orbit_sums, read_generators, readings
from .isabelle import ISABELLE, is_empty, isabelle_cases, isabelle_pieces
from .lists import Lists, read_output
from .names import Names
from .pieces import Argument, Piece, total
from .polyhedra import interior_points
from .quotients import cleared
from .signs import Signs
from .syntax import Call, FileName, Node, Sum, Times, tree_of
from .tokens import Scanner, Span, Unparsed, whole
from .writing import Writer


class Evidence(NamedTuple):
    """With `remainder`, what a proof leaves of the claim is taken as further terms."""

    proofs: Sequence[Node]
    multiplier: Node | None = None
    symmetry: Sequence[Permutation] = ()
    remainder: bool = False
    round: bool = False


def check_claim(
    problem: Problem, claim: StatedClaim, *, round: bool = False, limits: Limits = DEFAULT_LIMITS
) -> Result:
    """The kernel's verdict on one claim and its proof. Without a proof it is `not-found`. Bad input raises nothing."""
    try:
        result = decide(candidate_of(problem, claim, limits, round=round), round=round, limits=limits)
    except SquarelyError as error:
        result = refused(error)
    return amended(result, *claim.scope.notes, name=claim.name or None, line=claim.line or None)


def claim_steps(problem: Problem, claim: StatedClaim, limits: Limits = DEFAULT_LIMITS) -> list[Step]:
    """The steps of a claim's proof over the problem's rows, not yet checked: for A = B, those of A - B and B - A."""
    candidate = candidate_of(problem, claim, limits)
    if candidate.multiplier or candidate.lemmas or candidate.roots:
        raise Rejected(f"{claim.place}: a proof with a multiplier, cases, a matrix row or a root is not a step")
    return hinted_steps(candidate, limits)


def candidate_of(problem: Problem, claim: StatedClaim, limits: Limits, *, round: bool = False) -> Candidate:
    if not claim.proofs:
        raise NotFound(f"{claim.place}: the claim has no proof: 'squarely audit' searches for one")
    names = Names.of(problem, claim.scope, rows=True)
    lists = Lists(Path(claim.source).parent, names, TermBudget(limits))
    for name, root in claim.scope.roots.items():
        with limited(root.equation.span):
            Field(names, lists.budget).adjoin([{(name,): ONE}])
    symmetry = read_generators(Scanner(*claim.symmetry, names.odd), names, lists.budget) if claim.symmetry else ()
    multiplier = _tree(claim.multiplier, lists) if claim.multiplier else None
    return assemble(
        problem, claim, Evidence([_tree(x, lists) for x in claim.proofs], multiplier, symmetry, round=round), lists
    )


def _tree(line: Unparsed, lists: Lists) -> Node:
    parser = Parser(*line, lists.names, lists.budget, proof=True)
    if match := parser.take(ISABELLE):
        span = Span(parser.passage, parser.start + 1, parser.end - 1)
        parser.expect("string", "the certificate in double quotes")
        if "(" in match[0]:
            parser.expect(")")
        parser.finish()
        return Call(span, "isabelle", ())
    node = read_output(parser)
    with limited(node.span):
        return lists.proof(node) if isinstance(node, FileName) else node


def assemble(problem: Problem, claim: StatedClaim, evidence: Evidence, lists: Lists) -> Candidate:
    """If the proof has a `Σ`, its first reading under which the identity holds; failing that, its first."""
    budget, count = lists.budget, len(evidence.proofs)
    with limited(evidence.proofs[0].span):
        if not lists.names.orbits:
            return _assembled(problem, claim, evidence, lists)
        trees, spent = [*evidence.proofs, *filter(None, [evidence.multiplier])], budget.spent
        failures: list[Candidate | SquarelyError] = []
        for reading in readings(trees, claim.row.polynomial if claim.row else {}, Folder(lists.names, budget, True)):
            try:
                written = evidence._replace(proofs=reading[:count], multiplier=next(iter(reading[count:]), None))
                failures.append(candidate := _assembled(problem, claim, written, lists))
                if not any(residuals(candidate, budget.limits)):
                    return candidate
            except Rejected as error:
                failures.append(error)
            budget.spent = spent + (budget.spent - spent) // 2
    if isinstance(failures[0], SquarelyError):
        raise failures[0]
    return failures[0]


def _assembled(problem: Problem, claim: StatedClaim, evidence: Evidence, lists: Lists) -> Candidate:
    row, trees, multiplier = claim.row, list(evidence.proofs), evidence.multiplier
    signs = Signs(problem, lists.budget, lists, strict=claim.degree is None and (row is None or row.relation == ">"))
    if lists.names.quotients and row is not None and row.relation != "=":
        trees[0], below = cleared(trees[0], signs)
        multiplier = Times(below.span, [multiplier, below]) if multiplier and below else multiplier or below
    if row is None:
        candidate = Candidate(problem, Infeasible(True, claim.degree, name=claim.name), ())
        arguments = [_argument(trees[0], None, signs)]
    elif row.relation == "=":
        candidate = Candidate(problem, Equations([row.polynomial], name=claim.name), (), degree=claim.degree)
        arguments = _both_ways(trees, row.polynomial, signs)
    else:
        inequality = Inequality(row.polynomial, row.relation == ">", claim.degree, name=claim.name)
        candidate, arguments = Candidate(problem, inequality, (), limit=claim.limit), [_argument(trees[0], row, signs)]
        if multiplier:
            return _with_multiplier(candidate, row, multiplier, arguments[0], evidence, signs)
    if evidence.remainder:
        arguments[0].pieces += _remainder(arguments[0], evidence.symmetry, signs)
    return _written(candidate, arguments, evidence, Writer(signs, arguments, round=evidence.round))


def _written(candidate: Candidate, arguments: Sequence[Argument], evidence: Evidence, writer: Writer) -> Candidate:
    proofs = [writer.proof(argument, evidence.symmetry) for argument in arguments]
    return evolve(candidate, proofs=proofs, lemmas=writer.lemmas, roots=writer.roots)


def _argument(node: Node, claim: Row | None, signs: Signs) -> Argument:
    goal, span = claim.polynomial if claim else None, node.span
    if isinstance(node, Call) and node.function == "isabelle":
        return _isabelle(isabelle_cases(span), claim, signs)
    if not isinstance(node, Call) or node.function != "cases":
        with limited(span):
            return Argument(goal, signs.explain(node), span.place, signs.given, either=bool(signs.given))
    if len(node.arguments) != 3:
        raise span.fault("cases takes a polynomial q, a proof where q >= 0, and a proof where q < 0")
    q, (_, first, second) = signs.polynomial(node.arguments[0]), node.arguments
    if any(x in signs.field.constants for monomial in q for x in monomial):
        raise span.fault("the polynomial of the cases must have rational coefficients")
    return split(q, goal, (lambda x: _argument(first, claim, x), lambda x: _argument(second, claim, x)), signs)


def _isabelle(cases: Sequence[Span], claim: Row | None, signs: Signs) -> Argument:
    def refute(inner: Signs) -> Argument:
        written = [case for case in cases if not is_empty(case)] if claim else cases
        try:
            pieces = isabelle_pieces(written, inner.problem, inner.budget) if written else None
        except Rejected:
            if len(written) == len(cases):
                raise
            pieces = None
        if pieces is None:  # Isabelle prints nothing where the negated goal is absurd by linear arithmetic.
            others = inner.written.combination(affine(-ONE, inner.rows[-1].polynomial))
            pieces = [Piece(rows=(len(inner.rows) - 1,)), *(others or ())]
        return Argument(None, pieces, cases[0].place, inner.given)

    return by_contradiction(claim, refute, signs, cases[0].place) if claim else refute(signs)


def _both_ways(trees: Sequence[Node], p: Polynomial, signs: Signs) -> list[Argument]:
    """Isabelle refutes p > 0 first, which proves -p >= 0."""
    rows, first = [Row(p, ">="), Row(affine(-ONE, p), ">=")], trees[0]
    if len(trees) == 2:
        return [_argument(tree, row, signs) for tree, row in zip(trees, rows, strict=True)]
    if isinstance(first, Call) and first.function == "isabelle":
        cases = isabelle_cases(first.span)
        return [_isabelle(cases[1:] or cases, rows[0], signs), _isabelle(cases[:-1] or cases, rows[1], signs)]
    plus = _argument(first, rows[0], signs)
    if plus.cases or not all(any(signs.rows[i].relation == "=" for i in x.rows) for x in plus.pieces):
        raise Rejected(f"{plus.place}: A = B takes two proofs, of A - B and then of B - A, unless equations give it")
    return [plus, Argument(rows[1].polynomial, [evolve(x, weight=-x.weight) for x in plus.pieces], plus.place)]


def _remainder(argument: Argument, symmetry: Sequence[Permutation], signs: Signs) -> list[Piece]:
    made = total(argument.pieces, signs.problem, signs.budget)
    left = collect([*(argument.goal or {}).items(), *affine(-ONE, made).items()], frozenset(signs.problem.boolean))
    parts = signs.field.coefficients(orbit_sums(left, symmetry, signs.budget) if symmetry else left)
    terms = ({tuple(sorted(m + rest)): value for m, value in number.items()} for rest, number in parts.items())
    return signs.explain(Sum(whole("", "the remainder"), [tree_of(p, whole(spell(p), "the remainder")) for p in terms]))


def _with_multiplier(
    candidate: Candidate, claim: Row, node: Node, q: Argument, evidence: Evidence, signs: Signs
) -> Candidate:
    """By the simplest rule that applies: the multiplier's own, cases if it is positive, or a divisor on linear rows."""
    problem, limits, p = signs.problem, signs.budget.limits, claim.polynomial
    if q.cases:
        raise node.span.fault("a multiplier goes with a sum of squares, not with cases")
    with limited(node.span):
        inner = signs.assuming()
        inner.quadratics = True
        pieces = inner.explain(node)
        s = Argument(signs.field.simplified(total(pieces, problem, signs.budget)), pieces, node.span.place)
        q.goal = TermBudget(limits).product([(s.goal or {}, 1), (p, 1)])
    simple = not (
        problem.boolean or problem.matrices or any(x in signs.field.constants for m in s.goal or {} for x in m)
    )
    if simple and not problem.rows and not signs.field.images:
        writer = Writer(signs, [s, q], round=evidence.round)
        sos = merged([term.sos for term in writer.proof(s).terms if isinstance(term, Product)], limits)
        return _written(evolve(candidate, multiplier=sos), [q], evidence, writer)
    division = Cancellation(pieces, q, node.span, signs)
    if simple and not division.positive and all(degree(row.polynomial) <= 1 for row in problem.rows):
        for point in interior_points(problem.real, problem.rows):
            if evaluate(s.goal or {}, point) > 0:
                writer = Writer(signs, [s, q], round=evidence.round)
                return _written(
                    evolve(candidate, divisor=(writer.lemma(writer.proof(s)), Point(point))), [q], evidence, writer
                )
    argument = division.argument(claim)
    return _written(candidate, [argument], evidence, Writer(signs, [argument], round=evidence.round))
