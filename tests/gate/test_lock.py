"""`squarely lock`, and `squarely check --lock`."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from attrs import evolve
from flint import fmpq

import squarely
from gate_samples import SQUARELY, edge, poly, product, save
from squarely._gate.wording import words
from squarely_kernel import grammar as f
from support import run, run_json

LOCK = "certs/claims.lock"
CLAIMS = "real x\nclaim first: x^2 >= 0\nproof x^2\nclaim second: x^2 + 1 >= 0\nproof x^2 + 1\n"
FORMAT_1 = """\
squarely-lock 1

file "a.json"
  claim the objective is at most 1 on every solution
  objective max x + y
  for Boolean x y
  given 1 - x - y >= 0
  digest c96ffd315a0cbc5d9224316309728ab5dece29bc9cde806df393969c1fa93c86

file "deep/b.json"
  claim x*y >= 0 on every solution
  for real x y
  given x >= 0
  given y >= 0
  digest 3fdba3417750e8c3af384819d3bebe1ee8236e54c8d7287d68f4843a8ffa8d75
"""


@pytest.fixture(autouse=True)
def locked(in_an_empty_folder):
    save("certs/a.json", edge())
    save("certs/deep/b.json", product())
    relock()


def relock():
    assert run("lock", "certs/deep", "certs", "--out", LOCK, "--jobs", 1)[0] == 0


def gate(*paths):
    """The exit code, and the reason of each file that failed."""
    code, reports = run_json("check", *(paths or ["certs"]), "--lock", LOCK, "--jobs", 1)
    assert all(
        report.keys() <= {"file", "verdict", "name", "line", "reason"} for report in reports if "reason" in report
    )
    return code, {report["file"]: report["reason"] for report in reports if report["verdict"] != "verified"}


def test_format_1_is_written_and_read_as_it_always_was():
    assert Path(LOCK).read_text().endswith(FORMAT_1)
    Path(LOCK).write_text(FORMAT_1)
    assert gate() == (0, {})
    assert run("check", "certs", "--lock", LOCK, "--jobs", 2)[0] == 0
    assert all(squarely.check_all("certs", lock=LOCK))


def test_the_words_of_format_1_never_change():
    p = poly(x_y=-2, y=fmpq(1, 2), one=3)
    claims = [
        f.Inequality(p, True),
        f.Inequality(p, degree=4),
        f.Infeasible(True, 2),
        f.Equations([p]),
        f.Solution(p, fmpq(3)),
        f.Unprovable(p, 2),
        f.Bound(fmpq(1, 3)),
        f.Bracket("K", 2, fmpq(1), fmpq(1, 2)),
        f.Optimum(fmpq(1)),
    ]
    rows = [f.Row(poly(x_y=1), "=", assumed=True), *[f.Row(p, ">")] * 41]
    statement = f.Statement(["y", "x", "a b"], [f"r{i}" for i in range(41)], rows, claims, f.Objective("min", p))
    assert words(statement) == (
        "claim 3 + 1/2*y - 2*x*y = 0 on every solution",
        "claim 3 + 1/2*y - 2*x*y = 3 at some solution",
        "claim 3 + 1/2*y - 2*x*y > 0 on every solution",
        "claim 3 + 1/2*y - 2*x*y >= 0 has no proof of degree 2",
        "claim 3 + 1/2*y - 2*x*y >= 0 on every solution, with a proof of degree at most 4",
        "claim the minimum of the objective is 1",
        "claim the minimum of the objective over K_2 lies in [1/2, 1]",
        "claim the objective is at least 1/3 on every solution",
        "claim there is no solution, with a proof of degree at most 2",
        "objective min 3 + 1/2*y - 2*x*y",
        "assuming x*y = 0",
        "for Boolean `a b` x y",
        "for 41 real variables",
        "given 41 rows",
    )


def test_a_valid_certificate_of_a_weaker_bound_fails():
    assert run("check", save("certs/a.json", edge(2)))[0] == 0
    code, failures = gate()
    assert (code, list(failures)) == (1, ["certs/a.json"])
    assert "at most 1" in failures["certs/a.json"] and "at most 2" in failures["certs/a.json"]


def test_the_same_claim_under_an_assumption_or_other_rows_fails():
    save("certs/a.json", edge(assumed=[poly(x=1)]))
    assert "assuming x = 0" in gate()[1]["certs/a.json"]
    for last, wanted in ((1, 0), (2, 1)):
        statement = edge().statement
        rows = [*statement.rows, *[f.Row(poly(x=1), ">=")] * 50, f.Row(poly(y=last), ">=")]
        save("certs/a.json", evolve(edge(), statement=evolve(statement, rows=rows)))
        if not wanted:
            relock()
        assert gate()[0] == wanted
    assert "the digest shows other rows" in gate()[1]["certs/a.json"]


def test_a_new_proof_of_the_same_claim_passes_and_leaves_the_lock_as_it_is():
    before, old = Path(LOCK).read_text(), edge(names=("y", "x"), label="renamed")
    step = f.Step(old.steps[0].polynomial, [f.Product(f.Squares([(fmpq(1, 4), poly(one=2))]), steps=[0])])
    save("certs/a.json", evolve(old, steps=[*old.steps, step], evidence=[[f.Conclusion(1)]]))
    assert gate() == (0, {})
    relock()
    assert Path(LOCK).read_text() == before


def test_a_missing_file_fails_however_the_others_are_named():
    Path("certs/a.json").unlink()
    for paths in (["certs"], ["certs/deep/b.json"], ["certs/deep", "certs/a.json"]):
        assert gate(*paths) == (1, {"certs/a.json": f"the file is listed in {LOCK}, and is missing"})


def test_an_unlisted_file_fails_and_so_do_swapped_ones():
    shutil.copy("certs/a.json", "certs/c.json")
    assert gate() == (1, {"certs/c.json": f"the file is not listed in {LOCK}"})
    Path("certs/deep/b.json").replace("certs/a.json")
    Path("certs/c.json").replace("certs/deep/b.json")
    assert list(gate()[1]) == ["certs/a.json", "certs/deep/b.json"]


def test_a_part_can_be_checked_and_the_rest_is_counted():
    code, out, _ = run("check", "certs/a.json", "--lock", LOCK)
    assert code == 0 and "which were not checked: 1" in out


def test_each_claim_of_a_sos_file_is_locked():
    file = Path("certs/claims.sos")
    file.write_text(CLAIMS)
    relock()
    assert gate() == (0, {})
    file.write_text(CLAIMS.partition("claim second")[0])
    assert "no longer states" in gate()[1][str(file)]
    file.write_text(CLAIMS + "claim x^4 >= 0\nproof x^4\n")
    assert "does not list" in gate()[1][str(file)]
    file.write_text("real x\n")
    assert list(gate()[1]) == [str(file)]


def test_a_digest_cannot_be_changed_behind_the_old_words():
    old = squarely.check("certs/a.json").digest
    new = squarely.check(save("certs/a.json", edge(2))).digest
    Path(LOCK).write_text(Path(LOCK).read_text().replace(old, new))
    assert "not those of their digest" in gate()[1]["certs/a.json"]


def test_a_lock_moves_with_its_folder_and_works_from_anywhere(monkeypatch):
    shutil.move("certs", "moved")
    Path("link").symlink_to("moved")
    assert run("check", "link", "--lock", Path("moved/claims.lock").resolve(), "--jobs", 1)[0] == 0
    monkeypatch.chdir("moved/deep")
    assert run("check", "..", "--lock", "../claims.lock", "--jobs", 1)[0] == 0


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_odd_names_and_a_windows_editor_do_no_harm(encoding):
    for name in ('q"uo\\te  .json', "line\nbreak.json", "cafe\u0301.json", "ü\u00a0#.json"):
        save(f"certs/{name}", edge(names=("a  #b", "e\u0301")))
    relock()
    Path(LOCK).write_bytes(Path(LOCK).read_text().replace("\n", " \r\n").encode(encoding))
    assert gate() == (0, {})


def test_nothing_is_written_unless_all_is_verified():
    before = Path(LOCK).read_text()
    save("certs/a.json", edge(fmpq(1, 2)))
    assert run("lock", "certs", "--out", LOCK, "--jobs", 1)[0] == 1
    assert Path(LOCK).read_text() == before


def test_a_lock_never_replaces_a_certificate_and_is_never_taken_for_one():
    before = Path("certs/a.json").read_bytes()
    assert run("lock", "certs", "--out", "certs/a.json", "--jobs", 1)[0] == 2
    assert Path("certs/a.json").read_bytes() == before
    for option, command in (("--out", "lock"), ("--out", "lock"), ("--lock", "check")):
        assert run(command, "certs", option, "certs/lock.json", "--jobs", 1)[0] == 0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", ":1: a lock starts with"),
        (FORMAT_1.replace("lock 1", "lock 2"), ":1: lock format 2 is unknown"),
        ("squarely-lock 1\n", ":1: the lock is cut short"),
        (FORMAT_1.rpartition("  digest")[0], ":14: the lock is cut short"),
        (FORMAT_1[:-10], ":15: expected a digest"),
        (FORMAT_1.replace('file "deep', '<<<<<<< HEAD\nfile "deep'), ":10: expected a file"),
        (FORMAT_1.replace("deep/b", "./a"), ':10: the file "./a.json" is listed twice'),
        (FORMAT_1.replace('"a.json"', "a.json"), ":3: expected a file's name in double quotes"),
        (FORMAT_1.replace('"a.json"', '"a\\u0000"'), ":3: expected a file's name in double quotes"),
        (FORMAT_1.replace('file "a', 'file "c"\nfile "a'), ":4: expected a claim"),
    ],
)
def test_a_damaged_lock_is_refused_with_its_line(text, message):
    Path(LOCK).write_text(text)
    code, out, err = run("check", "certs", "--lock", LOCK)
    assert (code, out) == (2, "") and LOCK + message in err


def test_a_lock_is_the_same_under_an_ascii_locale():
    def in_ascii(*arguments):
        locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
        return subprocess.run([*SQUARELY, *arguments], env=os.environ | locale, capture_output=True).returncode

    save("other/é.json", edge())
    assert run("lock", "other", "--out", "other/here.lock")[0] == 0
    assert in_ascii("check", "other", "--lock", "other/here.lock") == 0
    assert in_ascii("lock", "other", "--out", "other/there.lock") == 0
    assert Path("other/there.lock").read_bytes() == Path("other/here.lock").read_bytes()


def test_feasibility_alone_is_locked_in_plain_words():
    statement = f.Statement(boolean=("x",), real=(), rows=(), claims=(f.Solution({}, fmpq(0)),))
    assert words(statement) == ("claim there is a solution", "for Boolean x")


def test_locking_again_tells_what_it_adds_changes_and_drops():
    Path("certs/claims.sos").write_text(CLAIMS)
    relock()
    Path("certs/claims.sos").write_text(CLAIMS.partition("claim second")[0])
    save("certs/a.json", edge(2))
    Path("certs/deep/b.json").rename("certs/c.json")
    arguments = ("lock", "certs", "--out", LOCK, "--jobs", 1, "--json")
    assert run(*arguments)[2].splitlines() == [
        'changes certs/a.json: the lock has "claim the objective is at most 1 on every solution", '
        'and the file has "claim the objective is at most 2 on every solution"',
        "adds certs/c.json: claim x*y >= 0 on every solution",
        "drops certs/claims.sos: claim 1 + x^2 >= 0 on every solution",
        "drops certs/deep/b.json: claim x*y >= 0 on every solution",
    ]
    assert run(*arguments)[2] == ""
