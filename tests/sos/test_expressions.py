"""Polynomials as other programs print them."""

import pytest
import sympy
from flint import fmpq, fmpz
from hypothesis import given
from hypothesis import strategies as st

from squarely import Limits, Problem
from squarely._formats.sos.expressions import parse_polynomial, parse_relation
from squarely._values.errors import Malformed, OverLimit
from squarely_kernel.polynomials import spell

PROBLEM = Problem(boolean=("b",), real=("x", "y", "z", "v[1]", "v[2]", "w_1", "m[1,2]", "x#1", "x_1.0", "a b", "7"))


def read(text, problem=PROBLEM, **limits):
    return {"*".join(m): str(c) for m, c in parse_polynomial(text, problem, "p", Limits(**limits)).items()}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x**2 - x^2 + x.^2", {"x*x": "1"}),
        ("2x + 3 y", {"x": "2", "y": "3"}),
        ("5 (x+y)^2", {"x*x": "5", "x*y": "10", "y*y": "5"}),
        ("(x+y)(x-y)", {"x*x": "1", "y*y": "-1"}),
        ("3//4x² + 1//2", {"x*x": "3/4", "": "1/2"}),
        ("big(3)//big(4)", {"": "3/4"}),
        ("Rational(3, 4)*x + Rational(-1,2)", {"x": "3/4", "": "-1/2"}),
        (".25 + 1e-3x - 2.E+1*y", {"": "1/4", "x": "1/1000", "y": "-20"}),
        ("0.1", {"": "1/10"}),
        ("−x·y + 2×z", {"x*y": "-1", "z": "2"}),
        ("2xy² - x²y", {"x*y*y": "2", "x*x*y": "-1"}),
        ("v[1]*v[2] + v₁v₂ + v_1 v_2", {"v[1]*v[2]": "3"}),
        ("w_1 + w[1] + m[1, 2]", {"w_1": "2", "m[1,2]": "1"}),
        ("x#1 + x_1.0 # + x", {"x#1": "1", "x_1.0": "1"}),
        ("`a b`^2*`7` + 7", {"7*a b*a b": "1", "": "7"}),
        ("-x^2 - -y", {"x*x": "-1", "y": "1"}),
        ("x^2/3 + y/2*3 + z/-2", {"x*x": "1/3", "y": "3/2", "z": "-1/2"}),
        ("1 + 2/3^2 + 2^-3*x + y^(2) + z^{2} + x^0", {"": "20/9", "x": "1/8", "y*y": "1", "z*z": "1"}),
        ("sqrt(9/4) + 8^(1/3)", {"": "7/2"}),
        ("1 + (-1)^3*x + (-1)^4*y + 0^0", {"": "2", "x": "-1", "y": "1"}),
        ("v(1)*v(2)^2 + m(1, 2) + m_(1,2) + w_{1}", {"v[1]*v[2]*v[2]": "1", "m[1,2]": "2", "w_1": "1"}),
        ("1/2x + 1/2(y + z) + 3/4 x y - 2^2", {"x": "1/2", "y": "1/2", "z": "1/2", "x*y": "3/4", "": "-4"}),
        ("x^1/2 + y^2z + (x/4)y", {"x": "1/2", "y*y*z": "1", "x*y": "1/4"}),
        ("S(1)/3 + sym(2)*x + Integer(4)/8*y", {"": "1/3", "x": "2", "y": "1/2"}),
        ("b^2", {"b*b": "1"}),
        ("x - x;", {}),
    ],
)
def test_spellings(text, expected):
    assert read(text) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x +", "the end of the line"),
        ("1 + x + ", "the end of the line"),
        ("(x", "')'"),
        ("q", "q is not a declared variable"),
        ("1 + 2*q", "q is not a declared variable"),
        ("1/x", "not a number"),
        ("x + 1/0", "division by zero"),
        ("x^y", "exponent"),
        ("x^-1", "not a number"),
        ("x^0.5", "not a polynomial"),
        ("x^2^3", "brackets"),
        ("2**3**2", "brackets"),
        ("x^2/4y", "x^2/4y can be read in two ways"),
        ("6/2(1 + 2)", "two ways"),
        ("x(1)*x(2)", "x(1) could be an entry or a product"),
        ("v(3)", "v(3) is not a declared variable"),
        ("S(x + y)", "not a rational number"),
        ("Matrix(x)", "not an integer"),
        ("Integer(2.5)", "not an integer"),
        ("1,5", "','"),
        ("1 000", "'000'"),
        ("sqrt(2)*x", "sqrt(2) is irrational"),
        ("2^(1/2)", "is irrational"),
        ("√2", "is irrational"),
        ("pi*x", "irrational"),
        ("x + ... + y", "elided"),
        ("[x, y]", "expected a polynomial"),
        ("__import__('os')", "not a declared variable"),
    ],
)
def test_faults_are_named(text, cause):
    with pytest.raises(Malformed) as caught:
        read(text)
    assert str(caught.value).startswith("p: ") and cause in str(caught.value)


@pytest.mark.parametrize("text", ["2e1", "x + 2e1", "x + 2e-1", "x + 2e2", "2e3_a", "2e1x", "x^2e1", "1/2e1"])
def test_a_number_that_may_be_a_product_is_refused(text):
    with pytest.raises(Malformed, match="number or a product"):
        read(text, Problem(real=("x", "e", "e1", "e_2", "e3_a")))


def test_a_variable_named_e_is_no_exponent():
    assert read("2e + 3e*x + 2e7", Problem(real=("x", "e"))) == {"e": "2", "e*x": "3", "": "20000000"}


def test_variables_run_together_only_if_there_is_one_reading():
    with pytest.raises(Malformed, match="not a declared"):
        read("abc", Problem(real=("a", "b", "ab", "c")))


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("1e999999999", "digits"),
        ("x + 1e-999999999", "digits"),
        ("1" * 200_001, "digits"),
        ("9^999999999", "digits"),
        ("2^1e100", "digits"),
        ("*".join(["1e150000"] * 3), "digits"),
        ("(x+y+z)^100000", "degree"),
        ("x^99999999999999999999", "degree"),
        ("((x^100)^100)^100", "degree"),
        ("(x+y+z)^900", "terms"),
        ("*".join(["(x+y+z+b+1)"] * 200), "terms"),
        ("(" * 101 + "x" + ")" * 101, "nested"),
        ("[" * 100_000, "nested"),
    ],
    ids=lambda value: value[:20],
)
def test_limits(text, limit):
    with pytest.raises(OverLimit, match=limit):
        read(text)


def test_limits_can_be_set():
    assert read("x^1500", degree=2000) == {"*".join("x" * 1500): "1"}
    with pytest.raises(OverLimit):
        read("1 + x^3", degree=2)


def test_numbers_of_fifty_thousand_digits():
    digits = "7" * 50_000
    assert parse_polynomial(f"{digits}*x + 1/{digits}", PROBLEM) == {("x",): fmpz(digits), (): 1 / fmpq(fmpz(digits))}


def test_a_long_sum():
    names = tuple(f"x{i}" for i in range(20_000))
    polynomial = parse_polynomial(" + ".join(f"{i + 1}*{x}" for i, x in enumerate(names)), Problem(boolean=names))
    assert polynomial == {(x,): i + 1 for i, x in enumerate(names)}


@pytest.mark.parametrize(
    ("sign", "relation", "x"),
    [("<=", ">=", -1), ("≤", ">=", -1), (">=", ">=", 1), ("≥", ">=", 1), ("<", ">", -1), (">", ">", 1), ("==", "=", 1)],
)
def test_a_relation_is_its_larger_side_minus_its_smaller(sign, relation, x):
    row = parse_relation(f"x {sign} 2", PROBLEM)
    assert (row.relation, row.polynomial) == (relation, {("x",): x, (): -2 * x})


names = st.text("xy1_#.,[]`*^ -·é²", min_size=1, max_size=4).filter(str.isprintable)
values = st.fractions(max_denominator=20).filter(bool).map(lambda x: fmpq(x.numerator, x.denominator))


@given(st.data())
def test_what_the_kernel_spells_is_read_back(data):
    variables = data.draw(st.lists(names, min_size=1, max_size=4, unique=True))
    monomial = st.lists(st.sampled_from(variables), max_size=4).map(lambda m: tuple(sorted(m)))
    polynomial = data.draw(st.dictionaries(monomial, values, max_size=5))
    assert parse_polynomial(spell(polynomial), Problem(real=tuple(variables))) == polynomial


expressions = st.recursive(
    st.sampled_from(["x", "y", "z", "2", "3", "1/2", "x**2", "3*x*y"]),
    lambda inner: st.one_of(
        st.tuples(inner, st.sampled_from([" + ", " - ", "-", "*", "*-"]), inner).map("".join),
        inner.map("({})".format),
        inner.map("({})**2".format),
        inner.map("{}/3".format),
    ),
    max_leaves=10,
)


@given(expressions)
def test_sympy_reads_the_same(text):
    terms = sympy.Poly(sympy.sympify(text), *sympy.symbols("x y z")).terms()
    assert read(text) == {"*".join("x" * i + "y" * j + "z" * k): str(c) for (i, j, k), c in terms if c}
