"""`prove` and `refute` say which of three things they know, and are never wrong."""

from fractions import Fraction
from itertools import combinations

import pytest
from attrs import evolve
from hypothesis import given
from hypothesis import strategies as st

import squarely
from small_systems import (
    any_systems,
    cycle,
    guaranteed_systems,
    names,
    optimum,
    polynomial,
    satisfies,
    solutions,
    value,
)
from squarely import Problem, SquarelyError
from squarely_kernel import check
from squarely_kernel.grammar import Row
from squarely_kernel.polynomials import spell
from squarely_kernel.rules._moments import HOLDS

TOTAL = "x1 + x2 + x3 + x4 + x5"
ROUNDED = ["rounding"]


def pigeons(holes):
    x = {(p, h): f"p{p}h{h}" for p in range(holes + 1) for h in range(holes)}
    rows = [{(): -1} | {(x[p, h],): 1 for h in range(holes)} for p in range(holes + 1)]
    pairs = combinations(range(holes + 1), 2)
    rows += [{(): 1, (x[p, h],): -1, (x[q, h],): -1} for p, q in pairs for h in range(holes)]
    return Problem(tuple(x.values()), (), tuple(Row(polynomial(row), ">=") for row in rows))


@pytest.mark.parametrize(
    "claim, options, rules",
    [
        (f"{TOTAL} <= 2", {}, ROUNDED),
        (f"{TOTAL} <= 2.1", {}, ROUNDED),
        (f"{TOTAL} <= 2.3", {}, None),
        (f"{TOTAL} <= 2", {"degree": 4, "epsilon": "1e-3"}, None),
        (f"{TOTAL} <= 2", {"degree": 4, "epsilon": "2^-40"}, None),
        (f"{TOTAL} < 3", {}, ["strictness"]),
        ("x1*x2 <= 0", {}, None),
        ("x1*x2 + x3*x4 = 0", {}, None),
        ("x1*x3*x2 = 0", {"degree": 4}, None),
    ],
)
def test_true_claims_on_the_five_cycle(claim, options, rules):
    result = squarely.prove(cycle(5), claim, **options)
    assert result.verdict == "verified", result.reason
    assert result.report().get("rules") == rules
    assert ("by rounding" in result.claim) == (rules == ROUNDED)
    assert result.proof_degree <= 4 * options.get("degree", 2) + 4


def test_epsilon_is_part_of_the_claim_that_is_printed():
    assert "9/4 - x1" in squarely.prove(cycle(5), f"{TOTAL} <= 2", epsilon="1/4").claim


@pytest.mark.parametrize("claim", [f"{TOTAL} <= 1.9", f"{TOTAL} < 2", "x1*x3 = 0"])
def test_a_false_claim_gets_a_checked_counterexample(claim):
    result = squarely.prove(cycle(5), claim)
    assert result.verdict == "rejected" and result.reason.startswith("false")
    assert len(result.report()["counterexample"]) == 2 and satisfies(cycle(5), result.report()["counterexample"])
    assert "at some solution" in check(result.certificate).report()["claim"]


def test_a_true_claim_beyond_the_degree_gets_a_checked_pseudoexpectation():
    x = names(5)
    rows = tuple(Row(polynomial({(): 2, **{(a,): -1 for a in triple}}), ">=") for triple in combinations(x, 3))
    result = squarely.prove(Problem(x, (), rows), f"{TOTAL} <= 2")
    assert result.verdict == "not-found" and result.report()["unprovable_at_degree"] == 2
    assert "has no proof of degree 2" in check(result.certificate).report()["claim"]


def test_a_search_that_is_cut_short_is_undecided():
    result = squarely.prove(cycle(5), f"{TOTAL} <= 2.3", time_limit=1e-9)
    assert (result.verdict, result.certificate) == ("not-found", None) and result.reason.startswith("undecided")


@given(
    guaranteed_systems | any_systems(), st.sampled_from([">=", ">", "="]), st.sampled_from([0, 1, -1, Fraction(1, 8)])
)
def test_no_verdict_is_wrong(problem, relation, offset):
    p = problem.objective.polynomial
    threshold = (optimum(evolve(problem, objective=evolve(problem.objective, sense="min"))) or 0) - offset
    result = squarely.prove(problem, f"{spell(p)} {relation} {threshold}")
    true = all(HOLDS[relation](value(p, ones), threshold) for ones in solutions(problem))
    assert result.verdict in (("verified", "not-found") if true else ("rejected", "not-found")), result.reason


@given(guaranteed_systems.filter(solutions))
def test_whatever_the_relaxation_bounds_is_proved_within_8d_plus_4(problem):
    bound, relation = squarely.bound(problem).bound, "<=" if problem.objective.sense == "max" else ">="
    result = squarely.prove(problem, f"{spell(problem.objective.polynomial)} {relation} {bound}", epsilon="1e-3")
    assert result.verdict == "verified" and result.proof_degree <= 12 and "rules" not in result.report()


@given(guaranteed_systems | any_systems())
def test_refute_is_never_wrong(problem):
    result = squarely.refute(problem)
    if solutions(problem):
        assert result.verdict == "rejected" and satisfies(problem, result.report()["counterexample"])
    else:
        assert result.infeasible or result.verdict == "not-found"


def test_pigeons_are_refuted_by_the_relaxation():
    result = squarely.refute(pigeons(3))
    assert result.infeasible and result.proof_degree == 4
    assert squarely.prove(pigeons(3), "p0h0 > 7").verdict == "verified"


def test_parity_has_no_refutation_at_degree_two():
    odd = Problem(names(5), (), (Row(polynomial({(): -5} | {(x,): 2 for x in names(5)}), "="),))
    assert squarely.refute(odd).report()["unprovable_at_degree"] == 2
    assert squarely.refute(odd, degree=6).infeasible


@pytest.mark.parametrize("claim", ["x1 + x2 <= 1", "3*x2 + 3*x1 <= 3", "x1 + x2 <= 1.5", "x1^2 + x2 < 2"])
def test_a_claim_that_restates_a_row_cites_it(claim):
    result = squarely.prove(cycle(5), claim)
    assert result.proof_degree == 2 and "rounding" not in result.claim and b"gram" not in result.certificate


@pytest.mark.parametrize("claim", ["x1 + x2 < 1", "x1 + x2 >= 1", "x1 + x2 <= 0.5", "x1 + x2 = 1"])
def test_a_row_does_not_prove_its_near_misses(claim):
    assert squarely.prove(cycle(5), claim).verdict == "rejected"


def knapsack(n, total):
    return Problem(names(n), (), (Row(polynomial({(): -Fraction(total)} | {(x,): 1 for x in names(n)}), "="),))


@pytest.mark.parametrize("n, total, degree", [(5, "5/2", 2), (5, "5/2", 4), (9, "9/2", 4), (7, "7/2", 6)])
def test_grigorievs_knapsack_has_no_plain_refutation(n, total, degree):
    result = squarely.refute(knapsack(n, total), degree=degree, plain=True)
    assert (result.verdict, result.report()["unprovable_at_degree"]) == ("not-found", degree)


def test_a_plain_refutation_is_within_its_degree():
    result = squarely.refute(knapsack(5, "5/2"), degree=6, plain=True)
    assert result.infeasible and result.proof_degree == 6


def test_propagation_does_not_stand_in_for_a_plain_refutation_of_degree_two():
    rows = [{("x1",): 4, (): -1}, {("x2",): 4, (): -1}, {(): 1, ("x1",): -1, ("x2",): -1}]
    problem = Problem(names(2), (), tuple(Row(polynomial(row), ">=") for row in rows))
    assert squarely.refute(problem).infeasible and squarely.refute(problem, degree=4, plain=True).infeasible
    assert squarely.refute(problem, plain=True).report()["unprovable_at_degree"] == 2


def test_a_plain_proof_uses_neither_identities_nor_rounding():
    for claim in (f"{TOTAL} <= 2", f"{TOTAL} <= 2.3"):
        assert squarely.prove(cycle(5), claim, plain=True).report()["unprovable_at_degree"] == 2
    result = squarely.prove(cycle(5), f"{TOTAL} <= 2.6", plain=True)
    assert result.proof_degree == 2 and "rules" not in result.report()
    with pytest.raises(SquarelyError, match="a strict claim has no degree"):
        squarely.prove(cycle(5), f"{TOTAL} < 3", plain=True)
