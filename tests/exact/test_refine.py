"""Multiprecision refinement: exact sides at any accuracy, from poor starts and at degenerate optima."""

import time

import numpy as np
import pytest
from attrs import evolve
from flint import arb, ctx, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from exact_pencils import checked_sides, cycle, moment_pencil, negated_square, scalar
from squarely._solvers.interior_point import cholesky
from squarely._solvers.interior_point.arithmetic import mapped, precise, surely_definite
from squarely._solvers.pencil import Pencil, PencilBlock
from squarely._solvers.refine import refine, schedule
from squarely._values.errors import OverLimit

FIVE_CYCLE = moment_pencil(5, cycle(5))


def from_nothing(pencil, bits, deadline=None):
    grams = [np.eye(block.order) for block in pencil.blocks]
    return refine(pencil, np.zeros(pencil.dimension), grams, fmpq(1, 2**bits), deadline)


def in_floats(solution, noise):
    """A solution as a solver would give it: a little outside both cones."""
    chance = np.random.default_rng(0)
    point = np.array([float(x) for x in solution.point]) * (1 + noise)
    grams = [np.array([[float(x / fmpq(g.denominator)) for x in row] for row in g.rows]) for g in solution.grams]
    return point, [gram + noise * (chance.normal(size=gram.shape) - np.eye(len(gram))) for gram in grams]


def gap_of(pencil, solution):
    attained, bound = checked_sides(pencil, solution)
    return bound - attained


@pytest.mark.parametrize("bits", [10, 25, 200, 400, 3000])
def test_the_five_cycle_reaches_any_accuracy_with_numbers_of_that_length(bits):
    solution = refine(FIVE_CYCLE, *in_floats(from_nothing(FIVE_CYCLE, 30), 1e-6), fmpq(1, 2**bits))
    attained, bound = checked_sides(FIVE_CYCLE, solution)
    assert attained**2 < 5 < bound**2 and bound - attained <= fmpq(1, 2**bits)
    denominators = [x.q for x in solution.point] + [gram.denominator for gram in solution.grams]
    assert max(denominators).bit_length() <= bits + 32


def test_an_optimum_that_is_not_unique_needs_no_multiprecision_factorisation(monkeypatch):
    monkeypatch.setattr(schedule, "MOST_PRECISE_COORDINATES", 0)
    pencil = moment_pencil(5, cycle(5), degree=4)
    attained, bound = checked_sides(pencil, from_nothing(pencil, 200))
    assert attained <= 2 <= bound <= attained + fmpq(1, 2**200)


def test_an_optimum_that_is_not_strictly_complementary_needs_one(monkeypatch):
    monkeypatch.setattr(cholesky, "TILE", 4)
    pencil = negated_square([1, 2, 3, 4], 0)
    attained, bound = checked_sides(pencil, from_nothing(pencil, 150))
    assert attained <= 0 <= bound <= attained + fmpq(1, 2**150)
    monkeypatch.setattr(schedule, "MOST_PRECISE_COORDINATES", 0)
    assert fmpq(1, 2**150) < gap_of(pencil, from_nothing(pencil, 150)) < fmpq(1, 2**15)


@settings(max_examples=25)
@given(
    st.sets(st.sampled_from([(i, j) for j in range(5) for i in range(j)])),
    st.lists(st.integers(-3, 5), min_size=5, max_size=5),
    st.sampled_from([2, 4]),
)
def test_random_weighted_graphs(edges, weights, degree):
    pencil = moment_pencil(5, edges, degree=degree, weights=weights)
    assert 0 <= gap_of(pencil, from_nothing(pencil, 80)) <= fmpq(1, 2**80)


@pytest.mark.parametrize("scale", [fmpq(1), fmpq(10) ** 30, fmpq(1, 7) ** 30])
def test_rows_and_objectives_of_any_scale_with_no_interior_point_given(scale):
    rows = [([3 * scale, 5 * scale, 4 * scale], 10 * scale), ([1, 1, 2], 3)]
    pencil = moment_pencil(3, weights=[4 / scale, 6 / scale, 7 / scale], rows=rows, interior=False)
    assert gap_of(pencil, from_nothing(pencil, 200)) <= fmpq(1, 2**200)


def test_a_thin_body_gets_its_bound_and_no_point():
    pencil = moment_pencil(3, weights=[1, 2, 3], rows=[([1, 1, 1], 1), ([-1, -1, -1], -1)], interior=False)
    attained, bound = checked_sides(pencil, from_nothing(pencil, 100))
    assert attained is None and 3 <= bound <= 3 + fmpq(1, 2**100)


def test_an_empty_body_ends_with_a_valid_answer():
    pencil = moment_pencil(2, rows=[([1, 1], 1), ([-1, -1], -2)], interior=False)
    attained, bound = checked_sides(pencil, from_nothing(pencil, 100))
    assert attained is None and bound <= 2


def test_a_start_that_is_not_finite_is_only_a_poor_start():
    solution = refine(FIVE_CYCLE, np.full(10, np.nan), [np.full((6, 6), np.inf)], fmpq(1, 2**100))
    assert gap_of(FIVE_CYCLE, solution) <= fmpq(1, 2**100)


def test_a_past_deadline_gives_the_start_made_exact():
    start = in_floats(from_nothing(FIVE_CYCLE, 40), 1e-9)
    solution = refine(FIVE_CYCLE, *start, fmpq(1, 2**200), time.monotonic() - 1)
    assert fmpq(1, 2**200) < gap_of(FIVE_CYCLE, solution) < fmpq(1, 2**15)


def test_a_later_deadline_gives_the_best_so_far(monkeypatch):
    gaps, clock = [], iter(range(10**9))
    monkeypatch.setattr(schedule, "monotonic", clock.__next__)
    from_nothing(FIVE_CYCLE, 2000, 10**9)
    end = next(clock)
    for deadline in (end - 50, end - 20):
        monkeypatch.setattr(schedule, "monotonic", iter(range(10**9)).__next__)
        gaps.append(gap_of(FIVE_CYCLE, from_nothing(FIVE_CYCLE, 2000, deadline)))
    assert fmpq(1, 2**2000) < gaps[1] < gaps[0] < fmpq(1, 2**100)


def test_a_constant_objective_and_a_single_point():
    constant = evolve(FIVE_CYCLE, objective={0: fmpq(3)})
    assert checked_sides(constant, from_nothing(constant, 100)) == (3, 3)
    point = Pencil(0, {0: fmpq(3)}, [scalar({0: 1})], ())
    assert checked_sides(point, from_nothing(point, 100)) == (3, 3)


def test_hopeless_sizes_are_refused():
    with pytest.raises(OverLimit, match="20,000 coordinates and a largest block of order 201"):
        from_nothing(Pencil(20_000, {1: fmpq(1)}, [PencilBlock(201, {})], None), 100)
    with pytest.raises(OverLimit, match="bits are too many"):
        from_nothing(FIVE_CYCLE, 10**6)


def test_definiteness_is_decided_for_the_whole_ball():
    with ctx.workprec(200):
        for sign in (1, 0, -1):
            entries = np.array([[[fmpq(1, 9), fmpq(1, 3)], [fmpq(1, 3), 1 + fmpq(sign, 2**150)]]], dtype=object)
            assert surely_definite(mapped(arb, entries)) == (sign > 0)
        wide = precise(np.eye(2)[None])
        wide[0, 0, 1] = wide[0, 1, 0] = arb(0, 2)
        assert not surely_definite(wide)
