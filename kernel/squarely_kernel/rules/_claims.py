"""Each kind of claim, its evidence, and the sentence that it amounts to (SPEC.md, section 7)."""

from collections.abc import Sequence
from functools import reduce

from attrs import Factory, evolve, frozen
from flint import fmpq

from .. import grammar as f
from ..polynomials import ONE, ZERO, Polynomial, affine, collect, degree, evaluate, spell, times
from ..refusals import Rejected, at, require
from ._moments import along, check_pseudoexpectation, expectation, vector_expectation
from ._steps import Steps, cite_step, expand, require_equal


@frozen
class Theorem:
    """An accepted claim, with the counted degree of its proof and the rules beyond the paper."""

    sentence: str
    degree: int | None = None
    rules: frozenset[str] = frozenset()
    figures: dict[str, str | bool] = Factory(dict)


def check_statement(certificate: f.Certificate) -> None:
    """What must hold before any step is looked at: of the claims, the rows and the roots."""
    statement = certificate.statement
    require(0 < len(statement.claims) == len(certificate.evidence), "expected claims, each with evidence")
    require(all(row.relation == "=" for row in statement.rows if row.assumed), "only equations can be assumed")
    for index, matrix in enumerate(statement.matrices):
        places = {frozenset((i, j)) for i, j, _ in matrix.entries if max(i, j) < matrix.order}
        require(len(places) == len(matrix.entries), f"matrix row {index} has an entry outside it, or two at one place")
    for root in certificate.roots:
        require({x for m in root.polynomial for x in m} <= {root.root}, f"the root {root.root} depends on another name")
        low, high = (evaluate(root.polynomial, {(root.root,): end}) for end in (root.low, root.high))
        require(root.low <= root.high and low * high <= 0, f"no change of sign shows that the root {root.root} exists")


class Checker(Steps):
    """Checks the steps, and then gives each claim's theorem."""

    def theorem(self, claim: f.AnyClaim, pieces: Sequence[f.Piece]) -> Theorem:
        proofs = [piece for piece in pieces if isinstance(piece, f.Conclusion)]
        match claim, pieces:
            case f.Inequality(p, strict, top), [f.Conclusion() as proof]:
                sentence = f"{spell(p)} {'>' if strict else '>='} 0 on every solution"
                return within(top, self.conclude(sentence, p, proof, strict))
            case f.Infeasible(_, top), [f.Conclusion(step, None, False, None)]:
                return within(top, self.infeasible(step))
            case f.Equations(equations), _ if len(pieces) == len(proofs) == 2 * len(equations):
                return self.equations(equations, proofs)
            case f.Solution(p, value), [f.Point() as point]:
                self.solution(p, value, point)
                return Theorem(f"{spell(p)} = {value} at some solution" if degree(p) else "there is a solution")
            case f.Unprovable(p, top), [f.Pseudoexpectation() | f.Vectors() as y]:
                require(self.value(y, p, top) < 0, "the polynomial's pseudo-value is not negative")
                return Theorem(f"{spell(p)} >= 0 has no proof of degree {top}")
            case f.Bound(value), [f.Conclusion(_, None) as proof]:
                return self.bound(value, proof)
            case f.Bracket(), [f.Conclusion(step, None, False, None), f.Pseudoexpectation() | f.Vectors() as y]:
                return self.bracket(claim, step, y)
            case f.Optimum(value), [f.Conclusion(_, None) as proof, f.Point() as point]:
                self.solution(self.objective().polynomial, value, point)
                sentence = f"the {self.objective().sense}imum of the objective is {value}"
                return Theorem(sentence, None, self.bound(value, proof).rules, {"optimum": str(value)})
            case f.Unbounded(), [_, *_] if len(points := [x for x in pieces if isinstance(x, f.Point)]) == len(pieces):
                slack = along(self.slack(ZERO), points, self.statement, self.limits)
                require(slack.degree() > 0 and slack.leading_coefficient() < 0, "the objective stays bounded")
                side = "above" if self.objective().sense == "max" else "below"
                return Theorem(f"the objective is unbounded {side}", figures={"unbounded": True})
        raise Rejected("the evidence is not of the kind that this claim takes")

    def conclude(self, sentence: str, p: Polynomial, proof: f.Conclusion, strict: bool = False) -> Theorem:
        """p >= 0, or p > 0, from a step."""
        lemma = cite_step(self.lemmas, proof.step)
        target, proved = collect(p.items(), self.boolean), self.proved(proof.step)
        rules, top = set(lemma.rules), max(lemma.degree, degree(p) + degree(p) % 2)
        if len(lemma.rows) > len(self.statement.rows):  # None is given, so the others are the roots'.
            rules.add("root")
        if proof.multiplier is not None:
            free = not (self.boolean or self.statement.rows or self.statement.matrices or proof.divisor)
            require(free, "a multiplier allows no row and no Boolean variable")
            multiplier = expand(proof.multiplier, self.boolean, self.limits)
            require(multiplier, "the multiplier is zero")
            target, rules = times(multiplier, target), rules | {"multiplier"}
        if proof.divisor is not None:
            divisor = cite_step(self.lemmas, proof.divisor[0])
            self.check_divisor(divisor.step.polynomial, proof.divisor[1])
            target, rules = times(divisor.step.polynomial, target), rules | divisor.rules | {"multiplier"}
            top = max(top, divisor.degree)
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
        return Theorem(sentence, top, frozenset(rules))

    def check_divisor(self, s: Polynomial, point: f.Point) -> None:
        """On a convex set, an s >= 0 that is positive somewhere is positive on a dense part."""
        statement = self.statement
        rows = [row.polynomial for row in statement.rows] + [p for m in statement.matrices for _, _, p in m.entries]
        require(not self.boolean and all(degree(p) <= 1 for p in rows), "a divisor needs linear rows over the reals")
        require({x for m in s for x in m} <= set(statement.real), "a divisor must not hold a root")
        require(along(s, [point], statement, self.limits)[0] > 0, "the divisor is not positive at the point")

    def infeasible(self, step: int) -> Theorem:
        p = self.proved(step)
        require(degree(p) == 0 and p.get((), ZERO) <= 0, f"step {step} is no contradiction")
        theorem = self.conclude("there is no solution", p, f.Conclusion(step), strict=not p)
        return evolve(theorem, figures={"infeasible": True})

    def equations(self, equations: Sequence[Polynomial], proofs: Sequence[f.Conclusion]) -> Theorem:
        sides = (affine(sign, b) for b in equations for sign in (ONE, -ONE))
        signs = [self.conclude("", p, proof) for p, proof in zip(sides, proofs, strict=True)]
        listed = ", ".join(f"{spell(b)} = 0" for b in equations) or "0 = 0"
        top, rules = max([2, *(t.degree or 2 for t in signs)]), frozenset().union(*(t.rules for t in signs))
        return Theorem(f"{listed} on every solution", top, rules)

    def solution(self, p: Polynomial, value: fmpq, point: f.Point) -> None:
        require(along(p, [point], self.statement, self.limits) == value, f"the value at the point is not {value}")

    def value(self, y: f.Pseudoexpectation | f.Vectors, p: Polynomial, top: int) -> fmpq:
        p = collect(p.items(), self.boolean)
        require(top >= max(2, degree(p)) and top % 2 == 0, "the degree is odd, 0 or below the polynomial's")
        require(not self.statement.matrices, "a pseudoexpectation allows no matrix row")
        if isinstance(y, f.Vectors):
            return vector_expectation(y, p, self.statement, top)
        check_pseudoexpectation(y, self.statement, top, self.limits)
        return expectation(y, p, self.boolean)

    def objective(self) -> f.Objective:
        if self.statement.objective is None:
            raise Rejected("the statement has no objective")
        return self.statement.objective

    def slack(self, value: fmpq) -> Polynomial:
        sign = ONE if self.objective().sense == "max" else -ONE
        return affine(-sign, self.objective().polynomial, sign * value)

    def bound(self, value: fmpq, proof: f.Conclusion) -> Theorem:
        word = "most" if self.objective().sense == "max" else "least"
        theorem = self.conclude(f"the objective is at {word} {value} on every solution", self.slack(value), proof)
        return evolve(theorem, figures={"bound": str(value)})

    def bracket(self, claim: f.Bracket, step: int, y: f.Pseudoexpectation | f.Vectors) -> Theorem:
        proof, top = self.bound(claim.proved, f.Conclusion(step)), claim.degree
        within(top if claim.bracket == "S" else proof.degree, proof)
        if isinstance(y, f.Pseudoexpectation):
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
