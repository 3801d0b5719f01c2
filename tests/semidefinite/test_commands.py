"""Block SDPs through each command: `.sos` problems, solvers' output, claims, locks and limits."""

import json
import shutil
import subprocess
from fractions import Fraction

import pytest

import sdpa_samples as samples
from support import SHARED, needs_shared, run, run_json

HYPERBOLA = "real x y z\nminimize x + y\npsd m: [[x, 1], [1, 2*y]]\nz = x - y\nx <= 5\n"
"""The optimum is sqrt(2)."""

TWO_BLOCKS = "2\n2\n2 -1\n1 2\n0 1 1 2 -1\n1 1 1 1 1\n2 1 2 2 1\n1 2 1 1 -1\n0 2 1 1 -5\n"
"""Minimise x1 + 2*x2 where x1*x2 >= 1 and x1 <= 5. The optimum is sqrt(8)."""

CSDP = "1.41421 0.70711\n1 1 1 1 1.41421\n2 1 1 1 1\n2 1 1 2 -1.41421\n2 1 2 2 2\n2 2 1 1 1e-9\n"
SDPA = """xVec =
{+1.414e+00,+7.071e-01}
xMat =
{ { {+1.414e+00,+1.000e+00 }, {+1.000e+00,+7.071e-01 } } {+3.586e+00} }
yMat =
{ { {+1.000e+00,-1.414e+00 }, {-1.414e+00,+2.000e+00 } } {+1.000e-09} }
"""


@pytest.fixture
def file(tmp_path):
    def write(name, text):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


def answer(*arguments):
    code, (report,) = run_json(*arguments)
    return code, report


def sides(report):
    return Fraction(report["bound"]), Fraction(report["solution_value"])


def test_equations_and_plain_rows_stand_beside_matrix_rows(file):
    code, report = answer("bound", file("p.sos", HYPERBOLA))
    (low, high), (x, y, z) = sides(report), map(Fraction, report["point"].values())
    assert code == 0 and low**2 < 2 < high**2 and high - low < 2e-5
    assert (x + y, z) == (high, x - y) and 2 * x * y >= 1


@pytest.mark.parametrize(
    ("rows", "optimum"),
    [
        ("maximize x\npsd [[1, x], [x, 1]]", 1),
        ("maximize x\npsd [[1, x], [x, 1]]\nx < 1/2", Fraction(1, 2)),
        ("minimize x\npsd [[x, 1], [1, y]]", 0),
        ("minimize x + y\npsd [[x + y, 1], [1, x + y]]", 1),
        ("minimize y\npsd [[0, x - 1/3], [x - 1/3, y]]\npsd [[y, x], [x, 1]]", Fraction(1, 9)),
        ("minimize x\npsd [[x, 0], [0, 1]]\nx = 2/7\ny = x", Fraction(2, 7)),
        ("minimize x + y\npsd [[x, 10^9], [10^9, y]]", 2 * 10**9),
        ("minimize x + y\npsd [[x/10^9, 1], [1, 10^9*y]]", 2),
    ],
    ids=["max", "strict", "not attained", "dependent", "no interior", "one point", "large", "badly scaled"],
)
def test_awkward_problems(rows, optimum, file):
    code, report = answer("bound", file("p.sos", f"real x y\n{rows}\n"))
    low, high = sorted(sides(report))
    assert code == 0 and low <= optimum <= high and high - low <= max(1, optimum) / 10**5


@pytest.mark.parametrize(
    ("rows", "key"),
    [
        ("psd [[x, 2], [2, 1]]\nx <= 3", "infeasible"),
        ("psd [[x, 2], [2, 1]]\nx < 4", "infeasible"),
        ("psd [[x, 0], [0, y]]\nx = y\nx = y + 1", "infeasible"),
        ("psd [[-x, 1], [1, y]]", "unbounded"),
        ("psd [[y, 1], [1, y]]", "unbounded"),
    ],
)
def test_problems_with_no_optimum(rows, key, file):
    path = file("p.sos", f"real x y\nminimize x\n{rows}\n")
    code, report = answer("bound", path)
    assert code == 0 and report[key] is True
    assert answer("refute", path)[0] == (key != "infeasible")


@pytest.mark.parametrize(
    ("claim", "code"),
    [
        ("x + y >= 1.4142135623730", 0),
        ("x + y >= 1.4142135623731", 1),
        ("x + y > 1.4", 0),
        ("x + 2*y >= 2", 0),
        ("x + 2*y > 2", 1),
        ("y <= 1000", 1),
        ("x > 0", 0),
        ("z + y = x", 0),
    ],
)
def test_claims(claim, code, file):
    assert answer("prove", file("p.sos", HYPERBOLA), claim)[0] == code


@pytest.mark.parametrize("output", [CSDP, SDPA, CSDP.replace("\n", "\r\n"), "\ufeff" + SDPA])
def test_a_solvers_output_is_made_exact(output, file):
    code, report = answer("bound", file("p.dat-s", TWO_BLOCKS), "--solution", file("s", output))
    low, high = sides(report)
    assert code == 0 and low**2 < 8 < high**2 and high - low < 3e-5
    assert "search" not in str(report.get("notes"))


@pytest.mark.parametrize(
    ("output", "message"),
    [
        (CSDP.replace("0.70711", "0.70711 1"), "it has 3 variables"),
        (CSDP.replace("2 2 1 1", "2 3 1 1"), "s:6: "),
        (CSDP.replace("2 2 2\n", "2 2 9\n"), "not near an optimal solution"),
        (CSDP.replace("1e-9", "nan"), "s:6: 'nan' is not a number"),
        (SDPA[:-30], "yMat is missing, cut short"),
    ],
)
def test_a_wrong_output_is_refused(output, message, file):
    code, report = answer("bound", file("p.dat-s", TWO_BLOCKS), "--solution", file("s", output))
    assert code == 2 and message in report["reason"]


@pytest.mark.parametrize("solver", ["csdp", "sdpa"])
@pytest.mark.parametrize(
    ("text", "key"),
    [
        (samples.arch(2, 1), "gap"),
        (samples.gpp(10, 0.4), "gap"),
        (samples.text([1, 1], [-2], [(0, 0, 0, 0, 1), (1, 0, 0, 0, 3), (2, 0, 1, 1, 1)]), "gap"),
        (samples.infeasible(3, 5), "infeasible"),
        (samples.unbounded(3, 5), "unbounded"),
    ],
    ids=["arch", "gpp", "linear", "infeasible", "unbounded"],
)
def test_the_real_solvers(solver, text, key, file):
    if not shutil.which(solver):
        pytest.skip(f"{solver} is not installed")
    subprocess.run([solver, file("p.dat-s", text).name, "s"], capture_output=True)
    code, report = answer("bound", "p.dat-s", "--solution", "s")
    assert code == 0 and key in report and "wider" not in str(report)


@pytest.mark.parametrize(("value", "code"), [("2.828427", 0), ("2.82842712475", 0), ("2.828428", 1), ("2.8283", 1)])
def test_a_published_value_is_audited(value, code, file):
    file("p.dat-s", TWO_BLOCKS)
    assert answer("audit", file("claims.sos", f'problem "p.dat-s"\nclaim optimum is {value}\n'))[0] == code


@pytest.mark.slow
@needs_shared
@pytest.mark.parametrize(("name", "value", "true"), [("maxG51", "4.003809e+03", "4006.2"), ("qpG51", "1181", "1181")])
def test_the_wrong_published_values(name, value, true, file):
    shutil.copy(SHARED / "data" / "sdplib" / f"{name}.dat-s", "p.dat-s")
    code, report = answer("audit", file("claims.sos", f'problem "p.dat-s"\nclaim optimum is {value}\n'))
    assert code == 1 and true in report["reason"]


def test_a_certificate_is_checked_shown_and_locked(file):
    path = file("p.dat-s", TWO_BLOCKS)
    assert run("bound", path, "--out", "c.json")[0] == run("lock", "c.json", "--out", "lock")[0] == 0
    assert run("check", "c.json", "--problem", path, "--lock", "lock")[0] == 0
    code, shown, _ = run("show", "c.json")
    assert code == 0 and "block1" in shown
    other = file("q.dat-s", TWO_BLOCKS.replace("0 1 1 2 -1", "0 1 1 2 -2"))
    assert run("check", "c.json", "--problem", other)[0] == 1
    assert run("bound", other, "--out", "c.json")[0] == 0
    assert run("check", "c.json", "--lock", "lock")[0] == 1


@pytest.mark.parametrize("side", ["point", "proof"])
def test_a_rejection_names_the_block(side, file, tmp_path):
    run("bound", file("p.dat-s", TWO_BLOCKS), "--out", "c.json")
    certificate = json.loads((tmp_path / "c.json").read_text())
    if side == "point":
        point = certificate["evidence"][1][0]["point"]
        point["x1"], point["x2"] = str(Fraction(point["x1"]) + 1), str(Fraction(point["x2"]) - Fraction(1, 2))
    else:
        rows = certificate["steps"][0]["terms"][0]["weights"]["gram"]["rows"]
        rows[0] = f"-{rows[0]}"
    code, report = answer("check", file("c.json", json.dumps(certificate)))
    assert code == 1 and "block1" in report["reason"]


def test_no_bound_is_claimed_when_the_time_is_up(file):
    code, report = answer("bound", file("p.dat-s", samples.control(4)), "--time-limit", "1e-9")
    assert code == 4 and "bound" not in report and "time limit" in str(report)


@pytest.mark.parametrize(
    "text", ["1\n1\n3001\n1\n1 1 1 1 1\n", "1\n1\n2\n1\n1 1 1 1 1e90\n", "900000000\n1\n2\n1\n1 1 1 1 1\n"]
)
def test_a_file_past_a_limit_is_refused(text, file):
    assert answer("bound", file("p.dat-s", text))[0] == 3
