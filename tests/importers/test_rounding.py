"""Floating-point proofs. Rounding repairs the proof, and never changes the claim."""

import json
import random
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pasted import check_text, gram_claim, gram_proof, monomials
from squarely._values.result import statement_in
from squarely_kernel import check
from squarely_kernel.polynomials import spell

QUADRATIC = "real x y\nclaim x^2 + x*y + y^2 + x + 9 >= {}\nproof gram([1, x, y], [{} 0.5 0; 0.5 1 0.5; 0 0.5 1])"


def noisy(matrix, size, seed=0):
    noise = np.random.default_rng(seed).uniform(-size, size, np.shape(matrix))
    return (np.array(matrix, float) + (noise + noise.T) / 2).tolist()


@pytest.mark.parametrize("round", [False, True])
def test_no_leading_minor_is_negative_but_the_matrix_is_not_psd(tmp_path, round):
    text = "real x y\nclaim x^2 + 4*x*y + y^2 >= 0\nproof gram([1, x, y], [[0,0,0],[0,1,2],[0,2,1]])"
    result = check_text(tmp_path, text, round=round)
    assert result.verdict == "rejected" and "w = [0, -2, 1]" in result.reason and "weaker_by" not in result.report()


def test_a_tridiagonal_matrix(tmp_path):
    matrix = (np.diag([10, 12, 15, 19, 24]) + np.eye(5, k=1) + np.eye(5, k=-1)).astype(int).tolist()
    basis = monomials("x", 4)
    assert check_text(tmp_path, gram_claim(basis, matrix) + gram_proof(basis, matrix))


@pytest.mark.parametrize("round", [False, True])
@pytest.mark.parametrize("corner", ["0.33333", "0.33333333", "0.3333333333333333", "0.33333334"])
def test_a_bound_just_above_the_true_one(tmp_path, round, corner):
    result = check_text(tmp_path, QUADRATIC.format("8.66667", corner), round=round)
    assert result.verdict == "rejected" and result.certificate is None and result.bound is None


def test_a_weaker_bound_is_offered_and_holds(tmp_path):
    report = check_text(tmp_path, QUADRATIC.format("8.66667", "0.33333333"), round=True).report()
    assert "claim" not in report and "with >= 8.6666666 in its place" in report["reason"]
    assert Fraction("8.66667") - Fraction(report["weaker_by"]) == Fraction("8.6666666")
    assert check_text(tmp_path, QUADRATIC.format("8.6666666", "0.33333333"), round=True).claim == report["weaker_claim"]


def test_decimals_are_exact_until_rounding_is_asked_for(tmp_path):
    text = QUADRATIC.format("26/3", "0.33333333")
    plain, rounded = check_text(tmp_path, text), check_text(tmp_path, text, round=True)
    assert plain.verdict == "rejected" and "3.4e-09" in plain.reason and "--round" in plain.reason
    assert spell(statement_in(rounded).claims[0].inequality) == "x^2 + x*y + y^2 + x + 1/3"
    assert check(rounded.certificate).report()["digest"] == rounded.digest


@given(st.integers(0, 1000), st.booleans())
def test_a_nonnegative_form_that_is_no_sum_of_squares(tmp_path_factory, seed, near):
    basis = [m for m in monomials("xyz", 3) if len(m) == 3]
    factor = np.random.default_rng(seed).normal(size=(10, 10))
    matrix = factor @ factor.T
    if near:
        diagonal = {("x", "x", "y"): 1, ("y", "y", "z"): 1, ("x", "z", "z"): 1, ("x", "y", "z"): -3}
        matrix = matrix * 1e-9 + np.diag([diagonal.get(m, 0) for m in basis])
    text = "real x y z\nclaim x^4*y^2 + y^4*z^2 + z^4*x^2 - 3*x^2*y^2*z^2 >= 0\n" + gram_proof(basis, matrix.tolist())
    assert check_text(tmp_path_factory.getbasetemp(), text, round=seed % 8 == 0).verdict == "rejected"


@pytest.mark.parametrize("error", [1e-14, 1e-8, 1e-6])
@pytest.mark.parametrize("zeros", [[(1, 2)], [(1, -1), (Fraction(1, 2), 0), (2, 1)]])
def test_a_rational_kernel_is_recovered(tmp_path, zeros, error):
    """Each real zero of the polynomial is in the kernel of every Gram matrix. The entries are not simple fractions."""
    import sympy

    basis, generator = monomials("xy", 3), random.Random(1)
    values = sympy.Matrix([[x ** m.count("x") * y ** m.count("y") for m in basis] for x, y in zeros])
    span = np.array([[Fraction(str(x)) for x in vector] for vector in values.nullspace()])
    factor = np.array([[Fraction(generator.randint(-(10**9), 10**9), 10**9 + 7) for _ in range(20)] for _ in span])
    exact = span.T @ factor @ factor.T @ span / 100
    text = gram_claim(basis, exact) + gram_proof(basis, noisy(exact, error))
    assert not check_text(tmp_path, text) and check_text(tmp_path, text, round=True)


def test_monomials_that_no_proof_can_use_are_dropped(tmp_path):
    """y^2 and then x*y are forced out. A solver's errors in their rows are far above its tolerance."""
    basis = [(), ("x",), ("y",), ("x", "x"), ("x", "y"), ("y", "y")]
    exact = np.zeros((6, 6))
    exact[:4, :4] = [[3, 1, 0, 1], [1, 2, 1, 0], [0, 1, 2, 0], [1, 0, 0, 2]]
    text = gram_claim(basis, exact)
    exact[0, 5] = exact[5, 0] = 0.03
    exact[2, 2] -= 0.06
    exact[5, 5] = exact[4, 4] = 0.0005
    result = check_text(tmp_path, text + gram_proof(basis, noisy(exact, 1e-7)), round=True)
    assert json.loads(result.certificate)["steps"][0]["terms"][0]["sos"]["basis"] == ["1", "x", "y", "x^2"]


def test_the_entries_that_made_up_for_dropped_rows_are_moved_back(tmp_path):
    """Motzkin's polynomial over the full basis, as a first-order solver leaves it: 0.15 off in the entries kept."""
    basis = monomials("xy", 4)
    entries = {("", ""): 1, ("", "xxyy"): -1.15, ("xxyy", "xxyy"): 1.33, ("xy", "xy"): 2.67, ("xxxy", "xyyy"): 0.34}
    for a, b, c in (("x", "xyy", "xxxy"), ("y", "xxy", "xyyy")):
        entries |= {(a, a): 0.85, (a, b): -0.845, (b, b): 0.84, ("xy", c): -1.34, (c, c): 1}
    names = ["".join(m) for m in basis]
    matrix = [[entries.get((a, b), entries.get((b, a), 0)) for b in names] for a in names]
    text = "real x y\nclaim x^4*y^2 + x^2*y^4 + 1 >= 3*x^2*y^2\nmultiplier 1 + x^2 + y^2\n"
    assert check_text(tmp_path, text + gram_proof(basis, noisy(matrix, 1e-6)), round=True)


def test_squares_of_too_low_a_rank_move_into_the_cone(tmp_path):
    text = "real x\nclaim x^4 + 1 >= 0\nproof (x^2 - 1)^2 + (1.41421356*x)^2\n"
    assert check_text(tmp_path, text, round=True)
    text = "real x\nclaim 2*x^4 + 3 >= 0\nproof (1.41421356*x^2 - 1.73205081)^2 + (2.21336384*x)^2\n"
    assert check_text(tmp_path, text, round=True)


@pytest.mark.parametrize(
    "text",
    [
        "real x y\nd: x^2 + y^2 <= 2\nclaim x + y <= 2\n"
        "proof 0.50000001*d + gram([1, x, y], [0.99999998 -0.5 -0.49999999; -0.5 0.50000001 0; -0.49999999 0 0.5])",
        "real x\ne: x^2 = 1\nclaim x <= 1\nproof (0.70710678 - 0.70710679*x)^2 - 0.49999999*e",
        "real x\ng: x >= 0\nclaim x^3 - x^2 + x + 1 >= 0\nproof 1.0000001 + gram([1, x], [1.0 -0.4999; -0.5 1.0001])*g",
        "real x\nclaim x^2 + 2*x + 2 > 0\nproof (1.0000001*x + 0.9999999)^2 + 1.0000002",
        "real x\na: 3*x >= 1\nb: x <= 0\nclaim infeasible\nproof 0.33333333*a + b",
        "real x\na: 3*x > 0\nb: x <= 0\nclaim infeasible\nproof 0.33333333*a + b",
        "real x\nclaim x^2 + 1 >= x\nmultiplier 3*x^2\nproof gram([x, x^2], [2.9999999 -1.5; -1.5 3.0000001])",
    ],
)
def test_proofs_with_rows_strictness_and_multipliers(tmp_path, text):
    assert not check_text(tmp_path, text)
    result = check_text(tmp_path, text, round=True)
    assert result, result.reason


def pentagon(bound, slack):
    """The degree-2 proof for the stable sets of the 5-cycle, whose bound is the square root of 5, to 8 digits."""
    root, cycle = 5**0.5, np.roll(np.eye(5), 1, 0) + np.roll(np.eye(5), -1, 0)
    weight = (root - 1) / 2
    matrix = np.block([[root + slack, -np.ones(5)], [-np.ones((5, 1)), np.eye(5) + weight * cycle]])
    rows = "".join(f"e{i}: x{i}*x{(i + 1) % 5} = 0\n" for i in range(5))
    multiples = "".join(f" - {2 * weight:.8f}*e{i}" for i in range(5))
    proof = f"proof gram([1, x0, x1, x2, x3, x4], {noisy(matrix, 1e-8)}){multiples}"
    return f"boolean x0 x1 x2 x3 x4\n{rows}claim x0 + x1 + x2 + x3 + x4 <= {bound}\n{proof}"


@pytest.mark.parametrize("slack", [0, 2.2361 - 5**0.5])
def test_on_the_cube_the_slack_pays_for_the_residual(tmp_path, slack):
    result = check_text(tmp_path, pentagon("2.2361 at degree 2", slack), round=True)
    assert result.proof_degree == 2 and b'"gram"' not in result.certificate


def test_on_the_cube_a_weaker_bound_is_near(tmp_path):
    result = check_text(tmp_path, pentagon("2.236", 0), round=True)
    assert result.verdict == "rejected" and 5**0.5 < 2.236 + float(Fraction(result.report()["weaker_by"])) < 2.23608
