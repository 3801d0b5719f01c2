"""Low rank, symmetry, equations and the time limit: each is chosen unasked, and gives the general model's answer."""

import json
import random
from fractions import Fraction
from itertools import combinations, permutations

import numpy as np
import pytest
from attrs import evolve

import squarely
from small_systems import cycle, names, polynomial, value
from squarely import Problem
from squarely._search.boolean.clock import Clock
from squarely._search.boolean.identities.ranking import Ranking
from squarely._search.boolean.identities.space import closure_space, orientations
from squarely._search.boolean.model.model import build_model
from squarely._search.boolean.relaxation import relax
from squarely._search.settings import Settings
from squarely._solvers.interior_point import solve_by_interior_point
from squarely._solvers.repair import depth
from squarely._solvers.symmetry import reductions
from squarely._values.cube import Cube, graded
from squarely._values.progress import hearing
from squarely_kernel.grammar import Objective, Row
from squarely_kernel.polynomials import spell


def cut(order, edges):
    x, terms = names(order), {}
    for a, b in edges:
        terms[(x[a],)], terms[(x[b],)] = terms.get((x[a],), 0) + 1, terms.get((x[b],), 0) + 1
        terms[tuple(sorted((x[a], x[b])))] = -2
    return Problem(x, objective=Objective("max", polynomial(terms)))


def ring(order):
    return cut(order, [(i, (i + 1) % order) for i in range(order)])


def qubo(order, sense, scale):
    chance, x = random.Random(order), names(order)
    monomials = [
        (),
        *((a,) for a in x[1:]),
        *(tuple(sorted(m)) for m in combinations(x[1:], 2) if chance.random() < 0.2),
    ]
    return Problem(x, objective=Objective(sense, polynomial({m: chance.randint(-99, 99) * scale for m in monomials})))


def stable_sets(order, edges):
    x = names(order)
    rows = tuple(Row(polynomial({(): 1, (x[a],): -1, (x[b],): -1}), ">=") for a, b in edges)
    return Problem(x, (), rows, Objective("max", polynomial({(a,): 1 for a in x})))


def shuffled_paley(order):
    squares, place = {x * x % order for x in range(1, order)}, random.Random(1).sample(range(order), order)
    return stable_sets(order, [(place[a], place[b]) for a, b in combinations(range(order), 2) if b - a in squares])


def assignment(n):
    chance, x = random.Random(n), np.array(names(n * n), object).reshape(n, n)
    rows = tuple(Row(polynomial({(): -1} | {(a,): 1 for a in line}), "=") for line in [*x, *x.T])
    costs = {(a,): chance.randint(1, 30) for a in x.flat}
    best = min(sum(costs[(x[i, j],)] for i, j in enumerate(p)) for p in permutations(range(n)))
    return Problem(tuple(x.flat), (), rows, Objective("min", polynomial(costs))), best


def bound_and_remarks(problem, **options):
    remarks = []
    with hearing(remarks.append):
        return squarely.bound(problem, **options), " ".join(remarks)


@pytest.mark.parametrize("size, degree", [(0, 2), (1, 2), (3, 4), (4, 4), (7, 4), (70, 2)])
def test_ranks_follow_the_graded_order(size, degree):
    masks = sorted(
        (sum(1 << i for i in s) for k in range(degree + 1) for s in combinations(range(size), k)), key=graded
    )
    ranking, ranks, cube = Ranking(size, degree), np.arange(len(masks)), Cube(names(size))
    assert ranking.masks(ranks) == masks and ranking.ranks(masks).tolist() == ranks.tolist()
    assert ranking.monomials(ranks, cube) == list(map(cube.monomial, masks))
    half = [mask for mask in masks if 2 * mask.bit_count() <= degree]
    products = ranking.product(ranks[: len(half), None], ranks[: len(half)])
    assert ranking.masks(products.ravel()) == [a | b for a in half for b in half]


def test_the_tables_agree_with_the_normal_forms():
    x = names(7)
    rows = [{(x[0],): 1, (x[1],): -1}, {(): 1, (x[2],): -1, (x[3],): -1, (x[0],): 1}, {(): 1, (x[0],): -1, (x[4],): -1}]
    equation = Row(polynomial({(): -3, (x[2],): 2, (x[4],): 3, (x[5],): 1, (x[6],): 1}), "=")
    problem = Problem(x, (), (*(Row(polynomial(row), ">=") for row in rows), equation))
    quotient = closure_space(orientations(problem), 4, Clock()).quotient
    tables = quotient.tables
    for mask, row in zip(
        tables.ranking.masks(np.arange(len(tables.slot))), tables.forms[tables.slot].toarray(), strict=True
    ):
        assert {k: c for k, c in enumerate(row) if c} == {k: float(c) for k, c in quotient.form(mask).items()}


def test_the_cut_of_an_odd_ring_is_solved_at_low_rank():
    result, remarks = bound_and_remarks(ring(61))
    assert "at rank" in remarks and "over K_2" in result.claim
    assert result.attained <= 61 * (1 + np.cos(np.pi / 61)) / 2 <= result.bound < result.attained + Fraction(61, 10**5)
    assert result.optimum == 60 or result.report()["solution_value"] == "58"
    assert "vectors" in json.loads(result.certificate)["evidence"][1][1]


@pytest.mark.parametrize("rings", [1, 3])
def test_a_shuffled_band_is_proved_in_small_parts(rings):
    places = random.Random(0).sample(range(301 * rings), 301 * rings)
    edges = [(places[k * 301 + i], places[k * 301 + (i + 1) % 301]) for k in range(rings) for i in range(301)]
    result = squarely.bound(cut(301 * rings, edges))
    assert result.attained <= rings * 301 * (1 + np.cos(np.pi / 301)) / 2 <= result.bound
    assert result.gap <= result.bound / 10**5
    (step,) = json.loads(result.certificate)["steps"]
    assert max(len(term["sos"].get("basis", ())) for term in step["terms"]) < 60


@pytest.mark.parametrize("sense, scale", [("max", 1), ("min", Fraction(7, 3)), ("max", 10**400)])
def test_a_thin_factor_agrees_with_the_whole_model(sense, scale):
    problem = qubo(50, sense, scale)
    thin, whole = squarely.bound(problem), squarely.bound(problem, method="interior-point")
    sign = 1 if sense == "max" else -1
    assert b"vectors" in thin.certificate and b"vectors" not in whole.certificate
    assert sign * (thin.bound - whole.attained) >= 0 and sign * (whole.bound - thin.attained) >= 0
    assert abs(thin.bound - thin.attained) <= abs(thin.bound) / 10**5
    report = thin.report()
    assert value(problem.objective.polynomial, report["solution"]) == Fraction(report["solution_value"])


def test_a_thin_factor_takes_plain_a_fine_gap_and_a_time_limit():
    problem = qubo(60, "max", 1)
    assert "over S_2" in squarely.bound(problem, plain=True).claim
    fine, late = squarely.bound(problem, epsilon="1e-3"), squarely.bound(problem, time_limit=1e-9)
    assert fine and fine.bound - fine.attained <= Fraction(1, 1000)
    assert late.attained < fine.attained < fine.bound < late.bound and "the time limit stopped the solver" in late.notes


@pytest.mark.parametrize("most, verdict", [(61, "verified"), (60, "verified"), (40, "rejected")])
def test_claims_about_a_cut_are_decided_by_a_thin_factor(most, verdict):
    result = squarely.prove(ring(61), f"{spell(ring(61).objective.polynomial)} <= {most}")
    assert result.verdict == verdict and ("rounding" in result.claim) == (most == 60)


def test_a_thin_factor_shows_a_claim_unprovable():
    result = squarely.prove(ring(61), f"{spell(ring(61).objective.polynomial)} <= 60.5", plain=True)
    assert result.report()["unprovable_at_degree"] == 2 and b"vectors" in result.certificate


def directed_rows(order):
    """Only rotations keep these rows, so the algebra has parts of complex type."""
    x = names(order)
    rows = ({(): 3, (x[i],): -2, (x[(i + 1) % order],): -1, (x[(i + 3) % order],): -1} for i in range(order))
    return evolve(stable_sets(order, []), rows=tuple(Row(polynomial(row), ">=") for row in rows))


@pytest.mark.parametrize("problem, degree", [(shuffled_paley(13), 4), (cycle(9), 2), (directed_rows(7), 4)])
def test_each_reduction_lifts_to_an_optimum_of_the_whole_model(problem, degree):
    relaxation = relax(problem, Settings(degree=degree))
    objective = relaxation.space.system.cube.inward(problem.objective.polynomial)
    sdp = build_model(relaxation.space, relaxation.blocks, objective, None).sdp
    optimum = sdp.objective @ solve_by_interior_point(sdp, 1e-8, 600).point
    merged, split = reductions(sdp)
    assert 5 * len(merged.sdp.objective) < len(sdp.objective) and 2 * max(split.sdp.orders) < max(sdp.orders)
    for reduction in (merged, split):
        lifted = reduction.lift(solve_by_interior_point(reduction.sdp, 1e-8, 600))
        assert depth(sdp, lifted.point) > -1e-7 and np.abs(sdp.residual(lifted.gram)).max() < 1e-4
        assert min(np.linalg.eigvalsh(stack).min() for stack in sdp.stacked(lifted.gram)) > -1e-9
        assert (sdp.objective @ lifted.point, sdp.bound(lifted.gram)) == pytest.approx((optimum,) * 2, abs=1e-6)


def test_symmetry_is_found_in_a_shuffled_graph():
    result, remarks = bound_and_remarks(shuffled_paley(61))
    assert "976 moments fall into 2 classes" in remarks and "method" not in remarks
    assert result.attained**2 < 61 < result.bound**2 and result.bound - result.attained < 1e-4


def test_a_random_graph_has_no_symmetry():
    chance = random.Random(0)
    result, remarks = bound_and_remarks(
        stable_sets(60, [e for e in combinations(range(60), 2) if chance.random() < 0.5])
    )
    assert "symmetry: none" in remarks and result.bound - result.attained < 1e-4


@pytest.mark.parametrize("n, degree", [(6, 2), (4, 4), pytest.param(9, 2, marks=pytest.mark.slow)])
def test_an_assignment_problem_gets_both_sides(n, degree):
    problem, best = assignment(n)
    result, remarks = bound_and_remarks(problem, degree=degree)
    assert "eliminated" in remarks and f"over K_{degree}" in result.claim
    assert result.bound <= best == result.optimum and result.attained - result.bound < 1e-3


def test_a_time_limit_during_the_building_gives_a_weaker_bound_or_nothing():
    problem, best = assignment(5)
    result = squarely.bound(problem, degree=4, time_limit=1e-9)
    assert result and result.bound <= best and "while the model was being built" in result.notes[-1]
    assert squarely.bound(problem, degree=4, time_limit=1e-9, epsilon=1).verdict == "not-found"
    claim = f"{spell(problem.objective.polynomial)} >= {best}"
    assert squarely.prove(problem, claim, degree=4, time_limit=1e-9).verdict == "not-found"
