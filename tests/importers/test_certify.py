"""Certificates built in Python."""

from fractions import Fraction

import numpy as np
import pytest
import sympy

from squarely import certify, gram, squares

x, y = sympy.symbols("x y")
QUARTIC = 2 * x**4 + 2 * x**3 * y - x**2 * y**2 + 5 * y**4
Q = [[2, 1, -3], [1, 5, 0], [-3, 0, 5]]


@pytest.mark.parametrize(
    "matrix",
    [Q, np.array(Q), np.array(Q, float), np.array(Q, object), sympy.Matrix(Q), [list(map(Fraction, r)) for r in Q]],
    ids=range(6),
)
def test_matrices(matrix):
    result = certify(QUARTIC >= 0, gram([x**2, x * y, y**2], matrix))
    assert result and result.digest == certify(f"{QUARTIC} >= 0", gram(["x^2", "x*y", "y^2"], matrix)).digest


@pytest.mark.parametrize(
    "proof",
    [
        "((x - 1)^2 + (y - 1)^2 + disk)/2",
        ((x - 1) ** 2 + (y - 1) ** 2 + sympy.Symbol("disk")) / 2,
        [squares([x - 1, "y - 1"], weights=[0.5, Fraction(1, 2)]), "disk/2"],
        (squares([x - 1, sympy.Poly(y - 1)]) + "disk") / 2,
        sum(np.float64(0.5) * part for part in [squares([x - 1, y - 1]), (2 - x**2 - y**2) * squares([1])]),
    ],
    ids=range(5),
)
def test_rows(proof):
    result = certify(x + y <= 2, proof, rows={"disk": x**2 + y**2 <= 2})
    assert result, result.reason


def test_boolean_variables_equations_and_infeasibility():
    assert certify(x >= 0, x**2, boolean=[x]) and not certify(x >= 0, x**2)
    assert certify(x <= 1, (1 - x) ** 2 / 2 + squares([1]) * (1 - x**2) / 2, rows=[sympy.Eq(x**2, 1)])
    assert certify("infeasible", "a + b", rows=["a: x + y >= 2", "b: x + y <= 1"], boolean="x y").infeasible


def test_one_row_or_variable_needs_no_list():
    assert certify(x >= 0, x**2, boolean=x) and certify(x >= 0, x, rows=x >= 0) and certify(x >= 0, x, rows="x >= 0")


def test_names_that_look_like_products_can_be_quoted_or_be_symbols():
    p = x**2 + y**2 + sympy.Symbol("xy") ** 2
    assert certify(p >= 0, p).digest == certify("x^2 + y^2 + `xy`^2 >= 0", "x^2 + y^2 + xy^2").digest is not None


def test_a_multiplier():
    proof = x**2 * y**2 * (x**2 + y**2 + 1) * (x**2 + y**2 - 2) ** 2 + (x**2 - y**2) ** 2
    assert certify(x**4 * y**2 + x**2 * y**4 + 1 >= 3 * x**2 * y**2, proof, multiplier=(x**2 + y**2) ** 2)


def test_rounding_and_single_floats():
    proof = gram([x**2, x * y, y**2], np.array(Q) + 1e-9)
    assert not certify(QUARTIC >= 0, proof) and certify(QUARTIC >= 0, proof, round=True)
    assert certify(0.1 * x**2 >= 0, "x^2/10")


def test_the_remainder_must_be_evidently_nonnegative():
    claim, proof, rows = x**2 + y**2 + x >= x * y, squares([x - y]), [x >= 0, y >= 0]
    assert certify(claim, proof, rows=rows, remainder=True) and not certify(claim, proof, rows=rows)
    assert "x*y is not evidently nonnegative" in certify(claim, proof, rows=rows[:1], remainder=True).reason


@pytest.mark.parametrize(
    ("claim", "proof", "cause"),
    [
        (sympy.sqrt(2) * x**2 >= 0, squares([x]), "sqrt(2) is irrational"),
        (sympy.sin(x) >= -1, 1, "sin(x) is not a polynomial"),
        ("abs(x) >= 0", 1, "abs(...) is not a polynomial"),
        (1 / x >= 0, 1, "division by x"),
        (sympy.Symbol("r", real=True) ** 2 >= 0, 1, "SymPy decided it"),
        (x, 1, "expected a relation"),
        (x * sympy.Symbol("x", integer=True) >= 0, "x^2", "two different symbols are named x"),
        (sympy.Eq(sympy.Symbol("A", commutative=False), 0), 0, "does not commute"),
        ("xy^2 + x^2 + y^2 >= 0", "xy^2 + x^2 + y^2", "xy could be a variable or a product: write x*y"),
        ("x1^2 + x[1]^2 >= 0", "x1^2 + x[1]^2", "x1 and x[1] could be one variable"),
        ("2e1 + e1^2 >= 0", "20 + e1^2", "2e1 could be a number or a product"),
        ("I^2 >= 0", "I^2", "I is no rational number"),
        ("nan^2 >= 0", "nan^2", "nan is no rational number"),
        ("1_000^2 >= 0", 1, "_000 is no rational number"),
        ("½x^2 >= 0", "½x^2", "½x is no rational number"),
        (x**2 >= 0, gram([x], [[float("nan")]]), "nan"),
        (x**2 >= 0, gram([x], np.eye(2)), "the basis has 1 members"),
        (x**2 >= 0, gram([x], 1), "a list of rows"),
        (x**2 >= 0, None, "None is not a polynomial"),
        (x**2 >= 0, 'gram([x], "q.csv")', "expected a number"),
    ],
)
def test_bad_input_is_a_verdict(claim, proof, cause):
    result = certify(claim, proof)
    assert result.verdict == "malformed" and cause in result.reason
