"""A claim with its `proof` lines, as the kernel's steps and as a verdict."""

import re
from pathlib import Path

from attrs import evolve

from ..._values.budget import Budget
from ..._values.errors import NotFound, Rejected, SquarelyError
from ..._values.kernel import (
    DEFAULT_LIMITS,
    ONE,
    Equations,
    Inequality,
    Infeasible,
    Limits,
    Product,
    Row,
    RowMultiple,
    Step,
    affine,
)
from ..._values.problem import Problem
from ..._values.result import Result, amended, refused
from ..._values.terms import Sos, merged
from .candidate import Candidate, decide, hinted_steps
from .claims import Claim, Evidence
from .expressions import limited
from .grammar import Parser
from .lists import Lists
from .names import Names
from .pieces import Proof, proof_of
from .signs import Signs
from .syntax import Node
from .tokens import Span

_ISABELLE = re.compile(r"isabelle(?=\s*[\"“])")


def check_claim(problem: Problem, claim: Claim, *, round: bool = False, limits: Limits = DEFAULT_LIMITS) -> Result:
    """The kernel's verdict on one claim and its proof. Without a proof it is `not-found`. Bad input raises nothing."""
    try:
        result = decide(candidate_of(problem, claim, limits), round=round, limits=limits)
    except SquarelyError as error:
        result = refused(error)
    return amended(result, name=claim.name or None, line=claim.line or None)


def claim_steps(problem: Problem, claim: Claim, limits: Limits = DEFAULT_LIMITS) -> list[Step]:
    """The steps of a claim's proof over the problem's rows, not yet checked: for A = B, those of A - B and B - A."""
    if claim.multiplier:
        raise Rejected(f"{claim.place}: a proof with a multiplier is not a step")
    return hinted_steps(candidate_of(problem, claim, limits), limits)


def candidate_of(problem: Problem, claim: Claim, limits: Limits) -> Candidate:
    if not claim.proofs:
        raise NotFound(f"{claim.place}: the claim has no proof: 'squarely audit' searches for one")
    budget, names = Budget(limits), Names([*problem.boolean, *problem.real], problem.rows)
    strict = claim.degree is None and (claim.row is None or claim.row.relation == ">")
    signs = Signs(problem, budget, Lists(Path(claim.source).parent, names, budget), strict=strict)
    proofs = [_read(evidence, claim, signs) for evidence in claim.proofs]
    return assemble(problem, claim, proofs, claim.multiplier and _read(claim.multiplier, claim, signs), limits)


def _read(evidence: Evidence, claim: Claim, signs: Signs) -> Proof:
    parser = Parser(*evidence, signs.lists.names, signs.budget, proof=True)
    if parser.take(_ISABELLE):
        from .isabelle import isabelle_proof

        span = Span(parser.passage, parser.start + 1, parser.end - 1)
        parser.expect("string", "the certificate in double quotes")
        parser.finish()
        if claim.kind != "infeasible":
            raise span.fault("an Isabelle certificate goes with 'claim infeasible', the negated goal being a row")
        with limited(span):
            return isabelle_proof(span, signs.problem, signs.budget)
    node = parser.expression()
    parser.finish()
    return tree_proof(node, signs)


def tree_proof(node: Node, signs: Signs) -> Proof:
    with limited(node.span):
        return proof_of(signs.explain(node), signs.rows, signs.budget, node.span.place)


def assemble(
    problem: Problem, claim: Claim, proofs: list[Proof], multiplier: Proof | None, limits: Limits
) -> Candidate:
    row: Row | None = claim.row
    if row is None:
        return Candidate(problem, Infeasible(True, claim.degree, name=claim.name), proofs)
    if row.relation == "=":
        if len(proofs) == 1:
            proofs = [proofs[0], _negated(proofs[0])]
        return Candidate(problem, Equations([row.polynomial], name=claim.name), proofs, degree=claim.degree)
    inequality = Inequality(row.polynomial, row.relation == ">", claim.degree, name=claim.name)
    sos = _sos(multiplier, problem, limits) if multiplier else None
    return Candidate(problem, inequality, proofs, sos, limit=claim.limit)


def _negated(proof: Proof) -> Proof:
    multiples = [term for term in proof.terms if isinstance(term, RowMultiple)]
    if len(multiples) < len(proof.terms):
        raise Rejected(f"{proof.place}: A = B takes two proofs, of A - B and then of B - A, unless equations give it")
    return Proof([evolve(term, multiplier=affine(-ONE, term.multiplier)) for term in multiples], proof.place)


def _sos(multiplier: Proof, problem: Problem, limits: Limits) -> Sos:
    if problem.rows or problem.boolean:
        raise Rejected(f"{multiplier.place}: a multiplier allows no row and no Boolean variable")
    return merged([term.sos for term in multiplier.terms if isinstance(term, Product)], limits)
