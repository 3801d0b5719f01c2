"""Each kind of pasted proof, right and wrong: `«a|b»` is a in the right one and b in the wrong one."""

import re

import pytest
import sympy

from pasted import check_text
from squarely import certify, gram, squares
from squarely._formats.certificates import check_any
from squarely._formats.certificates.building import problem_and_goal
from squarely._formats.sos.joining import joined
from squarely._values.kernel import DEFAULT_LIMITS, spell
from support import SHARED, needs_shared

FORM = "real x y\nclaim 2*x^2 - 2*x*y + 3*y^2 >= 0\nproof "
ABC = "real a b c\na >= 0\nb >= 0\nc >= 0\n"
CUBES = ABC + "claim a^3 + b^3 + c^3 >= «3|4»*a*b*c\n"
BOX = "real x y\n-1 <= x <= 1\n0 <= y <= 2\n"
CIRCLE = "real x y\nx^2 + y^2 = 25\n"
CONE = "real x y\npsd m: [[1, x], [x, y]]\n"

PROOFS = {
    "macaulay2": FORM
    + "new SOSPoly from {ring => QQ[x..y], generators => {x-(1/2)*y, y}, coefficients => {2, «5|7»/2}}",
    "macaulay2 echo": FORM + "o7 = SOSPoly{coefficients => {2, «5|-5»/2}, gens => {x-(1/2)*y, y}, ring => R}",
    "macaulay2 call": FORM + "sosPoly(R, {x-(1/«2|3»)*y, y}, {2, 5/2})",
    "macaulay2 map": FORM + "gram({x, y}, map(QQ^2,QQ^2,{{2, -1}, {-1, «3|2»}}))",
    "maple": FORM + "cert := [2, x-.5*y, «25|35»\\\n0/100, y]:",
    "maple matrix": FORM
    + "gram(Vector[column](2,{1 = x, 2 = y}), Matrix(2,2,{(1, 1) = 2, (1, 2) = «-1|1», (2, 2) = 3},"
    "datatype = anything,storage = triangular[upper],order = Fortran_order,shape = [symmetric]))",
    "maple rows": FORM + "gram([x, y], Matrix(2, 2, [[2, -1], [-1, HFloat(«3.|3.5»)]]))",
    "drake": "real x0 x1\nclaim pow(x(0), 2) + pow(x(1), 2) >= (2 * x(0) * x(1))\nproof pow((x(0) «-|+» x(1)), 2)",
    "drake repr": FORM + '<Expression "(2 * pow((x - 0.5 * y), 2) + «2.5|2» * pow(y, 2))">',
    "numpy print": FORM + "gram([x, y], [[ 2.e+00\n  -1.e+00]\n [-1.e+00\n   «3|4».e+00]])",
    "numpy repr": FORM + "gram([x, y], array([[ 2., -1.],\n       [-1.,  «3|1».]], dtype=float32))",
    "numpy objects": FORM + "gram([x y], [[Fraction(2, 1) Fraction(-1, 1)]\n [Fraction(-1, 1) Fraction(«3|4», 1)]])",
    "numpy radicals": FORM + "gram([x y], [[2 -1]\n [-1 -sqrt(2) + «3|4» + 2**(1/2)]])",
    "one blank product": "real x y\nclaim x^2*y^2 >= 0\nproof gram([x y], [[«1|2»]])",
    "julia rationals": FORM + "gram([x, y], Rational{Int64}[2//1 -1//1; -1//1 «3|4»//1])",
    "matlab matrix row": "real x y\npsd m: [1 -x; -x y - 1]\nclaim y + 2*x >= «0|1»\nproof gram([1, -1], m)",
    "drake formula": "real x(0) x(1)\nclaim ((pow(x(0), 2) + pow(x(1), 2)) >= («2|3» * x(0) * x(1)))\n"
    'proof gram([<Monomial "x(0)"> <Monomial "x(1)">], [[ 1. -1.]\n [-1.  1.]])',
    "sympy equation": "real x y\nEq(x, «y|-y»)\nclaim x*y >= 0\nproof x**2",
    "macaulay2 external": FORM
    + "new SOSPoly from {symbol ring => R, symbol coefficients => {2/1, «5|7»/2}, symbol generators => {x-y/2, y}}",
    "wrapped at the margin": FORM + "2*(x -\ny/2)^2 +\n«5|7»/2*y^2",
    "maple root": "real x\nclaim 2*x^2 >= 0\nlet r = RootOf(_Z^2-2«|, index = 2»)\nproof r*x^2 + (2 - r)*x^2",
    "maple root, index": "real x\nclaim x^2 >= 0\nlet r = RootOf(_Z^4-2, index = «3|1»)\n"
    "proof -r/2*x^2 + (1 + r/2)*x^2",
    "maple root, near": "real x\nclaim x^2 >= 0\nlet r = RootOf(_Z^2-2, «-|»1.4142)\nproof -r/2*x^2 + (1 + r/2)*x^2",
    "maple root, range": "real x\nclaim x^2 >= 0\nlet r = RootOf(_Z^2-2, «-2 .. 0|0 .. 2»)\n"
    "proof -r/2*x^2 + (1 + r/2)*x^2",
    "tower of roots": "real x\nroot a: a^2 = 2 in [1, 2]\nroot b: b^2 = a in [1, 2]\nclaim «2|3»*x^2 >= 0\n"
    "proof (b^2*x)^2",
    "products added": BOX + "claim (1 - x^2 + «2|3»*y - y^2)*x^2 >= 0\nproof (1 - x^2 + 2*y - y^2)*x^2",
    "multiplier multiplied out": "real x y\nclaim x^2 + y^2 >= 0\nmultiplier x^2 + «1|3»*x*y + y^2\n"
    "proof (x^2 + y^2)*((x + y/2)^2 + 3/4*y^2)",
    "matrix row written out": CONE + "claim y >= 2*x - «1|2*y»\nproof gram([1, -1], [[1, x], [x, y]])",
    "isabelle's names": "real p q'\nclaim p^2 + q'^2 >= «2|3»*p*q'\n"
    'proof by (sos "(((A<0 * R<1) +\n(R<1 * (R<1 * [p__ + ~1*q\'__]^2))))")',
    "isabelle's empty case": "real x\nx <= «0|1»\nx^3 >= 0\nclaim x = 0\n"
    'proof isabelle "(() & (((A<0 * (A<0 * A<0)) + A<=0)))"',
    "symmetry of a range": "real x1..x4\nclaim «4|3»*sum(x[i]^2 for i in 1..4) >= sum(x1..x4)^2\n"
    "symmetry (x1..x4), (x1 x2)\nproof 6*(x1 - x2)^2",
    "cyclic": CUBES + "proof (Σ(a))*(Σ((a - b)**2))/2",
    "symmetric": CUBES + "proof (Σ(a))*(∑((a - b)**2))/8",
    "two groups": CUBES + "proof (Σ(a))*(Σ((a - b)**2))/4",
    "product": ABC + "claim (a + b)*(b + c)*(c + a) >= «7|9»*a*b*c\nproof Σ(a*(b - c)**2) + ∏(a)",
    "named rows": "real a b\np: a >= 0\nq: b >= 0\nclaim a + «b|2*b» >= 0\nproof Σ(p)",
    "rows multiplied": BOX + "claim «1|2»*y*(1 - x^2)*(x - y)^2 >= 0\nproof (y - x^2*y)*(x - y)^2",
    "all multiplied": BOX + "claim x^2*y - «1|2»*x^4*y >= 0\nproof x^2*y - «1|2»*x^4*y",
    "signs moved": BOX + "claim (x «-|+» 1)*(y - 2) >= 0\nproof (x «-|+» 1)*(y - 2)",
    "rows added": BOX + "claim x^2 + 3*x - y + «5|4» >= 0\nproof (x)^2 + 3*x - y + «5|4»",
    "implied sign": "real a b\na >= b\na >= «-b|2*b»\nclaim a*b^2 >= 0\nproof a*b^2",
    "modulo": CIRCLE + "claim 3*x + 4*y <= «25|24»\nproof ((x - 3)^2 + (y - 4)^2)/2",
    "modulo two": "real x y\nx*y = 1\nx^2 = y\nclaim y^2 = «x|y»\nproof 0",
    "modulo, Boolean": "boolean x y\nx + y = 1\nclaim x*y «<= 0|>= 1»\nproof 0",
    "modulo, refuted": "real x y\nx^2 + y^2 = «-1|1»\nclaim infeasible\nproof x^2 + y^2",
    "divisor": "real x y\nx >= 0\ny >= 0\nclaim x^2 - «1|3»*x*y + y^2 >= 0\nmultiplier x + y\nproof x^3 + y^3",
    "divisor, far": "real x y\nx >= 100\nx + y <= 3\nx + y >= 3\nclaim y^2 - «1|9999» >= 0\n"
    "multiplier (x - 100)\nproof (x - 100)*((x - 100)^2 + 194*(x - 100) + 9408 + (3 - x - y)*(x - y - 3))",
    "zero multiplier": "real x y\nx >= 0\nx <= «1|0»\n«y >= 0|»\nclaim y >= 0\nmultiplier x\nproof «x*y|-x*y*0»",
    "positive": "real x\nr: x^3 + x >= 0\nclaim x >= «0|1»\nmultiplier 1 + x^2\nproof r",
    "strict rows": "real x y\np: x «>|>=» 0\nr: x^2*y >= 0\nclaim y >= 0\nmultiplier x^2\nproof r",
    "strict claim": "real x y\np: x >= 0\nr: x*y «>|>=» 0\nclaim y > 0\nmultiplier p\nproof r",
    "isolated zero": "real x\nr: x^2*(x - 1) >= 0\n«x^2 >= 1|»\nclaim x >= 1\nmultiplier x^2\nproof r",
    "zeros that do no harm": "real x y\nr: (x^2 + y^2)*(x «+|-» 1) >= 0\nclaim x «+|-» 1 >= 0\n"
    "multiplier x^2 + y^2\nproof r",
    "no zeros": "real x\nr: x*(2*x^2 + 2*x + 1) >= 0\nclaim x >= «0|1»\nmultiplier gram([1, x], [1 1; 1 2])\nproof r",
    "Boolean multiplier": "boolean x y\nr: x*y >= x\nclaim «y >= x|y >= 1»\nmultiplier x^2\nproof r",
    "quotient": "real x y\nx >= 0\ny >= 0\nclaim x^2 - «1|3»*x*y + y^2 >= 0\nproof x^3/(x + y) + y^3/(y + x)",
    "quotient squared": "real x y\nclaim x^2 + «1|2»*y^2 >= 0\nproof ((x^2 - y^2)/(x - y))^2/2 + (x - y)^2/2",
    "negative denominator": "real x\nx >= 0\nclaim «x|-x» >= 0\nproof x^2/(«x|-x»)",
    "isabelle goal": 'real x\nx >= 2\nclaim x > «1|2»\nproof isabelle "((R<1 + ((A<=0 * R<1) + (A<=1 * R<1))))"',
    "isabelle cases": "real x\nx^2 <= «0|1»\nclaim x = 0\n"
    'proof isabelle "((((A<0 * A<0) + A<=0)) & (((A<0 * A<0) + A<=0)))"',
    "cases": "real x y\np: y >= x\nq: y >= «-x|-x - 1»\nclaim y >= 0\nproof cases(x, p + (x), q + (-x))",
    "a case is absurd": "real x\nr: x^3 >= «0|-1»\nclaim x >= 0\nproof cases(x, (x), r + (-x)^3)",
    "a case's row stays there": "real x\nclaim «x^2|x» >= 0\nproof cases(x, «x*x|(x)», «x^2|(x)»)",
    "radicals": "real x y\nclaim 2*x^2 + «3|4»*y^2 >= 0\nproof (sqrt(2)*x)^2 + (y*√3)^2",
    "cube root": "real x\nclaim x^4 - 8*x + «8|7» >= 0\n"
    "proof (x^2 - 2^(2/3))^2 + 2*2^(2/3)*(x - 2^(1/3))^2 + «8|7» - 6*2^(1/3)",
    "several": "real x\nclaim 2*x^2 + «20|19» >= 0\n"
    "proof (x - sqrt(2) - sqrt(3))^2 + (x + sqrt(5 + 2*sqrt(6)))^2 + «10|9» - 2*sqrt(24)",
    "inverse": "real x\nclaim x^2 >= 0\nproof x^2/(1 + sqrt(2)) + (2 «-|+» sqrt(2))*x^2",
    "weights": "real x y\nclaim 2*(x - y)^2 >= 0\nproof [«1|2»*sqrt(2), x - y, 2 - «1|2»*sqrt(2), y - x]",
    "strict, algebraic": "real x\nclaim 2*x^2 + «5|4» > 0\n"
    "proof (x - sqrt(2))^2 + (x + sqrt(2))^2 + («1|0»)*(sqrt(2) - 1) "
    "+ «2 - sqrt(2)|0»",
    "field matrix": "real x\nclaim x^4 + 1 >= 0\n"
    "proof gram([1, x, x^2], [[1, 0, -«1|2»/sqrt(2)], [0, «1|2»*sqrt(2), 0], "
    "[-«1|2»/sqrt(2), 0, 1]])",
    "zero pivot": "real x\nclaim x^2 >= 0\n"
    "proof gram([x, x], [[«1|0», «0|sqrt(2)»], [«0|sqrt(2)», «sqrt(2) - 2^(1/2)|1»]])",
    "root": "real x\nroot b: b^3 = b + 1 in [«1, 2|2, 3»]\nclaim x^2 >= 0\nproof (b - 1)*x^2 + (2 - b)*x^2",
    "the other root": "real x\nroot b: (b^2 - 2)*(b - 7) = 0 in [«1, 2|-2, -1»]\nclaim 2*x^2 >= 0\n"
    "proof b*x^2 + (2 - b)*x^2",
    "no root": "real x\nroot b: b^2 «-|+» 2 = 0 in [0, 2]\nclaim x^2 >= 0\nproof x^2",
    "ranked root": "real x\nclaim 2*x^2 >= 0\nlet r = CRootOf(x**3 - 3*x + 1, «1|0»)\nproof r*x^2 + (2 - r)*x^2",
    "root, rows and cases": "real x\nr: x^3 + x >= 0\nclaim x >= «0|1»\nmultiplier sqrt(2) + sqrt(2)*x^2\n"
    "proof sqrt(2)*r",
    "matrix row": CONE + "claim y >= 2*x - «1|1/2»\nproof gram([1, -1], m)",
    "matrix row, polynomials": CONE + "y <= 1\nclaim (y - x^2)*(1 - y) >= «0|1»\nproof gram([x, -1], m)*(1 - y)",
    "inner product": CONE + "claim 2*y + 2*x + «1|1/4» >= 0\nproof dot(m, [[«1|1/4», 1], [1, 2]])",
    "symmetry": CUBES + "symmetry (a b c), (a b)\nproof 3/2*(a + b + c)*(a - b)^2",
    "symmetry of the rows": "real a b\na >= 0\n«b >= 0|»\nclaim a + b >= 0\nsymmetry (a b)\nproof 2*a",
    "symmetry of the claim": "real a b\nclaim «a^2 + b^2|3*a^2 - b^2» >= 0\nsymmetry (a b)\nproof 2*a^2",
    "symmetry, modulo": "real a b\na + b = 2\nclaim a^2 + b^2 >= «2|3»\nsymmetry (a b)\nproof 2*(a - 1)^2",
}


def side(text, which):
    return re.sub(r"«(.*?)\|(.*?)»", lambda match: match[which], text)


@pytest.mark.parametrize("kind", PROOFS)
def test_right_and_wrong(tmp_path, kind):
    right, wrong = (check_text(tmp_path, side(PROOFS[kind], which)) for which in (1, 2))
    assert right, right.reason
    assert wrong.verdict == "rejected" and re.search(r"proof\.sos:\d+: ", wrong.reason), wrong.reason


@pytest.mark.parametrize(
    "printed",
    [
        "matrix {{2, -1}, {-1, «3|4»}}",
        "o5 = | 2  -1 |\n     | -1 «3|4»  |\n\n              2       2\no5 : Matrix QQ  <-- QQ",
        "⎡2   -1⎤\n⎢      ⎥\n⎣-1  «3|4» ⎦",
        "Q := Matrix(2,2,{(1, 1) = 2, (1, 2) = -1, (2, 1) = -1, (2, 2) = «3|4»},datatype = anything);",
        "Q =\n\n   1.0e+0«1|2» *\n\n    0.2000   -0.1000\n   -0.1000    0.3000",
        "Q =\n   1.0e-01 *\n  Column 1\n\n    20.0\n   -10.0\n\n  Column 2\n\n   -10.0\n    «3|4»0.0",
    ],
)
def test_a_displayed_matrix_in_a_file(tmp_path, printed):
    for which, verdict in ((1, "verified"), (2, "rejected")):
        (tmp_path / "q.txt").write_text(re.sub(r"«(\d)\|(\d)»", f"\\{which}", printed))
        assert check_text(tmp_path, FORM + 'gram([x, y], "q.txt")').verdict == verdict


def test_a_section_is_named_as_a_claim_is(tmp_path):
    assert check_text(tmp_path, "problem six-hump-camel\nreal x\nclaim x^2 >= 0\nproof x^2")


@needs_shared
def test_the_public_outputs():
    paths = sorted((SHARED / "data" / "faults" / "pasted").glob("*.sos"))
    assert len(paths) > 10 and all(all(check_any(path)) for path in paths)


def test_many_radicals_that_are_only_squared_need_no_root(tmp_path):
    primes = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29]
    proof = " + ".join(f"(sqrt({p})*x + {p}/sqrt({4 * p}))^2" for p in primes)
    result = check_text(tmp_path, f"real x\nclaim {sum(primes)}*(x + 1/2)^2 >= 0\nproof {proof}")
    assert result and b'"squarely": 1' in result.certificate
    proof = f"({' + '.join(f'sqrt({p})' for p in primes)})^2"
    assert check_text(tmp_path, f"claim 1 >= 0\nproof {proof}").verdict == "over-limit"


def test_a_root_must_be_one_number(tmp_path):
    assert "narrow" in check_text(tmp_path, "root b: b^2 = 2 in [-2, 2]\nclaim 2 >= 0\nproof b^2").reason


@pytest.mark.parametrize(
    "rows", ["1, 0, {0}\n0, {1}, 0\n{0}, 0, 1", "Matrix([[1, 0, {0}],\n[0, {1}, 0], [{0}, 0, 1]])"]
)
def test_a_matrix_file_with_radicals(tmp_path, rows):
    for corner, middle, verdict in [("-sqrt(2)/2", "2^(1/2)", "verified"), ("-sqrt(2)", "sqrt(8)", "rejected")]:
        (tmp_path / "q.txt").write_text(rows.format(corner, middle))
        assert check_text(tmp_path, 'real x\nclaim x^4 + 1 >= 0\nproof gram([1, x, x^2], "q.txt")').verdict == verdict


@pytest.mark.parametrize(
    "text",
    [
        CIRCLE + "claim 3*x + 4*y <= 26\nproof gram([1, x, y], [13.5000001 -1.5 -2; -1.5 0.4999999 0; -2 0 0.5])",
        "real x\nr: x^3 + x >= 0\nclaim x + 1 >= 0\nmultiplier 1 + x^2\n"
        "proof 0.9999999*r + gram([1, x], [1.0000001 0; 0 1])",
    ],
)
def test_rounding(tmp_path, text):
    assert not check_text(tmp_path, text) and check_text(tmp_path, text, round=True)


def test_proofs_of_every_kind_join_in_one_certificate(tmp_path):
    (tmp_path / "f.sos").write_text(
        "real x y\nx >= 0\ny >= 0\npsd m: [[x, 1], [1, y]]\n"
        "claim 2*x >= 0\nproof sqrt(2)*x + (2 - sqrt(2))*x\n"
        "claim x + y >= 2\nproof gram([1, -1], m)\n"
        "claim y >= 0\nmultiplier sqrt(2) + x\nproof (sqrt(2) + x)*y\n"
        "claim x + y >= 0\nsymmetry (x)\nproof cases(x - y, (x - y) + 2*y, (y - x) + 2*x)"
    )
    result = joined(check_any(tmp_path / "f.sos"), "f.sos", DEFAULT_LIMITS)
    assert result and result.report()["rules"] == ["cases", "matrix", "products", "root", "symmetry"]


def test_from_python():
    x, y, root = *sympy.symbols("x y"), sympy.sqrt(2)
    matrix = sympy.Matrix([[1, 0, -root / 2], [0, root, 0], [-root / 2, 0, 1]])
    assert certify(x**4 + 1 >= 0, gram([1, x, x**2], matrix)) and not certify(x**4 >= 0, gram([1, x, x**2], matrix))
    assert certify(x**2 - x * y + y**2 >= 0, (x**3 + y**3) / (x + y), rows=[x >= 0, y >= 0])
    zero = sympy.CRootOf(x**3 - 3 * x + 1, 1)
    assert certify(2 * y**2 >= 0, squares([y, y], weights=[zero, 2 - zero]))
    for symmetry in ([{x: y, y: x}], {"x": "y", "y": "x"}, "(x y)"):
        assert certify(x**2 + y**2 + 3 >= 2 * x + 2 * y, 2 * (x - 1) ** 2, symmetry=symmetry, remainder=True)
        assert not certify(x**2 + y**2 + 1 >= 2 * x + 2 * y, 2 * (x - 1) ** 2, symmetry=symmetry, remainder=True)
    assert certify(x**2 >= 0, x**2, symmetry=[{x: y}]).verdict == "malformed"


def test_relations_as_a_problem():
    x, p = sympy.Symbol("x", integer=True), sympy.Symbol("p", positive=True)
    problem, goal = problem_and_goal(x * p <= p, [p >= 0, sympy.Eq(x**2, x), "0 <= x <= 1"])
    rows = [(spell(row.polynomial), row.relation) for row in problem.rows]
    assert rows == [("x^2 - x", "="), ("x", ">="), ("1 - x", ">="), ("p", ">")] and len(problem.notes) == 2
    assert problem.real == ("p", "x") and spell(goal.polynomial) == "p - p*x"
