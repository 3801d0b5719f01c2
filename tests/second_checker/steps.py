"""Section 5: roots and steps."""

import math
from typing import NamedTuple

from .faults import at, cite, require
from .polynomials import (
    ONE,
    add,
    collect,
    constant,
    degree,
    evaluate,
    even,
    is_constant,
    merge,
    multiply,
    names_in,
    scale,
    variable,
)
from .squares import gram_matrix, sum_of_squares
from .symmetry import check_permutation, orbit_sums_vanish


class Term(NamedTuple):
    value: dict
    degree: int
    degree_over_k: float  # as a bracket over K counts it; infinite if it may not stand there
    rules: frozenset = frozenset()
    strict: bool = False


class Step(NamedTuple):
    polynomial: dict
    degree: int
    degree_over_k: float
    rules: frozenset
    strict: bool
    given: list


def root_rows(root):
    b, m, low, high = root["root"], root["polynomial"], root["low"], root["high"]
    require(names_in(m) <= {b}, "the polynomial holds another name")
    require(low <= high, "the interval is empty")
    require(evaluate(m, {b: low}) * evaluate(m, {b: high}) <= 0, "the sign does not change")
    return [(m, "="), (add(variable(b), constant(-low)), ">="), (add(constant(high), scale(-1, variable(b))), ">=")]


def check_steps(system, roots, trees):
    added = [row for i, root in enumerate(roots) for row in at(f"root {i}", root_rows, root)]
    steps = []
    for i, tree in enumerate(trees):
        steps.append(at(f"step {i}", Derivation(system, added, steps, tree).step))
    return steps


def is_contradiction(step, system):
    q = system.reduce(step.polynomial)
    return is_constant(q) and (q[ONE] < 0 if q else step.strict)


class Derivation:
    """One step that is being checked, and all that it may cite."""

    def __init__(self, system, root_rows, earlier, tree):
        self.system, self.earlier, self.tree, self.given = system, earlier, tree, tree["given"]
        self.rows = system.rows + root_rows + self.given
        self.normal = system.reduce if tree["booleans"] is None else dict
        self.rules = frozenset(["root"] * bool(root_rows) + ["symmetry"] * bool(tree["symmetry"]))

    def step(self):
        p = self.tree["polynomial"]
        terms = [at(f"term {i}", self.term, term) for i, term in enumerate(self.tree["terms"])]
        terms += [self.boolean_term(x, a) for x, a in self.tree["booleans"] or []]
        permutations = [check_permutation(pairs, self.system, self.rows, p) for pairs in self.tree["symmetry"]]
        rest = self.normal(add(p, *(scale(-1, term.value) for term in terms)))
        require(orbit_sums_vanish(rest, permutations), "the identity fails")
        return Step(
            polynomial=p,
            degree=even(max(2, degree(p), *(term.degree for term in terms))),
            degree_over_k=max((term.degree_over_k for term in terms), default=0),
            rules=self.rules.union(*(term.rules for term in terms)),
            strict=any(term.strict for term in terms),
            given=self.given,
        )

    def lemma(self, i):
        step = cite(self.earlier, i, "earlier step")
        require(step.given == self.given[: len(step.given)], "the cited step rests on other given rows")
        return step

    def term(self, term):
        return getattr(self, f"{next(iter(term))}_term")(term)

    def sos_term(self, term):
        sigma, total = sum_of_squares(term["sos"])
        rows = [cite(self.rows, i, "row") for i in term["rows"]]
        steps = [self.lemma(i) for i in term["steps"]]
        value = sigma
        rules = frozenset(["products"] if len(rows) + len(steps) >= 2 else [])
        for g, relation in rows:
            require(relation != "=", "the row is an equation")
            value = multiply(value, g)
            total += degree(g)
        for step in steps:
            value = multiply(value, step.polynomial)
            total += step.degree
            rules |= step.rules
        sigma = self.normal(sigma)
        positive = is_constant(sigma) and sigma.get(ONE, 0) > 0
        strict = positive and not steps and all(relation == ">" for _, relation in rows)
        return Term(value, total, math.inf if steps else total, rules, strict)

    def row_term(self, term):
        a, (h, relation) = term["multiplier"], cite(self.rows, term["row"], "row")
        require(relation == "=", "the row is not an equation")
        return Term(multiply(a, h), degree(a) + degree(h), degree(a) + degree(h))

    def pair_term(self, term):
        a, (plus, minus) = term["multiplier"], map(self.lemma, term["pair"])
        require(minus.polynomial == scale(-1, plus.polynomial), "the steps are not opposite")
        return Term(
            value=multiply(a, plus.polynomial),
            degree=max(plus.degree, minus.degree) + 2 * degree(a),
            degree_over_k=degree(a) + degree(plus.polynomial),
            rules=plus.rules | minus.rules,
        )

    def matrix_term(self, term):
        matrix = cite(self.system.matrices, term["matrix"], "matrix row")
        gram, basis, positions = gram_matrix(term["weights"]), term["weights"]["basis"], term["positions"]
        require(len(positions) == len(basis), "not one position for each member of the basis")
        require(all(i < matrix.order for i in positions), "a position is outside the matrix")
        products = (
            multiply({merge(basis[a] + basis[c]): gram[a][c]}, matrix.entry(i, j))
            for a, i in enumerate(positions)
            for c, j in enumerate(positions)
        )
        return Term(add(*products), 2 * degree(basis) + matrix.degree(), math.inf, frozenset(["matrix"]))

    def cases_term(self, term):
        v, (first, second) = term["value"], (cite(self.earlier, i, "earlier step") for i in term["cases"])
        require(first.given, "the first case has no row of its own")
        q = first.given[-1][0]
        require(first.given == [*self.given, (q, ">=")], "the first case rests on other rows")
        require(second.given == [*self.given, (scale(-1, q), ">")], "the second case is not the rest")
        possible = [step for step in (first, second) if not is_contradiction(step, self.system)]
        reduce = self.system.reduce
        require(all(reduce(step.polynomial) == reduce(v) for step in possible), "a case proves something else")
        return Term(
            value=v,
            degree=max(degree(v), first.degree, second.degree),
            degree_over_k=math.inf,
            rules=first.rules | second.rules | {"cases"},
            strict=all(step.strict for step in possible),
        )

    def boolean_term(self, x, a):
        require(x in self.system.boolean, f"{x!a} is not a Boolean variable")
        axiom = collect([(((x, 2),), 1), (((x, 1),), -1)])
        return Term(multiply(a, axiom), degree(a) + 2, degree(a) + 2)
