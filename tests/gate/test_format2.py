"""Matrix rows and the other additions of format 2, under `--problem`, in locks, and without their hints."""

import gzip
import json
from pathlib import Path

import pytest
from attrs import evolve
from flint import fmpq

import squarely
from gate_samples import matrix, poly, save
from squarely._gate.wording import words
from squarely_kernel import Limits, check
from squarely_kernel import grammar as f
from support import run, run_json

PROBLEM = "real x\nminimize x\npsd m: [[x, 1], [1, x]]\n"


def pencil(*, corner=1, more=()):
    """x >= corner wherever [[x, corner], [corner, x]] is PSD."""
    row = f.MatrixRow(2, [(0, 0, poly(x=1)), (1, 0, poly(one=corner)), (1, 1, poly(x=1))])
    term = f.MatrixMultiple(0, [0, 1], f.Gram(matrix([[1, -1], [-1, 1]], 2), [(), ()]))
    statement = f.Statement((), ["x"], (), [f.Bound(fmpq(corner))], f.Objective("min", poly(x=1)), [row, *more])
    return f.Certificate(2, statement, [f.Step(poly(x=1, one=-corner), [term])], [[f.Conclusion(0)]])


@pytest.mark.parametrize(
    ("problem", "certificate", "difference"),
    [
        (PROBLEM, pencil(), None),
        (PROBLEM.replace("[[x, 1], [1, x]]", "[[3*x, 3], [3, 3*x]]"), pencil(), None),
        (PROBLEM.replace("[[x, 1], [1, x]]", "[[-x, -1], [-1, -x]]"), pencil(), "the certificate's matrix row 0"),
        (PROBLEM, pencil(corner=2), "the certificate's matrix row 0 (of order 2) is not in the problem"),
        (PROBLEM, pencil(more=[f.MatrixRow(1, [(0, 0, poly(one=-1))])]), "the certificate's matrix row 1"),
        (PROBLEM + "psd n: [[x, 0], [0, 1]]\n", pencil(), "the problem's matrix row n"),
        ("real x\nminimize x\n", pencil(), "the certificate's matrix row 0"),
    ],
)
def test_the_problem_must_have_the_same_matrix_rows(problem, certificate, difference):
    Path("p.sos").write_text(problem)
    assert run("check", save("a.json", certificate))[0] == 0
    code, [report] = run_json("check", "a.json", "--problem", "p.sos")
    assert code == (1 if difference else 0) and (difference or "") in report.get("reason", "")


def test_the_words_for_format_2_never_change():
    statement = evolve(pencil(more=[f.MatrixRow(7, [])]).statement, claims=[f.Unbounded(True)])
    assert words(statement) == (
        "claim the objective has no lower bound on the solutions",
        "objective min x",
        "for real x",
        "given [[x, 1], [1, x]] is PSD",
        "given a matrix of order 7 is PSD",
    )
    assert words(evolve(statement, matrices=statement.matrices * 21))[-1] == "given 42 matrix rows"


def test_a_lock_notices_a_change_in_a_matrix_row_that_it_does_not_write_out():
    for corner, code in ((1, 0), (2, 1)):
        save("a.json", pencil(more=[f.MatrixRow(7, [(6, 6, poly(x=corner))])]))
        if not code:
            assert run("lock", "a.json", "--out", "claims.lock")[0] == 0
        assert run("check", "a.json", "--lock", "claims.lock")[0] == code


@pytest.mark.parametrize("claim", ["bound", "unbounded"])
@pytest.mark.parametrize("diagonal", [9, -9])
def test_hints_are_added_to_matrix_terms_points_and_curves(claim, diagonal):
    n, limits = 30, Limits(elimination=10**5)
    q = [[diagonal if i == j else int(abs(i - j) == 1) for j in range(n)] for i in range(n)]
    row = f.MatrixRow(n, [(i, j, poly(x=q[i][j])) for i in range(n) for j in range(i + 1) if q[i][j]])
    statement = f.Statement((), ["x"], (), [f.Unbounded(True)], f.Objective("max", poly(x=1)), [row])
    certificate = f.Certificate(2, statement, [], [[f.Point(poly(x=fmpq(1, 3))), f.Point(poly(x=1))]])
    if claim == "bound":
        p = poly(x=sum(x * x for line in q for x in line))
        step = f.Step(p, [f.MatrixMultiple(0, list(range(n)), f.Gram(matrix(q), [()] * n))])
        certificate = f.Certificate(2, evolve(statement, claims=[f.Inequality(p)]), [step], [[f.Conclusion(0)]])
    assert check(save("a.json", certificate).read_bytes(), limits).verdict == "over-limit"
    result = squarely.check("a.json", limits=limits)
    if diagonal < 0:
        assert result.verdict == "rejected" and "not PSD" in result.reason
    else:
        assert check(result.certificate, limits).verdict == "verified"
        assert json.loads(result.certificate)["statement"] == json.loads(Path("a.json").read_text())["statement"]


MANTEL = {
    "description": "2-graph; maximize 2:12 density; forbid 3:121323",
    "bound": "1/2",
    "order_of_admissible_graphs": 3,
    "types": ["1:"],
    "flags": [["2:(1)", "2:12(1)"]],
    "qdash_matrices": [[["1/2"]]],
    "r_matrices": [[[1], [-1]]],
}


def test_a_flagmatic_file_is_found_locked_by_its_description_and_imported():
    Path("t").mkdir()
    Path("t/a.js.gz").write_bytes(gzip.compress(json.dumps(MANTEL).encode()))
    code, out, _ = run("lock", "t", "--out", "claims.lock")
    assert code == 0 and out.count("In graphs with no subgraph") == 1
    assert f"  problem {MANTEL['description']}\n" in Path("claims.lock").read_text()
    assert run("check", "t", "--lock", "claims.lock")[0] == run("import", "t/a.js.gz", "--out", "a.json")[0] == 0
    assert squarely.check("a.json").digest == squarely.check("t/a.js.gz").digest
    for change in ({"bound": "2/3"}, {"description": MANTEL["description"] + ", induced 3:"}):
        Path("t/a.js.gz").write_text(json.dumps(MANTEL | change))
        assert (run("check", "t")[0], run("check", "t", "--lock", "claims.lock")[0]) == (0, 1)
