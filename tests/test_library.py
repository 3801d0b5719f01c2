"""What the Python functions take, and what a `Result` gives."""

import re
from collections import Counter
from fractions import Fraction

import networkx
import pytest
import sympy

import squarely
from support import CERTS, ROOT

TRIANGLE = "boolean x y z\nmaximize x + 2*y + z\nx + y <= 1\ny + z <= 1\nx + z <= 1\n"
x, y = sympy.symbols("x y")


def test_a_graph_a_text_and_a_path_are_problems():
    by_graph, by_path = squarely.bound(networkx.petersen_graph()), squarely.bound(CERTS / "petersen.col")
    assert by_graph.optimum == by_path.optimum == 4
    assert squarely.bound(squarely.from_graph(networkx.petersen_graph(), clique=True)).optimum == 2
    assert squarely.bound(TRIANGLE).optimum == 2
    assert squarely.refute(TRIANGLE + "x + y + z >= 2\n").infeasible


def test_the_figures_are_fractions_that_agree():
    result = squarely.bound(TRIANGLE)
    assert result.gap == result.bound - result.attained and isinstance(result.gap, Fraction)
    assert [result.solution[name] for name in "xyz"] == [0, 1, 0] and result.solution_value == 2


def test_over_the_reals_the_gap_ends_at_the_solution():
    result = squarely.bound("real x\nminimize x^4 - 3*x\n")
    point = result.solution["x"]
    assert result.solution_value == point**4 - 3 * point
    assert 0 <= result.gap == result.solution_value - result.bound < Fraction(1, 10**4)


@pytest.mark.parametrize(
    ("claim", "given", "true"),
    [
        (x**2 + y**2 >= 2 * x * y, [], True),
        (x**2 + y**2 > 2 * x * y, [], False),
        (x * y <= sympy.Rational(1, 4), [sympy.Eq(x + y, 1)], True),
        (x * y <= sympy.Rational(1, 5), [sympy.Eq(x + y, 1)], False),
        (sympy.Eq(x**2, y**2), [sympy.Eq(x, y)], True),
        (x**3 > 0, [x > 0], True),
    ],
)
def test_sympy_relations_are_proved_or_broken_at_a_point(claim, given, true):
    result = squarely.prove(claim, given=given)
    assert result.verdict == ("verified" if true else "rejected")
    if not true:
        point = {name: sympy.Rational(result.solution[str(name)]) for name in (x, y)}
        assert all(row.subs(point) for row in given) and not claim.subs(point)


@pytest.mark.parametrize("claim", [sympy.sin(x) <= 1, sympy.Ne(x, y), x + y])
def test_what_is_no_polynomial_relation_is_refused(claim):
    with pytest.raises(squarely.SquarelyError):
        squarely.prove(claim, given=[])


def test_the_default_degree_holds_the_objective():
    assert squarely.bound("boolean x y z\nmaximize x*y*z - x\n").optimum == 0


def test_a_result_prints_short_and_rounds_outward():
    result = squarely.bound(networkx.cycle_graph(5))
    low, high = re.search(r"attained (?:= |in \[)([0-9.]+)(?:, ([0-9.]+)\])?", repr(result)).groups()
    assert Fraction(low) <= result.attained <= Fraction(high or low)
    assert repr(result).startswith("<Result verified: bound ") and len(repr(result)) < 200


def test_in_a_notebook_names_stay_text():
    page = squarely.prove("boolean `<script>`\n", "`<script>` <= 1")._repr_html_()
    assert page.startswith("<table>") and "&lt;script&gt;" in page and "<script>" not in page


def test_no_two_classes_share_a_name():
    sources = [path for folder in ("kernel", "producers") for path in (ROOT / folder).rglob("*.py")]
    names = Counter(name for path in sources for name in re.findall(r"^class _?(\w+)", path.read_text("utf-8"), re.M))
    assert names and [name for name in names if names[name] > 1] == []
