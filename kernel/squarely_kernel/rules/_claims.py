"""Each kind of claim, its evidence, and the sentence that it amounts to (SPEC.md, section 7)."""

from collections.abc import Sequence
from functools import reduce

from attrs import Factory, evolve, frozen
from flint import fmpq

from .. import grammar as f
from .._work import counted_steps, eliminations
from ..polynomials import ONE, ZERO, Polynomial, affine, collect, degree, spell, times
from ..refusals import Budget, Limits, Rejected, at, require
from ._moments import check_point, check_pseudoexpectation, evaluate, expectation
from ._steps import check_step, cite, expand, require_equal


@frozen
class Theorem:
    """An accepted claim, with the counted degree of its proof and the rules beyond the paper."""

    sentence: str
    degree: int | None = None
    rules: frozenset[str] = frozenset()
    figures: dict[str, str | bool] = Factory(dict)


class Checker:
    """Counts the whole certificate against the limits, then checks its steps."""

    def __init__(self, certificate: f.Certificate, limits: Limits) -> None:
        self.statement, self.limits = certificate.statement, Budget.within(limits)
        self.boolean = frozenset[str](self.statement.boolean)
        self.strict: list[bool] = []
        claims, rows = self.statement.claims, self.statement.rows
        require(0 < len(claims) == len(certificate.evidence), "expected claims, each with evidence")
        require(all(r.relation == "=" for r in rows if r.assumed), "only equations can be assumed")
        self.lemmas = counted_steps(certificate, limits)
        limits.enforce("elimination", sum(eliminations(certificate)))
        for index, lemma in enumerate(self.lemmas):
            with at(f"step {index}"):
                self.strict.append(check_step(lemma, self.boolean, self.limits))

    def theorem(self, claim: f.AnyClaim, pieces: Sequence[f.Piece]) -> Theorem:
        match claim, pieces:
            case f.Inequality(p, strict, top), [f.Conclusion() as proof]:
                sentence = f"{spell(p)} {'>' if strict else '>='} 0 on every solution"
                return within(top, self.conclude(sentence, p, proof, strict))
            case f.Infeasible(_, top), [f.Conclusion(step, None, False)]:
                return within(top, self.infeasible(step))
            case f.Equations(equations), _ if len(pieces) == 2 * len(equations):
                return self.equations(equations, pieces)
            case f.Solution(p, value), [f.Point(point)]:
                self.solution(p, value, point)
                return Theorem(f"{spell(p)} = {value} at some solution" if degree(p) else "there is a solution")
            case f.Unprovable(p, top), [f.Pseudoexpectation() as y]:
                require(self.value(y, p, top) < 0, "the polynomial's pseudo-value is not negative")
                return Theorem(f"{spell(p)} >= 0 has no proof of degree {top}")
            case f.Bound(value), [f.Conclusion(_, None) as proof]:
                return self.bound(value, proof)
            case f.Bracket() as bracket, [f.Conclusion(step, None, False), f.Pseudoexpectation() as y]:
                return self.bracket(bracket, step, y)
            case f.Optimum(value), [f.Conclusion(_, None) as proof, f.Point(point)]:
                self.solution(self.objective().polynomial, value, point)
                sentence = f"the {self.objective().sense}imum of the objective is {value}"
                return Theorem(sentence, None, self.bound(value, proof).rules, {"optimum": str(value)})
        raise Rejected("the evidence is not of the kind that this claim takes")

    def conclude(self, sentence: str, p: Polynomial, proof: f.Conclusion, strict: bool = False) -> Theorem:
        """p >= 0, or p > 0, from a step."""
        lemma = cite(self.lemmas, proof.step, "step")
        target, proved = collect(p.items(), self.boolean), collect(lemma.step.polynomial.items(), self.boolean)
        rules = set(lemma.rules)
        if proof.multiplier is not None:
            require(not self.boolean and not self.statement.rows, "a multiplier allows no row and no Boolean variable")
            multiplier = expand(proof.multiplier, self.boolean, self.limits)
            require(multiplier, "the multiplier is zero")
            target = times(multiplier, target)
            rules.add("multiplier")
        if proof.rounding:
            require(not strict and not self.statement.real, "rounding is for >= and Boolean variables")
            unit = reduce(fmpq.gcd, (value for m, value in proved.items() if m), ZERO) or ONE
            least = proved.get((), ZERO) - unit * (proved.get((), ZERO) / unit).floor()
            proved = affine(ONE, proved, -min(least, proved.get((), ZERO) - target.get((), ZERO)))
            rules.add("rounding")
        if strict:
            require(self.strict[proof.step], f"step {proof.step} has no strictly positive term")
            rules.add("strictness")
        with at(f"step {proof.step} does not give the claim"):
            require_equal(target, proved)
        return Theorem(sentence, max(lemma.degree, degree(p) + degree(p) % 2), frozenset(rules))

    def infeasible(self, step: int) -> Theorem:
        p = collect(cite(self.lemmas, step, "step").step.polynomial.items(), self.boolean)
        require(degree(p) == 0 and p.get((), ZERO) <= 0, f"step {step} is no contradiction")
        theorem = self.conclude("there is no solution", p, f.Conclusion(step), strict=not p)
        return evolve(theorem, figures={"infeasible": True})

    def equations(self, equations: Sequence[Polynomial], pieces: Sequence[f.Piece]) -> Theorem:
        signs = []
        for p, proof in zip((affine(s, b) for b in equations for s in (ONE, -ONE)), pieces, strict=True):
            if not isinstance(proof, f.Conclusion):
                raise Rejected("each sign of an equation takes a step")
            signs.append(self.conclude("", p, proof))
        listed = ", ".join(f"{spell(b)} = 0" for b in equations) or "0 = 0"
        top, rules = max([2, *(t.degree or 2 for t in signs)]), frozenset().union(*(t.rules for t in signs))
        return Theorem(f"{listed} on every solution", top, rules)

    def solution(self, p: Polynomial, value: fmpq, point: Polynomial) -> None:
        check_point(point, self.statement)
        require(evaluate(p, point) == value, f"the value at the point is not {value}")

    def value(self, y: f.Pseudoexpectation, p: Polynomial, top: int) -> fmpq:
        needed = degree(collect(p.items(), self.boolean))
        require(top >= max(2, needed) and top % 2 == 0, "the degree is odd, 0 or below the polynomial's")
        check_pseudoexpectation(y, self.statement, top, self.limits)
        return expectation(y, p, self.boolean)

    def objective(self) -> f.Objective:
        if self.statement.objective is None:
            raise Rejected("the statement has no objective")
        return self.statement.objective

    def bound(self, value: fmpq, proof: f.Conclusion) -> Theorem:
        sign, word = (ONE, "most") if self.objective().sense == "max" else (-ONE, "least")
        slack = affine(-sign, self.objective().polynomial, sign * value)
        theorem = self.conclude(f"the objective is at {word} {value} on every solution", slack, proof)
        return evolve(theorem, figures={"bound": str(value)})

    def bracket(self, claim: f.Bracket, step: int, y: f.Pseudoexpectation) -> Theorem:
        proof, top = self.bound(claim.proved, f.Conclusion(step)), claim.degree
        within(top if claim.bracket == "S" else proof.degree, proof)
        require((y.solutions is None) == (claim.bracket == "S"), "K_t takes solutions, and S_t none")
        for term in self.lemmas[step].terms if claim.bracket == "K" else ():
            require(term.core is not None, f"step {step} cites a step as an inequality")
            require((term.core or 0) <= top, f"step {step} needs degree {term.core}, not {top}")
        attained = self.value(y, self.objective().polynomial, top)
        require(attained == claim.attained, f"the moments attain {attained}, not {claim.attained}")
        low, high = sorted([claim.attained, claim.proved])
        where = f"the {self.objective().sense}imum of the objective over {claim.bracket}_{top}"
        figures = proof.figures | {"attained": str(attained)}
        return Theorem(f"{where} lies in [{low}, {high}]", proof.degree, proof.rules, figures)


def within(top: int | None, theorem: Theorem) -> Theorem:
    """Hold a proof to a degree, in the paper's sense."""
    if top is None:
        return theorem
    require(not theorem.rules, f"a proof by {', '.join(sorted(theorem.rules))} has no degree in the paper's sense")
    require((theorem.degree or 0) <= top, f"the proof needs degree {theorem.degree}, not {top}")
    return evolve(theorem, sentence=f"{theorem.sentence}, with a proof of degree at most {top}")
