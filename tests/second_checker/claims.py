"""Section 7: claims, and what section 1 reports of them."""

import math
from fractions import Fraction
from typing import NamedTuple

from .digest import digest
from .faults import at, cite, require
from .moments import expectation
from .polynomials import ONE, add, constant, degree, evaluate, even, monomial_degree, multiply, names_in, scale, spell
from .squares import sum_of_squares
from .steps import check_steps, is_contradiction
from .system import System

BARE = ("multiplier", "divisor", "rounding")


class Proof(NamedTuple):
    degree: int | None = None
    rules: frozenset = frozenset()


def check_within(proof, t):
    if t is not None:
        require(not proof.rules, "a rule beyond the paper")
        require(proof.degree <= t, "the proof's degree is too high")


class Claims:
    """A method for each kind of claim, once the steps have passed."""

    def __init__(self, system, objective, steps):
        self.system, self.objective, self.steps = system, objective, steps

    def unconditional(self, i):
        step = cite(self.steps, i, "step")
        require(not step.given, "the step rests on given rows")
        return step

    def concluding_step(self, piece, without=()):
        require("step" in piece, "not a conclusion")
        for key in without:
            require(not piece[key], f"no {key} is allowed here")
        return self.unconditional(piece["step"])

    def divisor(self, i, piece):
        system, step = self.system, self.unconditional(i)
        degrees = [degree(g) for g, _ in system.rows] + [matrix.degree() for matrix in system.matrices]
        require(not system.boolean and all(d <= 1 for d in degrees), "the solutions may not be convex")
        require(names_in(step.polynomial) <= set(system.real), "the divisor holds a root")
        require(evaluate(step.polynomial, system.point(piece)) > 0, "the divisor is not positive at the point")
        return step

    def conclude(self, piece, p, strict=False, without=()):
        """The proof of p >= 0, or of p > 0, that a conclusion gives."""
        system, step = self.system, self.concluding_step(piece, without)
        total, rules = max(step.degree, even(degree(p))), step.rules
        if piece["multiplier"]:
            require(not (system.rows or system.matrices or system.boolean), "a multiplier, with rows or Booleans")
            sigma, _ = sum_of_squares(piece["multiplier"])
            require(sigma, "the multiplier is zero")
            p = multiply(sigma, p)
            rules |= {"multiplier"}
        if piece["divisor"]:
            require(not piece["multiplier"], "a divisor beside a multiplier")
            s = self.divisor(*piece["divisor"])
            p, total, rules = multiply(s.polynomial, p), max(total, s.degree), rules | s.rules | {"multiplier"}
        p, q = system.reduce(p), system.reduce(step.polynomial)
        if piece["rounding"]:
            require(not system.real and not strict, "rounding, with a real variable or a strict claim")
            p0, q0 = p.pop(ONE, 0), q.pop(ONE, 0)
            top = math.gcd(*(c.numerator for c in q.values()))
            unit = Fraction(top or 1, math.lcm(*(c.denominator for c in q.values())))
            require(q0 - p0 <= q0 - unit * math.floor(q0 / unit), "rounded too far")
            rules |= {"rounding"}
        require(p == q, "the step proves something else")
        if strict:
            require(step.strict, "the step is not strict")
            rules |= {"strictness"}
        return Proof(total, rules)

    def slack(self, v):
        require(self.objective is not None, "there is no objective")
        excess = add(self.objective["polynomial"], constant(-v))
        return excess if self.objective["sense"] == "min" else scale(-1, excess)

    def claim(self, claim, pieces):
        """The degree and the rules of a claim that passes."""
        kind = next(iter(claim))
        count = 2 if kind in ("optimum", "bracket") else 1
        if kind == "equations":
            count = 2 * len(claim["equations"])
        if kind == "unbounded":
            count = max(len(pieces), 1)
        require(len(pieces) == count, "the wrong number of pieces")
        return getattr(self, f"claim_{kind}")(claim, *pieces)

    def claim_inequality(self, claim, conclusion):
        proof = self.conclude(conclusion, claim["inequality"], strict=claim["strict"])
        check_within(proof, claim["degree"])
        return proof

    def claim_infeasible(self, claim, conclusion):
        step = self.concluding_step(conclusion, without=BARE)
        require(is_contradiction(step, self.system), "the step is no contradiction")
        proof = Proof(step.degree, step.rules if self.system.reduce(step.polynomial) else step.rules | {"strictness"})
        check_within(proof, claim["degree"])
        return proof

    def claim_equations(self, claim, *conclusions):
        sides = [scale(sign, b) for b in claim["equations"] for sign in (1, -1)]
        proofs = [self.conclude(piece, p) for piece, p in zip(conclusions, sides, strict=True)]
        rules = frozenset().union(*(proof.rules for proof in proofs))
        return Proof(max((proof.degree for proof in proofs), default=2), rules)

    def claim_solution(self, claim, point):
        value = evaluate(claim["solution"], self.system.point(point))
        require(value == claim["value"], "the point gives another value")
        return Proof()

    def claim_unprovable(self, claim, moments):
        value = expectation(self.system, moments, claim["degree"], claim["unprovable"])
        require(value < 0, "L(p) is not negative")
        return Proof()

    def claim_bound(self, claim, conclusion):
        return self.conclude(conclusion, self.slack(claim["bound"]), without=["multiplier"])

    def claim_optimum(self, claim, conclusion, point):
        slack = self.slack(claim["optimum"])
        proof = self.conclude(conclusion, slack, without=["multiplier"])
        require(evaluate(slack, self.system.point(point)) == 0, "the point gives another value")
        return Proof(None, proof.rules)

    def claim_unbounded(self, _claim, *points):
        slack = self.system.along(points, self.slack(0))
        require(degree(slack) >= 1 and slack[max(slack, key=monomial_degree)] < 0, "the objective does not run off")
        return Proof()

    def claim_bracket(self, claim, conclusion, moments):
        t, over_k = claim["degree"], claim["bracket"] == "K"
        slack = self.slack(claim["proved"])
        proof = self.conclude(conclusion, slack, without=BARE)
        require(not proof.rules, "a rule beyond the paper")
        if over_k:
            step = self.concluding_step(conclusion)
            require(step.degree_over_k <= t, "a term does not hold on all of K")
        else:
            check_within(proof, t)
        value = expectation(self.system, moments, t, self.objective["polynomial"])
        require(
            "vectors" in moments or (moments["solutions"] is not None) == over_k, "solutions belong to K, and only K"
        )
        require(value == claim["attained"], "L(f) is not what is said to be attained")
        return proof


def verify(certificate):
    """Check a well-formed file, and return what section 1 reports of it."""
    statement, evidence = certificate["statement"], certificate["evidence"]
    claims = statement["claims"]
    assumed = [row for row in statement["rows"] if row["assumed"]]
    require(claims, "there is no claim")
    require(len(evidence) == len(claims), "not one list of evidence for each claim")
    require(all(row["relation"] == "=" for row in assumed), "an assumed row is no equation")

    system = System(statement)
    checker = Claims(system, statement["objective"], check_steps(system, certificate["roots"], certificate["steps"]))
    proofs = [at(f"claim {i}", checker.claim, claim, evidence[i]) for i, claim in enumerate(claims)]

    report = {"digest": digest(statement)}
    if degrees := [proof.degree for proof in proofs if proof.degree is not None]:
        report["proof_degree"] = max(degrees)
    if rules := {rule for proof in proofs for rule in proof.rules}:
        report["rules"] = sorted(rules)
    prefix = "conditional_" if assumed else ""
    numbers = {
        "bound": prefix + "bound",
        "proved": prefix + "bound",
        "attained": "attained",
        "optimum": prefix + "optimum",
    }
    for claim in claims:
        report.update({shown: spell(claim[key]) for key, shown in numbers.items() if key in claim})
        report.update({prefix + key: True for key in ("infeasible", "unbounded") if key in claim})
    return report
