"""The lines of a .sos file."""

import pytest
from flint import fmpq

from squarely import read_problem
from squarely._formats.certificates import check_any, holds_proof
from squarely._formats.sos.document import read_document
from squarely._formats.sos.problem import read_sos_problem
from squarely._formats.sos.proofs import check_claim, claim_steps
from squarely._values.errors import Malformed
from squarely_kernel.polynomials import spell

KNAPSACK = """\
# A comment runs to the end of its line.
boolean x1 x2, x3
maximize 3*x1 + 2*x2   # and goes on
    # even past a comment

    + x3 - x1*x3
budget: 2*x1 + 2.5*x2 + x3 <= 4
x2 <= x1
"""


def test_a_problem():
    problem = read_sos_problem(KNAPSACK, "k.sos")
    assert (problem.boolean, problem.real, problem.source) == (("x1", "x2", "x3"), (), "k.sos")
    assert (problem.objective.sense, spell(problem.objective.polynomial)) == ("max", "3*x1 + 2*x2 + x3 - x1*x3")
    assert [(row.name, spell(row.polynomial)) for row in problem.rows] == [
        ("budget", "4 - 2*x1 - 5/2*x2 - x3"),
        ("", "x1 - x2"),
    ]


def test_a_file_that_is_indented_as_a_whole():
    indented = "".join("    " + line for line in KNAPSACK.splitlines(keepends=True))
    assert read_sos_problem(indented, "k.sos") == read_sos_problem(KNAPSACK, "k.sos")


def test_keywords_may_name_rows_and_start_names():
    problem = read_sos_problem("real claims real_1\nreal: claims >= 0\nreal_1 >= 0\n`a: b`: claims <= 1", "f")
    assert [row.name for row in problem.rows] == ["real", "", "a: b"]


def test_every_kind_of_claim():
    text = """boolean x y
claim x >= 0
claim lemma3: x + y <= 2 at degree 4  # why not
claim eq:signed-product: infeasible at degree 2
claim not provable x + y <= 1.5 at degree 2
claim relaxation at degree 2 is 2.2360
claim 3.1: plain relaxation at degree 4 is -5/2
claim relaxation at degree 2 is 1.5e2
"""
    claims = [claim for _, claim in read_document(text, "f").claims()]
    assert [(c.line, c.name, c.kind, c.degree, c.plain) for c in claims] == [
        (2, "", "relation", None, False),
        (3, "lemma3", "relation", 4, False),
        (4, "eq:signed-product", "infeasible", 2, False),
        (5, "", "unprovable", 2, False),
        (6, "", "relaxation", 2, False),
        (7, "3.1", "relaxation", 4, True),
        (8, "", "relaxation", 2, False),
    ]
    assert (claims[1].text, spell(claims[3].row.polynomial)) == ("x + y <= 2 at degree 4", "3/2 - x - y")
    assert [(c.printed, c.value, c.unit) for c in claims[4:]] == [
        ("2.2360", fmpq(2236, 1000), fmpq(1, 10_000)),
        ("-5/2", fmpq(-5, 2), 0),
        ("1.5e2", 150, 10),
    ]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("real x\nboolean x", 2, "declared twice"),
        ("boolean x\n  real y", 2, "real starts a line that is not indented"),
        ("boolean x, real y", 1, "real starts a line"),
        ("real x\nclaim x^2 >= 0\n  proof x^2", 3, "do not indent"),
        ("real x\nclaim: x >= 1\nclaim x >= 0", 2, "with no colon"),
        ("real x\nclaim x^2 + 1 >= 0\nproof x^2\n+ 1", 4, "indent it"),
        ("real x 3", 1, "a variable's name"),
        ("real x\n\nx +\n  y >= 0", 4, "y is not a declared variable"),
        ("real x\nx >= 0\n  x <= 1", 3, "a second relation"),
        ("real x\nx + 1", 2, "one of <="),
        ("real x\nx != 1", 2, "one of <="),
        ("real x\na: x >= 0\na: x <= 1", 3, "two rows are named a"),
        ("real x\na: x >= 0\na >= 1", 3, "not a declared variable"),
        ("real x\nmaximize x\nminimize x", 3, "a second objective"),
        ("real x\nproof x^2", 2, "must follow its claim"),
        ("real x\nclaim x^2 >= 0\nproof x^2\nproof 0", 4, "one proof too many"),
        ("real x\nclaim x^2 >= 0\nproof x^2\nmultiplier 1", 4, "between"),
        ("real x\nclaim not provable x >= 0", 2, "at degree 2"),
        ("real x\nclaim x >= 0 at degree 2.5", 2, "whole number"),
        ("real x\nclaim relaxation at degree 2", 2, "'is' and a number"),
        ("real x\nclaim relaxation at degree 2 is 1\nproof 1", 3, "takes no proof"),
        ("real x\nproblem\nreal y", 2, "a second problem"),
        ("problem graph.col", 1, "in quotes"),
        ('problem "absent.col"', 1, "is not a file"),
    ],
)
def test_faults_have_their_line(text, line, cause):
    with pytest.raises(Malformed) as caught:
        read_sos_problem(text, "f.sos", read_file=read_problem)
    assert str(caught.value).startswith(f"f.sos:{line}: ") and cause in str(caught.value)


def test_problems_from_other_files(tmp_path):
    (tmp_path / "path.col").write_text("p edge 3 2\ne 1 2\ne 2 3\n")
    (tmp_path / "k.sos").write_text(KNAPSACK)
    text = """problem "path.col"
claim relaxation at degree 2 is 2
problem complement: "path.col" clique format graph
problem "k.sos"
extra: x3 <= x2
claim x3 <= x1
proof extra + (x1 - x2)
problem fresh
real x1
"""
    sections = read_document(text, str(tmp_path / "claims.sos"), read_file=read_problem).sections
    assert [(s.name, s.line, len(s.problem.rows), len(s.claims)) for s in sections] == [
        ("", 1, 2, 1),
        ("complement", 3, 1, 0),
        ("", 4, 3, 1),
        ("fresh", 8, 0, 0),
    ]
    assert check_claim(sections[2].problem, sections[2].claims[0])


def test_a_file_cannot_take_its_problem_from_itself(tmp_path):
    (tmp_path / "a.sos").write_text('problem "b.sos"\nclaim 1 >= 0\nproof 1')
    (tmp_path / "b.sos").write_text('problem "a.sos"')
    (result,) = check_any(tmp_path / "a.sos")
    assert result.verdict == "malformed" and "from itself" in result.reason


def test_claims_in_the_context_of_a_problem():
    problem = read_sos_problem("boolean x y\nedge: x + y <= 1", "p.sos")
    text = "boolean x\nclaim x*y = 0\nproof (x*y)^2\nproof x^2*edge"
    ((found, claim),) = read_document(text, "i.sos", context=problem).claims()
    plus, minus = claim_steps(found, claim)
    assert found == problem and (spell(plus.polynomial), spell(minus.polynomial)) == ("x*y", "- x*y")
    assert [tuple(term.rows) for term in minus.terms] == [(0,)] and check_claim(problem, claim)
    for addition in ("x >= 1", "boolean z", "real x", "problem"):
        with pytest.raises(Malformed, match="i.sos:1: "):
            read_document(addition, "i.sos", context=problem)


def test_a_claim_without_a_proof_is_never_verified(tmp_path):
    path = tmp_path / "f.sos"
    path.write_text("real x\nclaim 1 >= 0\n# proof 1\n")
    assert [result.verdict for result in check_any(path)] == ["not-found"] and not holds_proof(path)
    path.write_text("real x\nclaim a: 1 >= 0\nclaim b: x^2 >= 0\nproof x^\nclaim c: x^2 >= 0\nproof x^2")
    reports = [(r.report()["name"], r.report()["line"], r.verdict) for r in check_any(path)]
    assert reports == [("a", 2, "not-found"), ("b", 3, "malformed"), ("c", 5, "verified")] and holds_proof(path)


@pytest.mark.parametrize("text", ["", "# nothing\n", KNAPSACK])
def test_a_file_without_a_claim(tmp_path, text):
    (tmp_path / "f.sos").write_text(text)
    assert [result.verdict for result in check_any(tmp_path / "f.sos")] == ["malformed"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows(tmp_path, encoding):
    (tmp_path / "f.sos").write_bytes("real x\r\nclaim x² ≥ 2x − 1\r\nproof\r\n\t(x − 1)²\r\n".encode(encoding))
    assert all(check_any(tmp_path / "f.sos")) and holds_proof(tmp_path / "f.sos")
