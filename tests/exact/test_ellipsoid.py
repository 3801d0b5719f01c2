"""The ellipsoid method: its geometry, its oracle, and both sides of what it returns."""

import ast
import random
from itertools import pairwise
from pathlib import Path

import pytest
from attrs import evolve
from flint import fmpq, fmpq_mat, fmpz
from hypothesis import given, settings
from hypothesis import strategies as st

from exact_pencils import checked_sides, cycle, matrix_at, moment_pencil, scalar
from squarely._solvers import ellipsoid
from squarely._solvers.ellipsoid import solve_by_ellipsoid
from squarely._solvers.ellipsoid.certificates import CertificateSpace, magnitude_limit, magnitudes
from squarely._solvers.ellipsoid.optimise import inner_radius, maximise, outer_radius, volume_threshold
from squarely._solvers.ellipsoid.oracle import Oracle, value_of
from squarely._solvers.ellipsoid.shape import Ellipsoid, cuts_needed
from squarely._solvers.gap import proved_bound
from squarely._solvers.pencil import Pencil, PencilBlock
from squarely._values.elimination import negative_witness
from squarely._values.errors import OverLimit

EPSILON = fmpq(1, 2**20)


def axes_of(shape):
    return fmpq_mat(shape.axes) * fmpq(shape.stretch, fmpz(2) ** (shape.guard + shape.places))


def holds(shape, point):
    offset = fmpq_mat([[a - b] for a, b in zip(point, shape.point(), strict=True)])
    return sum(x * x for x in axes_of(shape).solve(offset).entries()) <= 1


@pytest.mark.parametrize("n", [2, 3, 5])
def test_a_cut_keeps_the_rim_and_the_pole_of_its_half_and_loses_volume(n):
    """These points lie on the exact new ellipsoid, so any rounding that is not covered puts one outside."""
    chance, shape = random.Random(n), Ellipsoid(n, 4)
    for count in range(80 * n):
        axes, centre = axes_of(shape), shape.point()
        normal = [fmpz(chance.randint(-9, 9) if count % 7 == 0 else 10**k) for k in range(n)]
        normal[0] = normal[0] or fmpz(1)
        pole = (fmpq_mat([normal]) * axes).entries()
        rim = [-pole[1], pole[0]] + [0] * (n - 2)
        kept = []
        for u in (pole, rim, [-x for x in rim]):
            square = sum(x * x for x in u)
            length = fmpq((square.p * square.q << 400).isqrt() + 1, square.q << 200)
            offsets = (axes * fmpq_mat([[x / length] for x in u])).entries()
            kept.append([c + x for c, x in zip(centre, offsets, strict=True)])
        shape.cut(normal)
        assert all(holds(shape, point) for point in kept)
        assert abs(axes_of(shape).det() / axes.det()) <= 1 - fmpq(1, 3 * n)


def test_the_precision_rises_with_the_thinnest_axis():
    shape, target = Ellipsoid(2, 2), [fmpq(1, 3), fmpq(-2, 7)]
    first = shape.places
    for _ in range(1000):
        side = 1 if sum(target) > sum(shape.point()) else -1
        shape.cut([fmpz(side), fmpz(side)])
    assert shape.places > first + 500
    assert holds(shape, target)


def test_the_count_of_cuts_reaches_the_volume_threshold():
    shape, threshold = Ellipsoid(3, 4), volume_threshold(3, fmpq(1, 100))
    for count in range(cuts_needed(3, fmpq(4), threshold)):
        shape.cut([fmpz(count % 3 == k) for k in range(3)])
    assert 2**3 * abs(axes_of(shape).det()) <= threshold == fmpq(1, 2 * 300**3)


def test_the_radii_are_the_papers():
    assert [inner_radius(p) for p in (1, 2, 3)] == [fmpq(1, 4), fmpq(1, 48), fmpq(1, 432)]
    assert [outer_radius(p) for p in (1, 2, 3, 4, 5)] == [1, 2, 4, 4, 8]


@given(st.lists(st.lists(st.integers(-2, 9), min_size=6, max_size=6), min_size=1, max_size=5))
def test_the_oracle_accepts_exactly_the_body_and_never_cuts_off_a_solution(queries):
    pencil = moment_pencil(3)
    oracle = Oracle(pencil.blocks, 6)
    vertices = [[1, a, b, c, a * b, a * c, b * c] for a in (0, 1) for b in (0, 1) for c in (0, 1)]
    for query in [[8, *query] for query in queries] + vertices:
        query = list(map(fmpz, query))
        matrix = matrix_at(pencil.blocks[0], [fmpq(x, query[0]) for x in query[1:]])
        cut = oracle.separate(query)
        assert (cut is None) == (not negative_witness(matrix.numer_denom()[0].tolist()))
        if cut is not None:
            assert value_of(cut, query) < 0 <= min(value_of(cut, vertex) for vertex in vertices)


def test_the_five_cycle_is_bracketed_around_the_root_of_five():
    pencil = moment_pencil(5, cycle(5))
    attained, bound = checked_sides(pencil, solve_by_ellipsoid(pencil, EPSILON))
    assert attained**2 < 5 < bound**2
    assert bound - attained <= EPSILON


@settings(max_examples=15)
@given(st.lists(st.integers(-1000, 1000), min_size=3, max_size=3), st.integers(-3, 40))
def test_any_objective_on_a_path_is_solved_to_any_accuracy(weights, bits):
    pencil, epsilon = moment_pencil(3, [(0, 1), (1, 2)], weights=weights), fmpq(2) ** -bits
    attained, bound = checked_sides(pencil, solve_by_ellipsoid(pencil, epsilon))
    a, b, c = weights
    assert attained <= max(0, a, b, c, a + c) <= bound <= attained + epsilon


@pytest.mark.parametrize("weight", [3, -3])
def test_one_coordinate(weight):
    pencil = moment_pencil(1, weights=[weight])
    attained, bound = checked_sides(pencil, solve_by_ellipsoid(pencil, EPSILON))
    assert attained <= max(0, weight) <= bound <= attained + EPSILON


def test_no_coordinate():
    pencil = Pencil(0, {0: fmpq(7)}, [scalar({0: 1})], ())
    assert checked_sides(pencil, solve_by_ellipsoid(pencil, EPSILON)) == (7, 7)
    indefinite = PencilBlock(2, {(0, 0): {0: fmpq(1)}, (1, 0): {0: fmpq(2)}, (1, 1): {0: fmpq(1)}})
    pencil = Pencil(0, {0: fmpq(7)}, [scalar({0: 1}), indefinite], None)
    attained, bound = checked_sides(pencil, solve_by_ellipsoid(pencil, EPSILON))
    assert attained is None and bound < -7


@pytest.mark.parametrize("margin", [fmpq(1), fmpq(1, 10**9)])
@pytest.mark.parametrize("weights", [[0, 0], [1, -2]])
def test_an_empty_body_is_refuted_however_narrowly_it_is_empty(margin, weights):
    pencil = moment_pencil(2, weights=weights, rows=[([1, 1], 1), ([-1, -1], -1 - margin)], interior=False)
    attained, bound = checked_sides(pencil, solve_by_ellipsoid(pencil, EPSILON))
    assert attained is None and bound < -sum(map(abs, weights))


def test_a_thin_body_still_gets_its_bound():
    pencil = moment_pencil(3, weights=[1, 2, 3], rows=[([1, 1, 1], 1), ([-1, -1, -1], -1)], interior=False)
    attained, bound = checked_sides(pencil, solve_by_ellipsoid(pencil, EPSILON))
    assert attained is None and 3 <= bound <= 3 + EPSILON


def test_a_small_body_is_found_without_its_centre():
    width = fmpq(1, 10**6)
    pencil = Pencil(1, {1: fmpq(1)}, [scalar({0: -fmpq(1, 3), 1: 1}), scalar({0: fmpq(1, 3) + width, 1: -1})], None)
    (found,) = maximise(pencil, width / 100, width / 2).point
    assert fmpq(1, 3) + width * 99 / 100 <= found <= fmpq(1, 3) + width


def test_the_magnitude_is_raised_until_a_certificate_fits():
    small = fmpq(1, 10**6)
    cube = moment_pencil(1)
    pencil = evolve(cube, blocks=[*cube.blocks, scalar({0: small / 2, 1: -small})], interior=[fmpq(1, 4)])
    bounds = list(magnitudes(pencil))
    assert bounds[:3] == [2 * 4, 2 * 16, 2 * 256] and bounds[-2] < magnitude_limit(pencil) <= bounds[-1]
    assert all(a < b for a, b in pairwise(bounds))
    assert proved_bound(pencil, CertificateSpace(pencil).search(bounds[0], EPSILON, fmpq(0))) > fmpq(9, 10)
    attained, bound = checked_sides(pencil, solve_by_ellipsoid(pencil, EPSILON))
    assert attained <= fmpq(1, 2) <= bound <= attained + EPSILON


def test_a_large_model_is_refused_with_its_size_and_the_alternative():
    with pytest.raises(OverLimit, match=r"190 coordinates.*order 21.*default method"):
        solve_by_ellipsoid(moment_pencil(20, cycle(20)), EPSILON)


def test_the_method_has_no_floating_point():
    for path in Path(ellipsoid.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            assert not (isinstance(node, ast.Constant) and isinstance(node.value, float)), path
            assert not (isinstance(node, ast.Name | ast.alias) and ast.unparse(node) in ("float", "arb")), path
            assert not (isinstance(node, ast.Import | ast.ImportFrom) and "numpy" in ast.unparse(node)), path
