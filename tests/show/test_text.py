"""`squarely show` on the terminal, and the weighted squares that every presentation prints."""

from pathlib import Path

import pytest
import sympy
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

import squarely
from gate_samples import EDGE, edge, matrix, poly, save
from show_samples import CONFORMANT, HOSTILE, chain, conformant, hostile, kinds
from squarely._show.summands import square_summands
from squarely._show.words import clipped, figure
from squarely_kernel import Limits
from squarely_kernel import grammar as f
from squarely_kernel.rules._steps import expand
from support import run, run_json


@given(st.lists(st.lists(st.integers(-3, 3), min_size=2, max_size=2), min_size=4, max_size=4), st.integers(1, 6))
def test_weighted_squares_add_up_to_the_form_even_if_it_is_singular(rows, denominator):
    basis = [(), ("x",), ("x", "y"), ("x",)]
    gram = [[sum(a * b for a, b in zip(u, v, strict=True)) for v in rows] for u in rows]
    for form in (f.Gram(matrix(gram, denominator), basis), f.Factor(matrix(rows, denominator), basis)):
        squares = f.Squares([(x.weight, x.base) for x in square_summands(form)])
        assert expand(squares, frozenset(), Limits()) == expand(form, frozenset(), Limits())


@pytest.mark.parametrize("name", ["bracket", "minimum", "gram", "strict", "equation", "multiplier", "flat"])
def test_every_printed_identity_is_true(name):
    """SymPy reads the lines as a person would."""
    file = kinds()[name]()
    code, out, _ = run("show", file)
    known, sides = {}, []

    def read(text):
        return sympy.sympify(text.replace("[row ", "row").replace("[step ", "step").replace("]", ""), locals=known)

    for line in out.partition("\nEvidence")[0].splitlines():
        title, _, rest = line.strip().partition(": ")
        if line.startswith("  row "):
            known[title.split()[-1].strip("()")] = read(rest.rsplit(" ", 2)[0])
        elif line.startswith("  step "):
            known["".join(title.split()[:2])] = left = read(rest.removeprefix("0 <= "))
            sides.append(left)
        elif line.startswith("      "):
            sides[-1] -= read(line.strip().removeprefix("= "))
    assert code == 0 and sides
    for difference in map(sympy.expand, sides):
        if "modulo" in out:
            difference = difference.replace(lambda part: part.is_Pow, lambda part: part.base)
        assert sympy.expand(difference) == 0


def test_the_claim_rows_sizes_and_degrees_are_told():
    out = run("show", save("a.json", edge(fmpq(3, 2), label="edge", optimum=True)))[1]
    for text in [
        "a.json: verified",
        "the objective is at most 3/2 on every solution",
        "row 0 (edge): 1 - x - y >= 0",
        "step 0 (degree 2): 0 <= 3/2 - x - y\n      = edge\n      + 1/2\n",
        "proof degree: 2",
        "the maximum of the objective is 1 (by rounding)",
        "the solution with x = 1, every other variable 0",
    ]:
        assert text in out


def test_assumptions_are_never_left_out():
    out = run("show", save("a.json", edge(assumed=[poly(x_y=1)])))[1]
    assert "assuming x*y = 0" in out and "Under those assumptions" in out


@given(st.integers(-(10**12), 10**12), st.integers(1, 10**12), st.booleans())
def test_figures_err_on_the_safe_side(top, bottom, up):
    error = sympy.Rational(figure(fmpq(top, bottom), up=up)) - sympy.Rational(top, bottom)
    assert 0 <= (error if up else -error) <= sympy.Rational(1, 10**6)


def test_a_clipped_formula_keeps_whole_terms():
    assert clipped("x101 + x102 + x103 + x104 + x105", 20) == "x101 + [... 20 characters ...] + x105"


def test_a_long_proof_is_cut_short_but_keeps_its_conclusion():
    out = run("show", save("a.json", chain(500)))[1]
    assert len(out.splitlines()) < 80 and "step 499 " in out and "492 more steps" in out


def test_nothing_is_presented_of_a_certificate_that_fails():
    Path("a.html").write_text("as it was")
    code, out, _ = run("show", save("a.json", edge(fmpq(1, 2))), "--html", "a.html", "--latex", "a.tex")
    assert code == 1 and "rejected" in out and "at most" not in out
    assert Path("a.html").read_text() == "as it was" and not Path("a.tex").exists()


def test_of_several_claims_only_the_verified_are_presented():
    Path("a.sos").write_text("real x\nclaim good: x^2 >= 0\nproof x^2\nclaim bad: x^2 >= 77\nproof x^2\n")
    code, reports = run_json("show", "a.sos", "--latex", "a.tex", "--html", "a.html")
    assert (code, [report.get("html") for report in reports]) == (1, ["a.html", None])
    assert "good" in Path("a.tex").read_text() and "bad" not in Path("a.tex").read_text().partition("digest")[0]
    assert Path("a.html").read_text().count("<article>") == 1 and "not verified" in Path("a.html").read_text()


def test_a_problem_is_printed_as_it_was_read_and_nothing_is_asserted():
    Path("g.col").write_text("p edge 3 1\ne 1 2\n")
    code, out, _ = run("show", "g.col", "--clique")
    Path("again.sos").write_text(out)
    assert code == 0 and squarely.read_problem("again.sos") == squarely.read_problem("g.col", clique=True)
    code, [report] = run_json("show", "again.sos")
    assert (code, report["verdict"]) == (0, "read") and "boolean x1 x2 x3" in report["problem"]
    assert run("show", "g.col", "--html", "g.html")[0] == run("show", "absent.col")[0] == 2


def test_a_certificate_is_known_by_its_content_too():
    assert "verified" in run("show", save("proof.cert", edge()))[1]
    Path("p.txt").write_text(EDGE)
    assert "verified" not in run("show", "p.txt")[1]


@pytest.mark.parametrize("name", ["g.g6", "g.txt"])
@pytest.mark.parametrize("order", [28, 60])
def test_a_graph6_file_that_begins_with_a_bracket_is_no_certificate(name, order):
    Path(name).write_text(chr(63 + order) + "?" * (order * (order - 1) // 12) + "\n")
    assert f"{order} variables, 0 rows" in run("show", name)[1]


def test_outputs_replace_neither_the_input_nor_each_other():
    save("a.json", edge())
    assert (
        run("show", "a.json", "--html", "a.json")[0] == run("show", "a.json", "--html", "b", "--latex", "./b")[0] == 2
    )


def test_names_reach_the_terminal_without_control_codes():
    code, out, _ = run("show", save("a.json", hostile()))
    assert code == 0 and HOSTILE[0] in out and all(line.isprintable() for line in out.split("\n"))


@pytest.mark.parametrize("command", ["check", "lock", "show"])
def test_each_help_has_an_example(command, capsys):
    from squarely._cli.main import main

    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert f"squarely {command} " in capsys.readouterr().out.partition("Example")[2]


def test_a_positive_term_leads():
    Path("a.sos").write_text("real x\nclaim (1 - x)^2 >= 0\nproof (-x + 1)^2\n")
    assert "= (1 - x)^2\n" in run("show", "a.sos")[1]


@pytest.mark.parametrize("path", conformant(), ids=lambda path: path.name)
def test_whatever_the_kernel_accepts_is_shown_in_every_form_and_flattened_or_refused(path):
    code, out, _ = run("show", path, "--html", "a.html", "--latex", "a.tex")
    assert code == 0 and "\nEvidence\n  claim 0" in out
    assert "Proposition" in Path("a.tex").read_text() and "<h2>Evidence</h2>" in Path("a.html").read_text()
    code, [report] = run_json("flatten", path, "--out", "flat.json")
    if code:
        assert code == 4 and "valid, but cannot be flattened" in report["reason"]
    else:
        assert report["digest"] == squarely.check(path).digest and "symmetry" not in report.get("rules", ())


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("matrix-by-a-gram", "is positive semidefinite"),
        ("cases-nested", "      where "),
        ("divisor", "times step 0, which is positive on a dense part"),
        ("root", " is a zero of "),
        ("symmetry-cyclic", "averaged over the group that is generated by (x y z)"),
        ("unbounded-ray", "power 1: "),
        ("vectors", "the inner products of 3 vectors"),
    ],
)
def test_each_rule_of_format_2_is_told(name, text):
    assert text in run("show", CONFORMANT / f"{name}.json")[1]


def test_a_problem_with_matrix_rows_reads_back():
    Path("p.sos").write_text("real x `psd`\nminimize x\npsd m: [[1, x], [x, `psd`]]\npsd [[x, 0], [0, 1/2 - x^2]]\n")
    code, out, _ = run("show", "p.sos")
    Path("again.sos").write_text(out)
    assert code == 0 and "2 matrix rows" in out
    assert squarely.read_problem("again.sos") == squarely.read_problem("p.sos")


def test_an_option_of_the_readers_means_a_problem():
    Path("g.json").write_text("p edge 2 1\ne 1 2\n")
    assert "minimize" in run("show", "g.json", "--sense", "min", "--format", "graph")[1]
    assert "2*x1*x2" in run("show", "g.json", "--max-cut", "--format", "graph")[1]
