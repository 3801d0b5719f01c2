"""Certificates for and against a claim about real variables or matrix rows."""

from collections.abc import Iterator

from attrs import evolve

from .._formats.sos.claims import StatedClaim
from .._search.choice import search_proof, search_refutation
from .._search.reals import search_not_sos, search_unprovable
from .._values.errors import Malformed, NotFound
from .._values.kernel import ZERO, spell_monomial
from .._values.problem import Problem
from .._values.result import Result
from .comparison import is_about_refutation, signs_of
from .effort import Effort, even


def real_evidence(problem: Problem, claim: StatedClaim, effort: Effort) -> Iterator[Result]:
    """With a degree, a proof counts only in the paper's sense, and a pseudoexpectation shows that there is none."""
    if claim.kind == "relaxation":
        raise NotFound("the value of a relaxation is certified for 0/1 problems only; `claim optimum is` may serve")
    top = claim.degree
    settings = effort.rising() if top is None else effort.settings(max(2, top - top % 2), plain=True)
    if claim.kind == "unprovable":
        yield search_unprovable(problem, signs_of(claim)[0], evolve(settings, degree=even(top or 0)))
    if claim.row is None or is_about_refutation(claim):
        yield (result := search_refutation(problem, settings))
    else:
        yield (result := search_proof(problem, claim.row, ZERO, settings))
    if top is not None and claim.kind != "unprovable":
        yield from (search_unprovable(problem, p, evolve(settings, degree=even(top))) for p in signs_of(claim))
    raise NotFound(result.reason or f"no proof of degree {top} was found")


def square_evidence(problem: Problem, claim: StatedClaim, effort: Effort) -> Iterator[Result]:
    """The claim is about the polynomial alone, so the rows play no part."""
    p = signs_of(claim)[0]
    if booleans := sorted({name for monomial in p for name in monomial} - set(problem.real)):
        name = spell_monomial((booleans[0],))
        raise Malformed(
            f"`not sos` is for real variables, and {name} is Boolean: write `not provable P >= 0 at degree t`"
        )
    yield (result := search_not_sos(Problem(real=problem.real, source=problem.source), p, effort.rising()))
    raise NotFound(result.reason or "neither squares nor a moment vector were found")
