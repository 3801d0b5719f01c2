"""Certificates for and against a relation or infeasibility, the cheapest first. Where they end, it says why."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from attrs import evolve

from .._formats.sos.claims import StatedClaim
from .._search.boolean.identities.enumeration import Enumerator
from .._search.boolean.identities.system import System
from .._search.boolean.model.size import size_of
from .._search.boolean.prove import from_refutation, search_proof
from .._search.boolean.refutation import Refutation
from .._search.boolean.refute import SEARCH_BUDGET, search_refutation
from .._search.outcomes import Evidenced, conclude
from .._values.errors import Malformed, NotFound
from .._values.kernel import ONE, ZERO, Lemma, Limits, Polynomial, affine, collect, count_step, degree, evaluate
from .._values.kernel import grammar as f
from .._values.problem import Problem
from .._values.result import Result, amended
from .comparison import signs_of
from .effort import LARGEST_ORDER_UNASKED, Effort, even, rising_degrees
from .ends import narrowing


def relation_evidence(problem: Problem, claim: StatedClaim, effort: Effort) -> Iterator[Result]:
    yield from _counterexample(problem, claim, effort.limits)
    if claim.degree is None:
        yield from _at_any_degree(problem, claim.row, effort)
    else:
        yield from _at_degree(problem, claim, claim.degree, effort)


def _counterexample(problem: Problem, claim: StatedClaim, limits: Limits) -> Iterator[Result]:
    """A bounded search for a solution that breaks the relation. Its moments are a pseudoexpectation too."""
    p = {} if claim.row is None else claim.row.polynomial
    for q in signs_of(claim):
        broken = f.Row(affine(-ONE, q), ">=" if claim.row and claim.row.relation == ">" else ">")
        system = System(evolve(problem, rows=(*problem.rows, broken)))
        for support in Enumerator(system, SEARCH_BUDGET).solutions(list(system.cube.bit.values()), lambda _: True):
            point = system.cube.point(support)
            ones, top = [x for x in problem.boolean if (x,) in point], even(max(claim.degree or 0, degree(p)))
            if claim.kind == "unprovable" and size_of(problem, top).order <= LARGEST_ORDER_UNASKED:
                moments = {m: ONE for k in range(top + 1) for m in combinations(sorted(ones), k)}
                yield conclude(problem, [(f.Unprovable(p, top), [f.Pseudoexpectation(moments, ONE.p)])], (), limits)
            solution = conclude(problem, [(f.Solution(p, evaluate(p, point)), [f.Point(point)])], (), limits)
            yield amended(solution, counterexample=ones)
            return


def _at_any_degree(problem: Problem, row: f.Row | None, effort: Effort) -> Iterator[Result]:
    least = even(degree(collect(row.polynomial.items(), frozenset(problem.boolean))) if row else 0)
    if effort.max_degree is not None and least > effort.max_degree:
        raise NotFound(f"the claim needs degree {least}, and the search is limited to {effort.max_degree}")
    degrees = rising_degrees(problem, least, effort.max_degree)
    for settings in map(effort.settings, degrees):
        yield search_refutation(problem, settings) if row is None else search_proof(problem, row, ZERO, settings)
    effort.require_time()
    raise NotFound(f"no counterexample was found, and no proof up to degree {degrees[-1]}: --max-degree raises that")


def _at_degree(problem: Problem, claim: StatedClaim, top: int, effort: Effort) -> Iterator[Result]:
    """Each sign is proved by itself, and the proofs are then put in one certificate."""
    if claim.row is not None and claim.row.relation == ">":
        raise Malformed("a strict claim has no degree in the paper's sense: leave the degree out, or write >= or <=")
    if (written := degree(signs_of(claim)[0])) > top:
        raise Malformed(f"the claim has degree {written}, so no proof of it can have degree {top}")
    steps: list[f.Step] = []
    claims: list[Evidenced] = []
    for p in signs_of(claim):
        found = _one_sign(problem, p, top, effort)
        if isinstance(found, f.Pseudoexpectation):
            yield conclude(problem, [(f.Unprovable(p, even(top)), [found])], (), effort.limits)
        elif found is not None:
            steps += [_shifted(step, len(steps)) for step in found]
            stated = f.Infeasible(True, top) if claim.row is None else f.Inequality(p, degree=top)
            claims.append((stated, [f.Conclusion(len(steps) - 1)]))
    if len(claims) == len(signs_of(claim)):
        yield conclude(problem, claims, steps, effort.limits)
    effort.require_time()
    odd = ": the kernel counts even degrees only" if top < even(top) else ""
    raise NotFound(f"no proof of degree {top} was found, and no pseudoexpectation against one{odd}")


def _one_sign(problem: Problem, p: Polynomial, top: int, effort: Effort) -> list[f.Step] | f.Pseudoexpectation | None:
    """Steps for p >= 0 of counted degree `top` at most, or a point of S_top on which p is negative.

    K_s is tried before S_s: it is smaller and has an interior, its points lie in S_s, and its proofs count if the
    derivations of their identities fit in the degree. A degree below `top` can give only a proof.
    """
    lower = [s for s in rising_degrees(problem, even(degree(p))) if s < even(top)]
    for s in [*lower, even(top)]:
        for plain in (False, True):
            found = _over(problem, p, s, plain, effort)
            if isinstance(found, f.Pseudoexpectation):
                if s >= top:
                    return found
                break
            if found is not None and _counted(problem, found) <= top:
                return found
    return None


def _over(
    problem: Problem, p: Polynomial, top: int, plain: bool, effort: Effort
) -> list[f.Step] | f.Pseudoexpectation | None:
    for ends in narrowing(problem, p, effort.settings(top, plain=plain), effort):
        if isinstance(ends, Refutation):
            from_refutation(ends, p, False)
            return ends.derivations.steps
        if ends.low >= 0:
            return ends.steps(ZERO)
        if ends.high is not None and ends.high < 0:
            return ends.witness()
    return None


def _counted(problem: Problem, steps: Sequence[f.Step]) -> int:
    lemmas: list[Lemma] = []
    for step in steps:
        lemmas.append(count_step(step, problem.rows, lemmas))
    return lemmas[-1].degree


def _shifted(step: f.Step, offset: int) -> f.Step:
    """The same step, in a list with `offset` more steps at its start."""
    terms = list(step.terms)
    for index, term in enumerate(terms):
        if isinstance(term, f.Product):
            terms[index] = evolve(term, steps=[cited + offset for cited in term.steps])
        elif isinstance(term, f.PairMultiple):
            terms[index] = evolve(term, pair=(term.pair[0] + offset, term.pair[1] + offset))
    return evolve(step, terms=terms)
