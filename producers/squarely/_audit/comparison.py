"""Compares what the kernel accepted with what is claimed. Nothing else calls a claim verified or false.

It reads the kernel's own statement and counts, and takes no search's word for what it has found.
"""

import re
from collections.abc import Iterator
from typing import Literal

from attrs import frozen
from flint import fmpq

from .._formats.sos.claims import StatedClaim
from .._gate.matching import first_difference
from .._search.outcomes import difference_named
from .._show.words import clipped, figure
from .._values.decimals import decimal, magnitude
from .._values.kernel import HOLDS, ONE, ZERO, Polynomial, Theorem, affine, collect, spell
from .._values.kernel import grammar as f
from .._values.problem import Problem
from .._values.result import Result, statement_in, theorems_in

Accepted = list[tuple[f.AnyClaim, Theorem]]
LONGEST_FORMULA = 200


@frozen
class Ruling:
    """An undecided ruling tells what is known so far."""

    outcome: Literal["verified", "false", "undecided"]
    evidence: str


def ruling(problem: Problem, claim: StatedClaim, result: Result) -> Ruling | None:
    """What the result's certificate says of the claim, if anything."""
    statement = statement_in(result)
    if claim.kind == "not sos":
        problem = Problem(real=problem.real)
    if result.certificate is None or statement is None or first_difference(statement, problem):
        return None
    accepted = list(zip(statement.claims, theorems_in(result), strict=True))
    if claim.kind in ("relaxation", "optimum"):
        return _on_value(claim, problem.objective, accepted)
    if claim.kind == "not sos":
        return _on_squares(signs_of(claim)[0], accepted)
    proof, against = _proof(problem, claim, accepted), next(_against(claim, accepted), None)
    pro, contra = (against, proof) if claim.kind == "unprovable" else (proof, against)
    return Ruling("verified", pro) if pro else Ruling("false", contra) if contra else None


def _on_squares(p: Polynomial, accepted: Accepted) -> Ruling | None:
    """With no rows, a proof by no further rule is a sum of squares, and the squares of p have half its degree."""
    for x, theorem in accepted:
        if isinstance(x, f.Unprovable) and x.unprovable == p:
            return Ruling("verified", "a moment vector is nonnegative on all squares, and negative on it")
        if isinstance(x, f.Solution) and x.solution == p and x.value < 0:
            return Ruling("verified", f"it is {clipped(str(x.value), LONGEST_FORMULA)} at a point")
        if isinstance(x, f.Inequality) and x.inequality == p and theorem.rules <= {"strictness", "symmetry"}:
            return Ruling("false", "it is a sum of squares")
    return None


def signs_of(claim: StatedClaim) -> list[Polynomial]:
    """The polynomials that a proof shows to be nonnegative. For a refutation that is -1."""
    if claim.row is None:
        return [{(): -ONE}]
    p = claim.row.polynomial
    return [p, affine(-ONE, p)] if claim.row.relation == "=" else [p]


def is_about_refutation(claim: StatedClaim) -> bool:
    """`infeasible`, or `not provable infeasible`, whose row is -1 >= 0."""
    return claim.row is None or (claim.kind == "unprovable" and claim.row.polynomial == {(): -ONE})


def _within(theorem: Theorem, top: int | None) -> bool:
    return top is None or (theorem.degree is not None and theorem.degree <= top and not theorem.rules)


def _proof(problem: Problem, claim: StatedClaim, accepted: Accepted) -> str | None:
    """A proof of the relation, or a refutation, within the degree if there is one."""
    row, needed = None if is_about_refutation(claim) else claim.row, []
    for p in signs_of(claim):
        proofs = (theorem for x, theorem in accepted if _proves(x, p, row) and _within(theorem, claim.degree))
        if (theorem := next(proofs, None)) is None:
            return None
        needed.append(theorem)
    if row is not None and row.relation != ">" and not collect(row.polynomial.items(), frozenset(problem.boolean)):
        return f"the two sides are the same polynomial{' modulo x^2 = x' if row.polynomial else ''}"
    what = "a refutation" if row is None else "a proof of each sign" if row.relation == "=" else "a proof"
    rules = sorted({rule for theorem in needed for rule in theorem.rules})
    sentence = f"{what} of degree {max(theorem.degree or 0 for theorem in needed)}"
    return sentence + (f", with {' and '.join(rules)}" if rules else "")


def _proves(accepted: f.AnyClaim, p: Polynomial, row: f.Row | None) -> bool:
    if row is None:
        return isinstance(accepted, f.Infeasible) or (isinstance(accepted, f.Inequality) and accepted.inequality == p)
    if isinstance(accepted, f.Equations):
        return row.relation == "=" and row.polynomial in accepted.equations
    return isinstance(accepted, f.Inequality) and accepted.inequality == p and (accepted.strict or row.relation != ">")


def _against(claim: StatedClaim, accepted: Accepted) -> Iterator[str]:
    """Evidence that there is no such proof. What has none at a degree has none below it."""
    row, top = None if is_about_refutation(claim) else claim.row, claim.degree
    for x, _ in accepted:
        if isinstance(x, f.Solution) and row is None:
            yield "the system has a solution"
        elif isinstance(x, f.Solution) and row and x.solution == row.polynomial:
            if not HOLDS[row.relation](x.value, ZERO):
                what = difference_named(x.solution, _spelled)
                yield f"{what} is {clipped(str(x.value), LONGEST_FORMULA)} at a solution"
        elif isinstance(x, f.Unprovable) and top is not None and x.degree >= top and x.unprovable in signs_of(claim):
            where = "satisfies the rows" if row is None else f"is negative on {_spelled(x.unprovable)}"
            yield f"no proof of degree {x.degree} exists, as a pseudoexpectation {where}"


def _spelled(p: Polynomial) -> str:
    return clipped(re.sub("^- ", "-", spell(p)), LONGEST_FORMULA)


def window(claim: StatedClaim) -> tuple[fmpq, fmpq]:
    """The numbers that round to the printed value. Both ends count, and a fraction is only itself."""
    value, unit = claim.value or ZERO, claim.unit or ZERO
    return value - unit / 2, value + unit / 2


def _on_value(claim: StatedClaim, objective: f.Objective | None, accepted: Accepted) -> Ruling | None:
    if objective is None:
        return None
    body = "the solutions" if claim.kind == "optimum" else f"{'S' if claim.plain else 'K'}_{claim.degree}"
    for x, theorem in accepted:
        if isinstance(x, f.Infeasible) and _within(theorem, claim.degree if claim.plain else None):
            empty = "there is no solution" if claim.kind == "optimum" else f"{body} is empty"
            return Ruling("false", f"{empty}, by a refutation of degree {theorem.degree}")
        if isinstance(x, f.Unbounded):
            return Ruling("false", theorem.sentence)
    attained, proved = list(_attained(claim, objective, accepted)), list(_proved(claim, accepted))
    below, above = (attained, proved) if objective.sense == "max" else (proved, attained)
    low, high = max(below, default=None), min(above, default=None)
    if low is None and high is None:
        return None
    least, most = window(claim)
    known = f"the {objective.sense}imum over {body} {_enclosure(low, high, claim)}"
    meant = f"[{', '.join(_in_full(end) for end in (least, most))}]"
    if (low is not None and low > most) or (high is not None and high < least):
        wrong = f"outside {meant}, so it does not round to" if claim.unit else "so it is not"
        return Ruling("false", f"{known}, {wrong} {claim.printed}")
    if low is None or high is None or low < least or high > most:
        return Ruling("undecided", known)
    if not claim.unit:
        return Ruling("verified", known)
    tie = " if a tie may go that way" if low == least or high == most else ""
    return Ruling("verified", f"{known}, within {meant}, so it rounds to {claim.printed}{tie}")


def _in_full(end: fmpq) -> str:
    """An end of the window, which is a finite decimal."""
    return clipped(decimal(end, up=True, places=end.q.bit_length()), LONGEST_FORMULA)


def _attained(claim: StatedClaim, objective: f.Objective, accepted: Accepted) -> Iterator[fmpq]:
    """Values at points of the body. The solutions lie in K_t, and K_t lies in S_t."""
    for x, _ in accepted:
        if isinstance(x, f.Bracket) and x.degree == claim.degree and (claim.plain or x.bracket == "K"):
            yield x.attained
        elif isinstance(x, f.Solution) and x.solution == objective.polynomial:
            yield x.value
        elif isinstance(x, f.Optimum):
            yield x.optimum


def _proved(claim: StatedClaim, accepted: Accepted) -> Iterator[fmpq]:
    """Values that no point of the body beats. A bound on the solutions is one only if its proof is within t."""
    for x, theorem in accepted:
        if isinstance(x, f.Bracket) and x.degree == claim.degree and (not claim.plain or x.bracket == "S"):
            yield x.proved
        elif isinstance(x, f.Bound) and _within(theorem, claim.degree):
            yield x.bound
        elif isinstance(x, f.Optimum) and claim.kind == "optimum":
            yield x.optimum


def _enclosure(low: fmpq | None, high: fmpq | None, claim: StatedClaim) -> str:
    """Rounded outward, to enough places that an end stays on its side of the window's ends."""
    if low == high:
        return f"is exactly {clipped(str(low), LONGEST_FORMULA)}"
    distances = [abs(end - edge) for end in (low, high) if end is not None for edge in window(claim)]
    places = max([6, *(1 - magnitude(x) for x in (*distances, claim.unit) if x)])
    left, right = (
        end is not None and clipped(figure(end, up=up, places=places), LONGEST_FORMULA)
        for end, up in ((low, False), (high, True))
    )
    return f"lies in [{left}, {right}]" if left and right else f"is at least {left}" if left else f"is at most {right}"
