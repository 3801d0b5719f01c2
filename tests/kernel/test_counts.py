"""What each limit counts, worked out from SPEC.md's section 9: a file passes at that figure, and not below it."""

import gzip

import pytest

from kernel_samples import (
    certificate,
    cycle,
    encoded,
    factor,
    given,
    gram,
    hint,
    matrix,
    moments,
    multiple,
    poly,
    product,
    psd,
    report,
    root,
    squares,
    step,
)
from squarely_kernel._reader import values_in

LONG = 2**511  # The least number that counts twice.
CITED = 2  # A claim's citation of a step with one term, whose polynomial is 0.


def needs(tree, **figures):
    for name, figure in figures.items():
        assert report(tree, **{name: figure}) == report(tree), name
        assert (
            f"the {name} limit is {figure - 1}, and this needs {figure}" in report(tree, **{name: figure - 1})["reason"]
        )


def terms(*members, **statement):
    """A step that is counted, and then rejected or not."""
    return certificate("0", step("0", *members), **{"real": "x y z", **statement})


def pseudo(top, y, **statement):
    return certificate({"unprovable": poly("-1"), "degree": top}, evidence=[y], **statement)


def test_size():
    data = encoded(terms()) + b" " * 1000
    needs(data, size=len(data))
    needs(gzip.compress(data), size=len(data))
    stored = gzip.compress(data, compresslevel=0)
    needs(stored, size=len(stored))


def test_a_figure_too_long_to_read_is_given_as_a_power():
    for count, shown in ((59, str(2**59 * 15)), (60, "2^64"), (61, "2^65")):
        assert report(terms(product(rows=[0] * count), rows=["x + y >= 0"]))["reason"].endswith(f"needs {shown}")


def test_values():
    assert values_in('{"a":[1,2,{}]}') == 5
    assert values_in('"1 2 3 4 5 6 7 8"') == 1 and values_in('"1 2 3 4 5 6 7\\u00208\\u00209"') == 2
    assert values_in("[\n" + " " * 400 + "1]") == 1


@pytest.mark.parametrize("name, weight", [("x" * 15, 1), ("x" * 16, 2)])
def test_an_exponent_counts_when_it_is_first_read_and_at_each_use(name, weight):
    tree = certificate(f"{name}^100*y^3", step(f"{name}^100*y^3 + y"), real=[name, "y"])
    needs(tree, reading=values_in(encoded(tree).decode()) + 3 * (99 * weight + 2))


def test_denominators_count_by_their_length_and_that_of_the_common_one():
    first = f"1/{2**2047}*x + 1/{LONG}*y + 1/{LONG // 2}*z + 3/{LONG}"
    tree = terms(product(gram("1", "1", over=3)), rows=[f"{first} >= 0"])
    needs(tree, reading=values_in(encoded(tree).decode()) + 4 * (2 + 1 + 1 + 1))
    short = terms(rows=[f"1/{LONG - 1}*x + 1/3*y >= 0"])
    needs(short, reading=values_in(encoded(short).decode()))


def test_digits():
    needs(terms(product(squares("-12/345"))), digits=7)
    needs(terms(product(factor("1", "1 -12345 1"))), digits=6)
    assert "denominator" in report(terms(product(factor("1", ""))), digits=0)["reason"], "an empty row has no digit"


def test_degree():
    needs(certificate("x*y^5", real="x y"), degree=6)
    needs(certificate("x*y*y", real="x y"), degree=3)
    needs(terms(product(rows=[0, 0]), rows=["x^3 >= 0"]), degree=6)
    needs(terms(product(rows=[0] * 7), rows=["2 >= 0"]), degree=7)
    needs(pseudo(6, moments("1")), degree=6)


def test_order():
    needs(terms(product(factor("1", "1 2 3"))), order=3)
    needs(terms(product(factor("1 x y", "1", "2", "3"))), order=3)
    needs(pseudo(4, moments("1"), boolean="a b c", real="x y"), order=1 + 5 + (15 - 3))


def test_squares_and_their_factors():
    needs(terms(product(squares("x + y", "x + y + z"))), terms=9, work=CITED + 13)
    needs(terms(product(squares((LONG, f"x + {LONG}*y + {LONG - 1}*z")))), terms=2 * 4**2)
    needs(terms(product(squares("x^31 + y^32 + z^32 + x*y^31 + y*z^31"))), terms=9**2)
    needs(terms(product(squares("x + y"), rows=[0] * 3), rows=["x + y >= 0"]), terms=4 * 8, work=CITED + 6 + 4 * 8)
    longer = terms(product(squares("x + y"), rows=[0] * 4), rows=["x + y >= 0"])
    needs(longer, terms=4 * 16 * 2, work=CITED + 8 + 4 * 16 * 4)
    needs(terms(product(squares(), rows=[0] * 3), rows=["x + y >= 0"]), terms=4, work=CITED + 6)
    needs(terms(multiple("x + y + z", row=0), rows=["x + y = 0"]), terms=6, work=CITED + 2 + 6)
    needs(terms(multiple("x + y + z", row=0), rows=["0 = 0"]), terms=3, work=CITED + 1 + 3)


def test_matrices_and_hints():
    needs(terms(product(factor("1 x^15", "1", f"{LONG - 1}"))), work=CITED + 4)
    needs(terms(product(factor("1 x^16", "1", f"{LONG}"))), work=CITED + 4 * 2 * 2)
    needs(terms(product(gram("1 x", "1 0", "0 1", over=LONG))), terms=8, work=CITED + 8)
    spanned = gram("1 x", "1 1", "1 1", hint=hint([0], "1", span=matrix("1", "1")))
    needs(terms(product(spanned)), work=CITED + 4 + 1 + 4)


def test_cited_steps_and_conclusions():
    steps = step("x + y"), step("-x - y"), step("x + y + z", product(steps=[0]), multiple("1", pair=[0, 1]))
    cited, products = 2 + 2 + (3 + 2), 2 + 2
    needs(certificate("0", *steps, real="x y z"), work=cited + products)
    needs(certificate({"bound": "0"}, *steps, real="x y z", max="x + y"), work=cited + 2 + products)
    needs(certificate("0", steps[0], step("x"), step("0", multiple("1", pair=[0, 1])), real="x y"), work=CITED + 2)


def test_multipliers():
    piece = {"step": 0, "multiplier": squares("x + y")}
    needs(certificate("x + y + 1", step("0"), evidence=[piece], real="x y"), terms=12, work=1 + 12)
    claim = {"equations": [poly("x"), poly("x + y + 1")]}
    needs(certificate(claim, step("0"), evidence=[piece] * 5, real="x y"), terms=12, work=5 * (1 + 12))


def test_points():
    whole, statement = 3 + 1 + 2, {"boolean": "b", "real": "x y", "rows": ["x^2 + y^2 >= 0"]}
    for value, cubic in ((2**169 - 1, 3), (2**169, 6)):
        point = {"point": poly(f"{value}*x")}
        claim = {"solution": poly("x^3 + 1"), "value": "0"}
        needs(certificate(claim, evidence=[point], **statement), terms=cubic, work=whole + 2 * 2 + cubic)
    optimum = certificate({"optimum": "0"}, step("0"), evidence=[{"step": 0}, {"point": {}}], max="x^3", **statement)
    needs(optimum, work=2 * 1 + 1 + whole + 2 * 2 + 3)
    apart = {"point": poly(f"1/{2**170}*x + 1/{3**107}*y")}  # 340 bits in common, and 171 at most alone
    needs(certificate({"solution": poly("x^2"), "value": "0"}, evidence=[apart], real="x y"), terms=2 * 2)
    needs(certificate({"solution": poly("x^256"), "value": "0"}, evidence=[{"point": {}}], real="x"), terms=256)
    assert (
        report(certificate({"solution": {}, "value": "0"}, evidence=[{"point": {}}]), terms=0)["verdict"] == "verified"
    )


def test_pseudoexpectations():
    statement = {"real": "x y", "rows": ["x + y >= 0", "x - y + 1 = 0", "x^5 >= 0", "0 >= 0"]}
    whole, blocks = 2 + 4 + 7, 6**2 + 2 * 3**2 + 3 * 10 + 6**2
    needs(pseudo(4, moments("1"), **statement), terms=36, work=whole + blocks)
    needs(pseudo(4, moments(f"{2**507}"), **statement), terms=36)
    needs(pseudo(4, moments(f"{2**508}"), **statement), terms=72)
    needs(pseudo(2, moments("1", hints=[[0, hint([0], "1", "1", "1")]]), real="x"), work=1 + 4 + 9)
    needs(pseudo(30, moments("1"), boolean="b"), terms=4)
    needs(pseudo(32, moments("1"), boolean="b"), terms=8)
    bracket = {"bracket": "S", "degree": 2, "attained": "0", "proved": "0"}
    needs(certificate(bracket, step("0"), evidence=[{"step": 0}, moments("1")], real="x y"), terms=9)


def test_listed_solutions():
    statement = {"boolean": "a b c d e", "rows": ["a*b*c + d >= 0"] * 8}
    plain = 5 + 8 + 16 + 6**2
    flipped, images, subsets, touched = 8 * (8 + 1), 16 * 4, 15 + 2 + 2, 6 * 8 // 16
    for weight, length in ((2**509, 1), (2**510, 2)):
        y = moments("1", solutions=poly(f"a*b*c*d + a + {weight}*b"), base="a*b*c")
        needs(pseudo(2, y, **statement), terms=flipped, work=plain + (flipped + images + subsets + touched) * length)
    needs(pseudo(2, moments("1", solutions=poly("a*b*c"), base="a"), boolean="a b c"), work=3 + 16 + 7 * 2 + 7)
    y = moments("1", solutions=poly("a"), base="a*b*c")
    needs(pseudo(4, y, boolean="a b c", rows=["a = 0"]), work=(3 + 1 + 1) + (7**2 + 8) + (2 + 8 * 8 + 2))


def test_eliminations_are_counted_before_any_step_is_checked():
    unhinted, false = gram("1 x", "4 0", "0 1"), step("-1")
    needs(certificate("0", false, step("0", product(unhinted), product(unhinted)), real="x"), elimination=2 * 16 * 4)
    needs(terms(product(gram("1 1", "", ""))), elimination=16)
    weighted = step("0", {"matrix": 0, "positions": [0, 0], "weights": unhinted})
    needs(certificate("0", false, weighted, real="x", matrices=[psd(1)]), elimination=16 * 4)


def test_a_moment_block_with_no_hint_is_counted_before_it_is_built():
    claim = {"unprovable": poly("-1"), "degree": 4}
    assert report(certificate(claim, evidence=[moments("1")], real="x"), elimination=80)["reason"].endswith("needs 81")
    needs(certificate(claim, evidence=[moments("1")], real="x"), elimination=3**4 + 3**4 * 2)


def test_matrix_terms():
    row = psd(2, (0, 0, "x + y + z + 1"), (0, 1, "x + y + z"))
    term = {"matrix": 0, "positions": [0, 0, 1], "weights": factor("1 x y", "1", "1", "1")}
    needs(terms(term, matrices=[row]), terms=4 * 4 + 2 * 3, work=(5 + 4) + 9 * (1 + 22 // 10))


def test_cases_and_given_rows():
    first, second = step("0", product(rows=[0]), given=given("x + y >= 0")), step("0", given=given("-x - y > 0"))
    both = step("0", {"cases": [0, 1], "value": poly("x + y + z")})
    supposing, cited, products = 8 * (3 + 4) + 8 * (3 + 3), 2 + 4 + CITED, 2 + 3
    needs(certificate("0", first, second, both, real="x y z"), work=supposing + cited + products)


def test_a_symmetry_counts_the_statement_and_each_monomial_that_it_moves():
    cyclic = step("x^2 + y^2 + z^2", product(squares((3, "x"))), symmetry=[cycle("x y z"), cycle("x y")])
    needs(certificate("x^2 + y^2 + z^2", cyclic, real="x y z"), terms=3 * 2 * 2, work=2 * 32 * (3 + 4) + 4 + 1)


def test_roots_and_divisors():
    needs(certificate("0", step("0"), roots=[root("b", "b^3 - 2", 1, 2)]), terms=3 * 4, work=1 + 3 * 4)
    steps, piece = (step("x + y"), step("0")), {"step": 1, "divisor": [0, {"point": {}}]}
    needs(certificate("x + y + 1", *steps, evidence=[piece], real="x y"), terms=6, work=1 + 2 + 6 + 2)


def test_curves_and_vectors():
    hinted = {"point": {}, "matrix_hints": [[0, hint([0], "1", "1")]]}
    statement = {"real": "x", "max": "x", "matrices": [psd(5, (0, 0, "x^2"))]}
    curve = certificate({"unbounded": True}, evidence=[hinted, {"point": {}}, {"point": {}}], **statement)
    needs(curve, order=5, terms=5**2, work=3 * (1 + 3) + (3 + 10) + 4 + 5 * (25 + 50))
    vectors = {"vectors": matrix("1", "0", "0")}
    needs(certificate({"unprovable": poly("-1"), "degree": 2}, evidence=[vectors], boolean="a b"), work=2 + 9)


def test_eliminations_after_a_hint_add_up():
    useless = product(gram("1 x", "4 0", "0 1", hint=hint([0, 1], "9", "9")))
    needs(terms(useless, useless), elimination=2 * 16 * 4)
    singular = product(gram("1 1 1", *[f"{2**99} {2**99} {2**99}"] * 3, hint=hint([0], "1")))
    needs(terms(singular, singular), elimination=2 * (27 * 2 * 101 // 100))
    for rank, half_log in ((2, 1), (3, 2), (6, 2), (7, 2), (15, 3)):
        rows = (" ".join(str(int(i == j < rank)) for j in range(20)) for i in range(20))
        diagonal = product(gram("1 " * 20, *rows, hint=hint(range(rank), *[""] * rank)))
        needs(terms(diagonal), elimination=20**3 * (rank + 1) * (1 + half_log) // 100)
    y = moments("1", hints=[[0, hint([0, 1], "9", "9")]])
    needs(certificate([{"unprovable": poly("-1"), "degree": 2}] * 2, evidence=[[y], [y]], real="x"), elimination=64)


def test_a_long_entry_is_held_to_the_digits_and_a_constant_has_no_degree():
    needs(terms(product(factor("1", f"-{10**59}"))), digits=61)
    assert report(certificate({"solution": poly("1"), "value": "1"}, evidence=[{"point": {}}]), degree=0)["claim"]


def test_a_given_equation_and_a_small_matrix_term():
    supposing, cited = 8 * (3 + 1 + 1 + 4), 1 + 2 + 4
    inside = step("0", multiple("1", row=0), given=given("x + y >= 0"))
    needs(certificate("0", inside, real="x y z", rows=["z = 0"]), work=supposing + cited + 1)
    term = {"matrix": 0, "positions": [0], "weights": factor("1", "1")}
    needs(terms(term, matrices=[psd(1, (0, 0, "x + y + z + 1"))]), work=CITED + 4 + (1 + 4 // 2))


def test_a_matrix_row_at_a_long_point():
    for value, length in ((2**507, 1), (2**508, 2)):
        point, claim = {"point": poly(f"{value}*x")}, {"solution": {}, "value": "0"}
        needs(certificate(claim, evidence=[point], real="x", matrices=[psd(5, (0, 0, "x"))]), terms=25 * length)


def test_hints_that_work_cost_no_elimination():
    point = {"point": {}, "matrix_hints": [[0, hint([0], "")]]}
    solution = certificate({"solution": {}, "value": "0"}, evidence=[point], matrices=[psd(1, (0, 0, "1"))])
    # The basis is 1, x, y, x^2, x*y, y^2, and only in that order and at that scale is this the block's factor.
    normal = "4 + 4*x^2 + 4*y^2 + 12*x^4 + 4*x^2*y^2 + 12*y^4"
    lower = hint(range(6), "9", "0", "0", "11", "0", "11", over=10)
    block = pseudo(4, moments(normal, over=4, hints=[[0, lower]]), real="x y", rows=["0 = 0"])
    assert [report(tree, elimination=0)["verdict"] for tree in (solution, block)] == ["verified"] * 2
