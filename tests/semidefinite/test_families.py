"""`bound` on problems of SDPLIB's families. An oracle that shares no code works each answer out again."""

import json
from fractions import Fraction

import pytest

import sdpa_samples as samples
from sdpa_oracle import dual_value, is_psd, value_at
from support import SHARED, needs_shared, run_json

slow = pytest.mark.slow
CYCLE = [(i, (i + 1) % 5) for i in range(5)]


def bounded(path, tmp_path, *options):
    code, (report,) = run_json("bound", path, "--out", tmp_path / "c.json", *options)
    assert (code, report["verdict"]) == (0, "verified"), report
    return report


def bracket(path, tmp_path, *options):
    """The two sides, as the oracle confirms them."""
    report = bounded(path, tmp_path, *options)
    low, high = Fraction(report["bound"]), Fraction(report["solution_value"])
    assert low <= dual_value(path, tmp_path / "c.json") <= value_at(path, report["point"]) == high
    assert high - low <= max(1, abs(low)) / 10**5
    return low, high


def written(tmp_path, text):
    (path := tmp_path / "p.dat-s").write_text(text)
    return path


def test_the_oracle_can_fail(tmp_path):
    assert is_psd([[1, 1], [1, 1]]) and not is_psd([[0, 1], [1, 5]]) and not is_psd([[1, 2], [2, 3]])
    path = written(tmp_path, samples.theta(5, CYCLE))
    with pytest.raises(AssertionError):
        value_at(path, {"x1": 2})


@pytest.mark.parametrize(
    ("family", "arguments"),
    [
        (samples.control, (3,)),
        (samples.truss, (2, 1, 2)),
        (samples.arch, (2, 1)),
        (samples.mcp, (12, 0.3)),
        (samples.qp, (8, 0.4)),
        (samples.gpp, (14, 0.3)),
        (samples.qap, (3,)),
        (samples.theta_by_signs, (5, CYCLE)),
        pytest.param(samples.control, (8, 1), marks=slow),
        pytest.param(samples.qap, (5, 1), marks=slow),
        pytest.param(samples.hinf, (3, 1), marks=slow),
        pytest.param(samples.hinf, (3, 2, False), marks=slow),
        pytest.param(samples.hinf, (4, 3), marks=slow),
    ],
)
def test_each_family_is_bracketed(family, arguments, tmp_path):
    bracket(written(tmp_path, family(*arguments)), tmp_path)


def test_an_irrational_optimum_to_any_accuracy(tmp_path):
    low, high = bracket(written(tmp_path, samples.theta(5, CYCLE)), tmp_path, "--epsilon", "1e-40")
    assert low**2 < 5 < high**2 and high - low <= Fraction(1, 10**40)


def test_a_rational_optimum_is_met_exactly(tmp_path):
    assert bracket(written(tmp_path, samples.theta(6, [(i, (i + 1) % 6) for i in range(6)])), tmp_path) == (3, 3)


def test_a_diagonal_problem_is_proved_by_a_thin_factor(tmp_path):
    """An odd cycle's relaxed cut is n * cos(pi / 2n)^2."""
    n = 101
    entries = [(0, 0, i, i, 0.5) for i in range(n)] + [(0, 0, i, (i + 1) % n, -0.25) for i in range(n)]
    text = samples.text([1] * n, [n], entries + [(i + 1, 0, i, i, 1) for i in range(n)])
    report = bounded(written(tmp_path, text), tmp_path)
    assert (
        100.975 < Fraction(report["bound"]) < 100.975573 and 100.975571 < Fraction(report["solution_value"]) < 100.976
    )
    assert "factor" in json.loads((tmp_path / "c.json").read_text())["steps"][0]["terms"][0]["weights"]


def test_infeasibility(tmp_path):
    path = written(tmp_path, samples.infeasible(4, 6))
    assert bounded(path, tmp_path)["infeasible"]
    assert dual_value(path, tmp_path / "c.json", share=0) > 0


def test_unboundedness(tmp_path):
    path = written(tmp_path, samples.unbounded(4, 6))
    assert bounded(path, tmp_path)["unbounded"]
    start, ray = json.loads((tmp_path / "c.json").read_text())["evidence"][0]
    value_at(path, start["point"])
    assert value_at(path, ray["point"], constant=0) < 0


@slow
@needs_shared
@pytest.mark.parametrize(("name", "optimum"), [("hinf1", 0), ("hinf4", 271.49772), ("hinf12", 0), ("hinf13", 0)])
def test_the_exact_optima_that_differ_from_the_published_ones(name, optimum, tmp_path):
    low, high = bracket(SHARED / "data" / "sdplib" / f"{name}.dat-s", tmp_path)
    assert (low, high) == pytest.approx((optimum, optimum), rel=1e-6, abs=1e-7)
