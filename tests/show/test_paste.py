"""The proof that `squarely show` prints pastes back under the problem."""

from pathlib import Path

import pytest

import squarely
from show_samples import CONFORMANT, CYCLE
from squarely._show.problem import problem_text
from squarely._values.problem import Problem
from squarely_kernel import Limits
from squarely_kernel._reader import read
from support import run


def pasted(file, problem):
    """The lines, once `check` has verified them under the problem's text."""
    code, out, _ = run("show", file)
    lines = [line for line in out.splitlines() if line.startswith(("root", "claim", "symmetry", "multiplier", "proof"))]
    Path("back.sos").write_text("\n".join([problem, *lines, ""]))
    assert code == 0 and lines and run("check", "back.sos")[0] == 0
    return lines


@pytest.mark.parametrize(
    "name",
    [
        "bound-from-below", "equation-multiple", "equations", "explicit-booleans", "factor", "gram-repeated-monomial",
        "infeasible", "infeasible-by-strictness", "lemma", "multiplier", "odd-names", "pair", "products",
        "products-of-a-row-and-a-step", "strict-rows", "cases-both-give-the-value", "cases-both-impossible",
        "cases-by-contradiction", "cases-nested", "cases-strict", "divisor", "divisor-for-a-bound", "divisor-strict",
        "matrix-by-a-factor", "matrix-by-a-gram", "matrix-infeasible", "matrix-optimum",
        "matrix-position-twice", "matrix-with-booleans", "root", "root-and-its-interval", "root-beside-a-given-row",
        "symmetry-cyclic", "symmetry-strict", "symmetry-that-moves-nothing", "symmetry-two-generators",
        "symmetry-with-booleans", "symmetry-with-matrix-rows", "symmetry-with-rows",
    ],
)  # fmt: skip
def test_each_rule_pastes_back(name):
    path = CONFORMANT / f"{name}.json"
    statement = read(path.read_bytes(), Limits()).statement
    pasted(path, problem_text(Problem(statement.boolean, statement.real, statement.rows, matrices=statement.matrices)))


def test_a_bound_that_the_search_found_pastes_back():
    Path("g.col").write_text(CYCLE)
    squarely.bound("g.col").save("a.json")
    assert pasted("a.json", 'problem "g.col"')[0].startswith("claim x1 + x2 + x3 + x4 + x5 <= ")


@pytest.mark.parametrize(
    ("claim", "gram", "squares"),
    [
        ("x^2 + y^2 >= 2*x*y", "[x, y], [[1, -1], [-1, 1]]", "(x - y)^2"),
        ("x^2*y^2 + x^2*z^2 >= 2*x^2*y*z", "[x*y, x*z], [[1, -1], [-1, 1]]", "x^2*(y - z)^2"),
        (
            "13*x^2 + y^2 + z^2 >= 4*x*y + 6*x*z",
            "[x, y, z], [[13, -2, -3], [-2, 1, 0], [-3, 0, 1]]",
            "(z - 3*x)^2 + (y - 2*x)^2",
        ),
    ],
)
def test_a_gram_matrix_becomes_few_small_squares(claim, gram, squares):
    Path("a.sos").write_text(f"real x y z\nclaim {claim}\nproof gram({gram})\n")
    assert pasted("a.sos", "real x y z")[1] == f"proof {squares}"
