"""Optima over the reals, beside values that are known in closed form."""

from fractions import Fraction

import pytest

DISK = "real x y; x^2 + y^2 <= 1; maximize x*y + x"
"""The optimum is sqrt(27)/4 = 1.29903..."""


def sides(report):
    return sorted(Fraction(report[key]) for key in ("bound", "solution_value"))


@pytest.mark.parametrize(("options", "gap"), [((), 1.3e-5), (("--epsilon", "1e-12"), 1e-12)])
def test_an_irrational_optimum_is_bracketed(options, gap, ask):
    code, report = ask("bound", DISK, *options)
    (low, high), (x, y) = sides(report), map(Fraction, report["point"].values())
    assert code == 0 and 16 * low**2 < 27 < 16 * high**2 and high - low <= gap
    assert x * x + y * y <= 1 and x * y + x == low


@pytest.mark.parametrize(
    ("problem", "optimum"),
    [
        ("real x y; minimize x^4 + y^4 - 4*x*y", "-2"),
        ("real x y; x^2 + y^2 = 25; maximize 3*x + 4*y", "25"),
        ("real x y; 0 <= x <= 1; 0 <= y <= 1; maximize x*y*(1 - x)", "1/4"),
        ("boolean b; real x; x^2 <= 1 + 3*b; maximize x - b/2", "3/2"),
    ],
)
def test_a_rational_optimum_is_exact(problem, optimum, ask):
    code, report = ask("bound", problem)
    assert (code, report["optimum"]) == (0, optimum)


def test_an_infimum_that_no_point_attains(ask):
    code, report = ask("bound", "real x y; x*y >= 1; x > 0; minimize x")
    low, high = sides(report)
    assert code == 0 and low <= 0 < high <= 1e-3 and "optimum" not in report


@pytest.mark.parametrize(
    ("problem", "key"),
    [
        ("real x y; minimize x^3 + y^2", "unbounded"),
        ("real x y; y = x^2; maximize y - x", "unbounded"),
        ("real x y; x^2 + y^2 <= 1; x*y >= 1; minimize x", "infeasible"),
    ],
)
def test_no_optimum(problem, key, ask):
    code, report = ask("bound", problem)
    assert code == 0 and report[key] and "bound" not in report


@pytest.mark.parametrize(("value", "outcome"), [("1.299", "verified"), ("1.2991", "false"), ("1.298", "false")])
def test_a_published_optimum(value, outcome, ask):
    assert ask("audit", f"{DISK}; claim optimum is {value}")[1]["outcome"] == outcome


@pytest.mark.parametrize("count", [12, pytest.param(100, marks=pytest.mark.slow)])
def test_a_chain_is_bounded_by_its_cliques(count, ask):
    terms = " + ".join(f"100*(x{i + 1} - x{i}^2)^2 + (1 - x{i})^2" for i in range(1, count))
    code, report = ask("bound", f"real x1..x{count}; minimize 1 + {terms}", "--degree", 4)
    low, high = sides(report)
    assert code == 0 and 1 - 1e-5 <= low <= 1 <= high <= 1 + 1e-5
