"""`squarely check` on files and folders, and the requirements that it holds them to."""

import gzip
import os
import subprocess
import sys
from pathlib import Path

import pytest
from attrs import evolve
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

import squarely
from gate_samples import EDGE, edge, poly, product, quartic, save
from squarely._gate import examination
from squarely._gate.matching import normal_form
from squarely_kernel import grammar as f
from support import run, run_json

TWO_CLAIMS = "real x\nclaim good: x^2 >= 0\nproof x^2\nclaim bad: x^2 >= 1\nproof x^2\n"


def verdicts(reports):
    return {report["file"]: report["verdict"] for report in reports}


def test_one_file_prints_its_claim_and_loads_no_solver():
    save("a.json", edge())
    script = "import sys; from squarely._cli.main import main; print(main(['check', 'a.json']), *sys.modules)"
    lines = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.splitlines()
    code, *modules = lines[-1].split()
    assert (code, lines[0]) == ("0", "a.json: verified")
    assert "the objective is at most 1 on every solution" in lines[1]
    assert not {
        "numpy",
        "scipy",
        "scs",
        "qics",
        "distributed",
        "subprocess",
        "loky",
        "tqdm",
        "squarely._solvers",
    } & set(modules)


@pytest.mark.parametrize("jobs", [1, 3])
def test_a_tree_gets_a_line_a_file_and_broken_files_stop_nothing(jobs):
    save("t/a.json", edge())
    Path("t/b.json").write_text("{")
    save("t/deep/c.json", edge(fmpq(1, 2)))
    Path("t/deep/d.JSON.gz").write_bytes(gzip.compress(Path("t/a.json").read_bytes()))
    Path("t/e.sos").write_text("real x\nclaim x^2 >= 0\nproof x^2\n")
    Path("t/problem.sos").write_text(EDGE)
    Path("t/notes.txt").write_text("no certificate")
    save("t/.git/f.json", edge(0))
    code, out, err = run("check", "t", "--jobs", jobs)
    *lines, hidden, others, last = out.splitlines()
    assert [line.split(": ")[:2] for line in lines] == [
        ["t/a.json", "verified"],
        ["t/b.json", "malformed"],
        ["t/deep/c.json", "rejected"],
        ["t/deep/d.JSON.gz", "verified"],
        ["t/e.sos", "verified"],
    ]
    assert hidden == "passed over 1 (a hidden folder): t/.git"
    assert others == "passed over 2 (no certificate): t/notes.txt, t/problem.sos"
    assert (code, last, err) == (1, "5 files: 3 verified, 1 rejected, 1 malformed", "")


def test_nothing_to_check_fails():
    Path("empty").mkdir()
    Path("empty/problem.sos").write_text(EDGE)
    save("a.json", edge())
    assert run("check", "empty")[0] == run("check", "a.json", "empty")[0] == 4
    assert run("check", "absent")[0] == 2
    assert run("check", "empty/problem.sos")[0] != 0


def test_links_are_followed_once_and_odd_entries_are_reported():
    save("elsewhere/a.json", edge())
    Path("t").mkdir()
    os.symlink("../elsewhere", "t/linked")
    os.symlink(".", "t/loop")
    os.symlink("nowhere", "t/broken.json")
    os.mkfifo("t/pipe.json")
    _, reports = run_json("check", "t", "./t/linked/a.json")
    assert len(reports) == 3
    assert verdicts(reports) == {
        "t/broken.json": "malformed",
        "t/linked/a.json": "verified",
        "t/pipe.json": "malformed",
    }


def test_a_fault_in_one_file_is_an_error_for_that_file_alone(monkeypatch):
    real = examination.check_any
    monkeypatch.delenv("SQUARELY_DEBUG", raising=False)
    monkeypatch.setattr(examination, "check_any", lambda path, **kw: 1 / 0 if "a." in path else real(path, **kw))
    code, reports = run_json("check", save("a.json", edge()), save("b.json", edge()), "--jobs", 1)
    assert (code, verdicts(reports)) == (5, {"a.json": "error", "b.json": "verified"})


@pytest.mark.parametrize(
    "problem",
    [
        EDGE,
        "boolean y x\nmaximize y + x\nlabel: 3 >= 3*y + 3*x\n",
        "boolean x y\nmaximize x + y\nx + y <= 1\n0.5*x + 0.5*y <= 0.5\n",
    ],
)
def test_the_problem_may_differ_in_order_labels_and_scale(problem):
    Path("p.sos").write_text(problem)
    assert run("check", save("a.json", edge()), "--problem", "p.sos")[0] == 0


@pytest.mark.parametrize(
    ("problem", "difference"),
    [
        (EDGE.replace("<= 1", "<= 2"), "the certificate's row 0 (1 - x - y >= 0) is not in the problem"),
        (EDGE.replace("<= 1", ">= 1"), "the certificate's row 0"),
        (EDGE.replace("<= 1", "< 1"), "the certificate's row 0"),
        (EDGE.replace("<= 1", "= 1"), "the certificate's row 0"),
        (EDGE.replace("x + y <= 1\n", ""), "the certificate's row 0"),
        (EDGE + "more: x <= y\n", "the problem's row more"),
        (EDGE + "boolean z\n", "the variable z is absent in the certificate, and Boolean in the problem"),
        (EDGE.replace("boolean x y", "boolean x\nreal y"), "y is Boolean in the certificate, and real in the problem"),
        (EDGE.replace("maximize", "minimize"), "the certificate maximises, and the problem minimises"),
        (EDGE.replace("ze x + y", "ze 2*x + 2*y"), "coefficient of x is 1 in the certificate, and 2 in the problem"),
        (EDGE.replace("ze x + y", "ze x + y + 1"), "coefficient of 1 is 0 in the certificate, and 1 in the problem"),
        (EDGE.replace("maximize x + y\n", ""), "the problem has none"),
    ],
)
def test_another_problem_is_rejected_with_the_first_difference(problem, difference):
    Path("p.sos").write_text(problem)
    code, [report] = run_json("check", save("a.json", edge(optimum=True)), "--problem", "p.sos")
    assert (code, report.keys()) == (1, {"file", "verdict", "reason"})
    assert difference in report["reason"]


def test_a_statement_without_an_objective_suits_a_problem_with_one():
    Path("p.sos").write_text("real x y\nminimize x\ny >= 0\nx >= 0\n")
    assert run("check", save("a.json", product()), "--problem", "p.sos")[0] == 0


def test_an_assumed_row_never_suits_a_problem():
    Path("p.sos").write_text(EDGE + "x*y = 0\n")
    save("a.json", edge(assumed=[poly(x_y=1)]))
    assert run_json("check", "a.json")[1][0]["conditional_bound"] == "1"
    code, [report] = run_json("check", "a.json", "--problem", "p.sos")
    assert (code, report.keys()) == (1, {"file", "verdict", "reason"})
    assert "assumes" in report["reason"]


def test_an_abridged_claim_still_tells_that_it_is_conditional():
    save("t/a.json", edge(assumed=[poly(x_y=1)], names=("x", "y"), bound=fmpq(10) ** 700))
    for path in ("t", "t/a.json"):
        out = run("check", path)[1]
        assert "prints it whole" in out and "conditional on 1 assumed equation" in out


def test_the_problem_is_read_with_clique_and_format_and_reaches_the_workers():
    Path("g.txt").write_text("p edge 2 0\n")
    files = [save(name, edge(names=("x1", "x2"))) for name in ("a.json", "b.json")]
    assert run("check", *files, "--problem", "g.txt", "--format", "graph", "--clique")[0] == 0
    assert run("check", *files, "--problem", "g.txt", "--format", "graph")[0] == 1
    assert run("check", *files, "--clique")[0] == 2


@given(*[st.lists(st.integers(-2, 2), min_size=2, max_size=2)] * 2, st.sampled_from([">=", ">", "="]))
def test_rows_match_just_when_one_is_a_multiple_of_the_other(a, b, relation):
    ratios = [fmpq(1, 2), fmpq(1), fmpq(2)]
    ratios += [-ratio for ratio in ratios if relation == "="]
    first, second = (normal_form(f.Row(poly(one=one, x=x), relation)) for one, x in (a, b))
    assert (first == second) == any([ratio * value for value in a] == b for ratio in ratios)


def test_max_degree_is_in_the_papers_sense():
    save("quartic.json", quartic())
    assert [run("check", "quartic.json", "--max-degree", k)[0] for k in (2, 3, 4, 5)] == [1, 1, 0, 0]
    code, [report] = run_json("check", save("product.json", product()), "--max-degree", 100)
    assert (code, report.keys()) == (1, {"file", "verdict", "reason"})
    assert "products" in report["reason"]


def test_an_optimum_by_rounding_does_not_count_but_a_bound_by_rounding_does():
    both = edge(fmpq(3, 2), optimum=True)
    code, [report] = run_json("check", save("a.json", both), "--max-degree", 2)
    assert (code, report["rules"], report["optimum"]) == (0, ["rounding"], "1")
    statement = evolve(both.statement, claims=[f.Bound(fmpq(1))])
    save("b.json", evolve(both, statement=statement, evidence=[[f.Conclusion(0, rounding=True)]]))
    assert (run("check", "b.json")[0], run("check", "b.json", "--max-degree", 2)[0]) == (0, 1)


@pytest.mark.parametrize(
    "option", ["--jobs=0", "--timeout=0", "--timeout=nan", "--memory=500", "--memory=0G", "--max-degree=-2"]
)
def test_a_senseless_option_is_refused(option):
    code, _, err = run("check", save("a.json", edge()), option)
    assert code == 2 and option.partition("=")[0] in err


def test_python_check_is_true_only_if_every_claim_is_verified():
    result = squarely.check(save("a.json", edge(2)), max_degree=2)
    assert result and result.bound == 2 and result.certificate == Path("a.json").read_bytes()
    Path("p.sos").write_text(EDGE.replace("<= 1", "<= 2"))
    for problem in ("p.sos", squarely.read_problem("p.sos")):
        result = squarely.check("a.json", problem=problem)
        assert (result.verdict, result.bound, result.certificate) == ("rejected", None, None)
    Path("two.sos").write_text(TWO_CLAIMS)
    assert squarely.check("two.sos").verdict == "rejected"
    Path("two.sos").write_text(TWO_CLAIMS.replace(">= 1", ">= -1").removesuffix("\n") + " + 1\n")
    assert squarely.check("two.sos").claim.count("on every solution") == 2
    assert squarely.check("absent.json").verdict == "malformed"


def test_python_check_all_is_never_empty():
    Path("t").mkdir()
    assert [result.verdict for result in squarely.check_all("t")] == ["not-found"]
    save("t/a.json", edge())
    Path("t/two.sos").write_text(TWO_CLAIMS)
    assert [bool(result) for result in squarely.check_all(Path("t"))] == [True, True, False]
    with pytest.raises(squarely.SquarelyError):
        squarely.check_all()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be"])
def test_a_certificate_is_read_in_each_encoding_that_the_kernel_reads(encoding):
    file = save("a.json", edge())
    file.write_bytes(file.read_text().encode(encoding))
    assert squarely.check(file)
