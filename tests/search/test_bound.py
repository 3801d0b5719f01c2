"""`bound` on small systems, against brute force and known values."""

from fractions import Fraction

import pytest
from attrs import evolve
from hypothesis import given
from hypothesis import strategies as st

import squarely
from small_systems import KINDS, any_systems, closed_systems, cycle, names, optimum, polynomial, satisfies, value
from squarely import Problem, SquarelyError
from squarely_kernel.grammar import Objective, Row


def sign(problem):
    return 1 if problem.objective.sense == "max" else -1


def assert_true_of(problem, result):
    assert result.verdict == "verified", result.reason
    best, report = optimum(problem), result.report()
    if result.infeasible:
        assert best is None
    elif best is not None:
        assert sign(problem) * result.bound >= sign(problem) * best
        assert result.optimum in (None, best)
        assert satisfies(problem, report["solution"])
        assert value(problem.objective.polynomial, report["solution"]) == Fraction(report["solution_value"])


@pytest.mark.parametrize("degree", [2, 4])
@pytest.mark.parametrize("kind", KINDS)
@given(data=st.data())
def test_closed_systems_get_both_sides_in_degree_8d_plus_4(kind, degree, data):
    problem = data.draw(closed_systems(kind, degree))
    result = squarely.bound(problem, degree=degree)
    assert_true_of(problem, result)
    if optimum(problem) is None:
        assert result.infeasible and result.proof_degree <= 4
    else:
        assert result.proof_degree <= 4 * degree + 4
        assert abs(result.bound - result.attained) <= max(1, abs(result.bound)) / Fraction(100_000)
        assert f"over K_{degree}" in result.claim


@pytest.mark.parametrize("options", [{}, {"plain": True}, {"degree": 4}])
@given(any_systems())
def test_any_system_gets_a_true_bound_or_refutation(options, problem):
    result = squarely.bound(problem, **options)
    assert_true_of(problem, result)
    if not result.infeasible and result.attained is None:
        assert any("no pseudoexpectation side" in note for note in result.notes)


@pytest.mark.parametrize("method", ["auto", "first-order", "interior-point"])
def test_the_five_cycle_brackets_the_root_of_five(method):
    result = squarely.bound(cycle(5), method=method)
    assert result.attained**2 < 5 < result.bound**2
    assert result.bound - result.attained <= result.bound / 100_000
    assert (result.proof_degree, result.optimum) == (4, 2)


@pytest.mark.parametrize(
    "options, truth",
    [({"degree": 4}, 2), ({"degree": 6}, 2), ({"plain": True}, 2.5), ({"plain": True, "degree": 4}, 2)],
)
def test_other_relaxations_of_the_five_cycle(options, truth):
    result = squarely.bound(cycle(5), **options)
    assert truth - 1e-4 < result.attained <= truth <= result.bound < truth + 1e-4


def test_a_plain_proof_stays_within_its_degree():
    result = squarely.bound(cycle(5), plain=True)
    assert result.proof_degree == 2 and "over S_2" in result.claim


def test_an_equation_whose_multiples_are_all_the_identities_gets_both_sides():
    x = names(6)
    cut = {(a,): 2 for a in x} | {(a, b): -2 for a, b in zip(x, x[1:] + x[:1], strict=True)}
    half = Row(polynomial({(): -3} | {(a,): 1 for a in x}), "=")
    result = squarely.bound(Problem(x, (), (half,), Objective("min", polynomial(cut))))
    assert "over K_2" in result.claim
    assert result.bound <= Fraction(3, 2) <= result.attained


@pytest.mark.parametrize("scale", [Fraction(10**400), Fraction(1, 10**40), Fraction(7, 3)])
def test_coefficients_beyond_floating_point_are_scaled(scale):
    problem = cycle(5)
    rows = tuple(Row(polynomial({m: int(c) * scale for m, c in row.polynomial.items()}), ">=") for row in problem.rows)
    objective = Objective("max", polynomial({(x,): scale for x in problem.boolean}))
    result = squarely.bound(evolve(problem, rows=rows, objective=objective), epsilon=scale / 10**6)
    assert result.verdict == "verified"
    assert (result.attained / scale) ** 2 < 5 < (result.bound / scale) ** 2


def test_a_problem_with_no_variable_has_its_constant():
    result = squarely.bound(Problem(objective=Objective("min", polynomial({(): 3}))))
    assert (result.bound, result.attained, result.optimum) == (3, 3, 3)


def test_a_model_that_cannot_fit_is_refused_with_the_degree_that_would():
    with pytest.raises(SquarelyError, match="order 20,101.*degree 2 would fit") as error:
        squarely.bound(cycle(200), degree=4)
    assert error.value.verdict == "over-limit"


def test_a_time_limit_gives_the_bracket_so_far():
    result = squarely.bound(cycle(31), time_limit=1e-9)
    assert result.verdict == "verified" and result.attained <= 15.5 and result.bound >= 15
    assert "the time limit stopped the solver" in result.notes
    assert squarely.bound(cycle(31), time_limit=1e-9, epsilon="1e-3").verdict == "not-found"


@pytest.mark.parametrize(
    "options, cause",
    [
        ({"degree": 3}, "even"),
        ({"epsilon": 0}, "positive"),
        ({"epsilon": "-1"}, "negative"),
        ({"epsilon": "tiny"}, "such as 1e-6"),
        ({"epsilon": "1/0"}, "such as 1e-6"),
        ({"epsilon": "2^-999999999"}, "digits limit"),
        ({"method": "magic"}, "must be one of"),
        ({"time_limit": float("nan")}, "positive"),
    ],
)
def test_bad_options_are_named(options, cause):
    with pytest.raises(SquarelyError, match=cause):
        squarely.bound(cycle(5), **options)


def test_an_objective_above_the_degree_is_refused():
    problem = evolve(cycle(5), objective=Objective("max", polynomial({("x1", "x3", "x5"): 1})))
    with pytest.raises(SquarelyError, match="at least 4"):
        squarely.bound(problem, degree=2)
