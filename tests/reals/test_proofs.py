"""Proofs over the reals. Each is confirmed by the second checker, and each false claim by Python's fractions."""

import csv
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

import second_checker
from planted import planted
from support import SHARED, needs_shared, run, run_json

MOTZKIN = "x^4*y^2 + x^2*y^4 + z^6 - 3*x^2*y^2*z^2"
ROBINSON = "x^6 + y^6 + z^6 - x^4*(y^2 + z^2) - y^4*(x^2 + z^2) - z^4*(x^2 + y^2) + 3*x^2*y^2*z^2"
CHOI_LAM = "x^4*y^2 + y^4*z^2 + z^4*x^2 - 3*x^2*y^2*z^2"
ORTHANT = "real x y z; x >= 0; y >= 0; z >= 0"

TRUE = {
    "a square": ("real x y", "x^2 + y^2 >= 2*x*y"),
    "a multiplier": ("real x y z", f"{MOTZKIN} >= 0"),
    "ten zeros": ("real x y z", f"{ROBINSON} >= 0"),
    "products of rows": (ORTHANT, "x*(x - y)*(x - z) + y*(y - x)*(y - z) + z*(z - x)*(z - y) >= 0"),
    "a linear equation": (f"{ORTHANT}; x + y + z = 3", "x*y*z <= 1"),
    "a curved equation": (f"{ORTHANT}; x*y*z = 1", "x + y + z >= 3"),
    "an equation as the claim": ("real x y; x + y = 2; x*y = 1", "x = y"),
    "irrational zeros": ("real x y", "(x^2 - 2)^2 + (x*y - 1)^2 >= 0"),
    "strict rows": ("real x y; x > 0; y > 0", "x*y + x > 0"),
    "a strict claim with infimum 0": ("real x y", "x^2 + (x*y - 1)^2 > 0"),
    "a margin of 3e-12": ("real x; x^2 = 2; x > 0", "x > 1.41421356237"),
    "a Boolean variable": ("boolean b; real x; x >= b; x <= 2*b", "x^2 <= 3*x - 2*b"),
    "a matrix row": ("real x y z; psd [[x, y], [y, z]]", "x^3 + 2*x*y*z + z^3 >= 0"),
}

FALSE = {
    "a small region": (
        "real x y",
        "(x - 1/7)^2 + (y - 3)^2 >= 1/10^9",
        lambda x, y: (7 * x - 1) ** 2 / 49 + (y - 3) ** 2 < 1e-9,
    ),
    "on an equation": ("real x y; x^2 + y^2 = 1", "x + y <= 1.414", lambda x, y: x * x + y * y == 1 and x + y > 1.414),
    "by strictness": ("real x y", "(3*x - 1)^2 + (x*y - 2)^2 > 0", lambda x, y: (3 * x, y) == (1, 6)),
    "far away": ("real x y", "x^2 + y^2 >= x^3/10^6", lambda x, y: 10**6 * (x * x + y * y) < x**3),
    "close to 0": ("real x y; y >= 0", "x^2 + y^2 >= y/10^8", lambda x, y: 10**8 * (x * x + y * y) < y),
    "a strict row": ("real x y; x > 0; y > x", "y^2 >= x", lambda x, y: y > x > y * y),
    "a Boolean variable": ("boolean x; real y; y >= x", "y^2 >= 2*x", lambda x, y: x == 1 <= y and y * y < 2),
}


@pytest.mark.parametrize("name", TRUE)
def test_a_true_claim_is_proved_and_its_proof_pastes_back(name, ask):
    problem, claim = TRUE[name]
    code, report = ask("prove", problem, claim, "--out", "proof.json")
    assert code == 0, report
    assert second_checker.check(Path("proof.json").read_bytes())["digest"] == report["digest"]
    assert run("check", "proof.json", "--problem", "p.sos")[0] == 0
    _, mark, pasted = run("show", "proof.json")[1].partition("# To paste")
    Path("pasted.sos").write_text(Path("p.sos").read_text() + mark + pasted)
    assert run_json("check", "pasted.sos")[1][0].get("digest") == report["digest"]


@pytest.mark.parametrize("name", FALSE)
def test_a_false_claim_gets_an_exact_point(name, ask):
    problem, claim, breaks = FALSE[name]
    code, report = ask("prove", problem, claim)
    assert (code, report["verdict"]) == (1, "rejected")
    assert breaks(*(Fraction(report["point"].get(x, 0)) for x in "xy"))


@pytest.mark.parametrize("seed", [*range(6), *(pytest.param(k, marks=pytest.mark.slow) for k in range(6, 36))])
def test_planted_zeros_are_proved_and_nothing_more(seed, ask):
    problem, p = planted(seed)
    assert ask("prove", problem, f"{p} >= 0")[0] == 0
    assert ask("prove", problem, f"{p} >= 1/10^6")[0] == 1


@pytest.mark.parametrize("rows", ["x^2 + y^2 <= 1; x*y >= 1", "x > 0; y > 0; x*y <= 0", "x^2 + 1 = 0"])
def test_refutations(rows, ask):
    code, report = ask("refute", f"real x y; {rows}")
    assert code == 0 and report["infeasible"]


def test_rows_with_one_solution_are_not_refuted(ask):
    code, report = ask("refute", "real x y; x^2 + y^2 <= 2; x + y >= 2")
    assert (code, report["point"]) == (1, {"x": "1", "y": "1"})


@pytest.mark.parametrize(
    ("form", "outcome"),
    [*((p, "verified") for p in (MOTZKIN, ROBINSON, CHOI_LAM)), (f"(x^2 + y^2 + z^2)*({MOTZKIN})", "false")],
)
def test_not_a_sum_of_squares(form, outcome, ask):
    assert ask("audit", f"real x y z; claim not sos {form}")[1]["outcome"] == outcome


def test_the_plainest_proof_is_shown(ask):
    ask("prove", *TRUE["a square"], "--out", "proof.json")
    assert run("show", "proof.json")[1].endswith("\nproof (x - y)^2\n")


def test_a_failure_says_what_was_tried_and_what_to_try(ask):
    code, report = ask("prove", *TRUE["a multiplier"], "--degree", 6, "--plain")
    assert code == 4 and "Tried degrees up to 6" in report["reason"] and "a higher --degree" in report["reason"]


def test_a_claim_that_fails_only_at_an_irrational_point_is_undecided(ask):
    code, report = ask("prove", "real x; x^2 = 2", "x >= 0")
    assert code == 4 and "seems false near x = -1.41421" in report["reason"]


def test_a_model_too_large_for_memory_is_refused(ask):
    names = [f"x{i}" for i in range(12)]
    claim = " + ".join(f"{x}^24" for x in names) + f" + 1 >= {'*'.join(names)}"
    code, report = ask("prove", f"real {' '.join(names)}", claim)
    assert code == 3 and "would not fit in memory" in report["reason"]


def test_each_run_gives_the_same_bytes(ask, monkeypatch):
    problem, claim = TRUE["products of rows"]
    ask("prove", problem, claim, "--out", "first.json")
    monkeypatch.setenv("PYTHONHASHSEED", "7")
    subprocess.run([sys.executable, "-m", "squarely", "prove", "p.sos", claim, "--out", "second.json"], check=True)
    assert Path("first.json").read_bytes() == Path("second.json").read_bytes()


@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize(("truth", "outcome", "least"), [("true", "verified", 76), ("false", "false", 10)])
def test_the_public_claims(truth, outcome, least):
    index = csv.DictReader((SHARED / "data/reals/INDEX.tsv").read_text().splitlines(), delimiter="\t")
    files = [SHARED / "data/reals" / line["file"] for line in index if line["truth"] == truth]
    outcomes = [run_json("audit", file, "--time-limit", 40)[1][0]["outcome"] for file in files]
    assert set(outcomes) <= {outcome, "undecided"} and outcomes.count(outcome) >= least
