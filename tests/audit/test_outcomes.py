"""What the audit makes of each kind of claim."""

from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings

import squarely
from audit_samples import CYCLE, EDGE, SIZE, audited, claims_file
from small_systems import any_systems, solutions, value
from squarely._show.problem import problem_text
from squarely_kernel.polynomials import spell
from support import CERTS, run, run_json

VERDICTS = {"verified": (0, "verified"), "false": (1, "rejected"), "undecided": (4, "not-found")}
COVER = "boolean x y z\nminimize x + y + z\nx + y >= 1\ny + z >= 1\nx + z >= 1\n"
CHAIN = "boolean a b c d e\na >= 1\na <= b\na + b - 1 <= c\n2*b + 3*c + e - 4 <= 3*d\n"
HORN = (CERTS / "horn.sos").read_text()
PIGEONS = "boolean x y z\nmaximize x\nx + y <= 1\ny + z <= 1\nx + z <= 1\n2*x + 2*y + 2*z >= 3\n"
REAL = "real a b\n"
DISK = REAL + "maximize a + b\na^2 + b^2 <= 1\n"
MATRIX = REAL + "minimize a + b\npsd m: [[a, 1], [1, b]]\n"
MOTZKIN = "a^4*b^2 + a^2*b^4 + 1 - 3*a^2*b^2"

CASES = [
    (CYCLE, "relaxation at degree 2 is 2.236", "verified", "K_2 lies in [2.2360"),
    (CYCLE, "relaxation at degree 2 is 2.24", "verified", "rounds to 2.24"),
    (CYCLE, "relaxation at degree 2 is 2.237", "false", "does not round to 2.237"),
    (CYCLE, "relaxation at degree 2 is 2.23", "false", "does not round"),
    (CYCLE, "relaxation at degree 2 is 2.240", "false", "does not round"),
    (CYCLE, "relaxation at degree 2 is 22.4e-1", "verified", "rounds"),
    (CYCLE, "relaxation at degree 2 is 2.236067977499789696409173668731", "verified", "rounds"),
    (CYCLE, "relaxation at degree 2 is 2.236067977499789696409173668732", "false", "does not round"),
    (CYCLE, "relaxation at degree 2 is 2.2360679775", "verified", "rounds"),
    (CYCLE, "relaxation at degree 2 is 2.236067978", "false", "does not round"),
    (CYCLE, "relaxation at degree 2 is 2.5", "false", "K_2"),
    (CYCLE, "relaxation at degree 2 is 2889/1292", "false", "is not 2889/1292"),
    (CYCLE, "relaxation at degree 4 is 2/1", "verified", "K_4 is exactly 2"),
    (CYCLE, "plain relaxation at degree 2 is 2.5", "verified", "S_2"),
    (CYCLE, "plain relaxation at degree 2 is 2.236", "false", "S_2"),
    (CYCLE, "plain relaxation at degree 2 is 5/2", "verified", "S_2 is exactly 5/2"),
    (CYCLE, "plain relaxation at degree 2 is 2", "verified", "tie"),
    (CYCLE, "plain relaxation at degree 2 is 3", "verified", "tie"),
    (COVER, "plain relaxation at degree 2 is 1.50", "verified", "minimum"),
    (COVER, "relaxation at degree 2 is 1.50", "false", "minimum"),
    (COVER, "relaxation at degree 2 is 2.00", "verified", "minimum"),
    (PIGEONS, "plain relaxation at degree 2 is 0.50", "verified", "S_2"),
    (PIGEONS, "relaxation at degree 2 is 0.50", "false", "K_2 is empty"),
    (CYCLE, f"{SIZE} <= 2", "verified", "a proof"),
    (CYCLE, f"{SIZE} < 3", "verified", "strictness"),
    (CYCLE, f"{SIZE} < 2", "false", "is 0 at a solution"),
    (CYCLE, f"{SIZE} <= 1.9", "false", "is -1/10 at a solution"),
    (CYCLE, f"{SIZE} <= 2 at degree 4", "verified", "a proof of degree 4"),
    (CYCLE, f"{SIZE} <= 2.5 at degree 2", "verified", "a proof of degree 2"),
    # K_2 gives less than 2.3, but by identities whose own proofs have degree 4.
    (CYCLE, f"{SIZE} <= 2.3 at degree 2", "false", "no proof of degree 2 exists"),
    (CYCLE, f"not provable {SIZE} <= 2.3 at degree 2", "verified", "pseudoexpectation"),
    (CYCLE, f"not provable {SIZE} <= 2.1 at degree 2", "verified", "pseudoexpectation"),
    (CYCLE, f"not provable {SIZE} <= 2.5 at degree 2", "false", "a proof of degree 2"),
    (CYCLE, f"not provable {SIZE} <= 2.1 at degree 4", "false", "a proof of degree 4"),
    (CHAIN, "not provable d >= 1 at degree 2", "verified", "pseudoexpectation"),
    (CHAIN, "d >= 1 at degree 4", "verified", "a proof of degree 4"),
    (EDGE, "x*y = 0", "verified", "each sign"),
    (EDGE, "x*y = 0 at degree 4", "verified", "each sign of degree 4"),
    (EDGE, "x*y = 0 at degree 2", "false", "no proof of degree 2"),
    (EDGE, "x = y", "false", "at a solution"),
    (EDGE, "x^3 = x", "verified", "modulo x^2 = x"),
    (EDGE, "x^2 > x", "false", "at a solution"),
    (EDGE, "x*y <= 0 at degree 3", "undecided", "even degrees only"),
    (EDGE, "infeasible", "false", "has a solution"),
    (HORN, "infeasible at degree 4", "verified", "a refutation"),
    (HORN, "a >= 7", "verified", "a proof"),
    (PIGEONS, "infeasible", "verified", "a refutation"),
    (PIGEONS, "infeasible at degree 2", "false", "no proof of degree 2"),
    # Every pseudoexpectation is 0 on x*y, and yet no identity of degree 2 shows it.
    ("boolean x y\nx <= 0\n", "x*y <= 0 at degree 2", "undecided", "no pseudoexpectation against"),
    (REAL, "(a + b)^2 = a^2 + 2*a*b + b^2", "verified", "the same polynomial"),
    (REAL, "(a + b)^2 = a^2 + b^2", "false", "a = 1, b = 1"),
    (REAL, "a^2 = a", "false", "a = 2"),
    (REAL, "a^2 + b^2 >= 2*a*b", "verified", "a proof of degree 2"),
    (REAL, "a^2 + b^2 > 2*a*b", "false", "is 0 at a solution"),
    (REAL, "a^2 + b^2 >= 2.001*a*b", "false", "at a solution"),
    (REAL + "a = b\n", "a^2 = b^2", "verified", "each sign"),
    (REAL + "a^2 + b^2 < 0\n", "infeasible", "verified", "a refutation"),
    (REAL, f"{MOTZKIN} >= 0 at degree 6", "false", "no proof of degree 6"),
    (REAL, f"not provable {MOTZKIN} >= 0 at degree 6", "verified", "pseudoexpectation"),
    (REAL, f"not sos {MOTZKIN}", "verified", "moment vector"),
    (REAL, "not sos a^4 + b^4 - a*b^3", "false", "it is a sum of squares"),
    # The rows make it nonnegative, and have no bearing on whether it is a sum of squares.
    (REAL + "a >= 0\n", "not sos a", "verified", ""),
    (DISK, "optimum is 1.414", "verified", "within [1.4135, 1.4145]"),
    (DISK, "optimum is 1.415", "false", "does not round to 1.415"),
    (DISK, "optimum is 1.41421356", "verified", "rounds"),
    (DISK, "optimum is 1.41421357", "false", "does not round"),
    (REAL + "minimize a*b\n", "optimum is 0", "false", "unbounded below"),
    (DISK + "a >= 2\n", "optimum is 1", "false", "there is no solution"),
    (MATRIX, "optimum is 2.000", "verified", "rounds"),
    (MATRIX, "optimum is 2.001", "false", "does not round"),
    (CYCLE, "optimum is exactly 2", "verified", "is exactly 2"),
    (CYCLE, "optimum is 2.2", "false", "does not round"),
    (CYCLE, "relaxation at degree 2 is 2", "verified", "within [1.5, 2.5]"),
    (CYCLE, "relaxation at degree 2 is exactly 2", "false", "is not 2"),
    (PIGEONS, "not provable infeasible at degree 2", "verified", "satisfies the rows"),
    (HORN, "not provable infeasible at degree 4", "false", "a refutation"),
]


@pytest.mark.parametrize(("problem", "claim", "outcome", "words"), CASES, ids=[case[1] for case in CASES])
def test_a_claim_has_its_outcome_and_a_certificate_just_if_it_is_decided(problem, claim, outcome, words):
    code, [report] = audited(problem, claim, options=["--out", "out"])
    assert (report["outcome"], code, report["verdict"]) == (outcome, *VERDICTS[outcome])
    assert words in report.get("evidence", report.get("reason")) and report["stated"] == claim
    assert ("certificate" in report) == (outcome != "undecided")
    if "certificate" in report:
        about = None if claim.startswith("not sos") else "claims.sos"
        assert squarely.check(report["certificate"], problem=about).digest == report["digest"]


@settings(max_examples=15)
@given(any_systems())
def test_outcomes_agree_with_the_cube(tmp_path_factory, problem):
    values = [value(problem.objective.polynomial, ones) for ones in solutions(problem)]
    f, top = spell(problem.objective.polynomial), max(values, default=Fraction(0))
    truths = {
        f"{f} <= {top}": True,
        f"{f} < {top}": not values,
        f"{f} = {top}": len(set(values)) < 2,
        "infeasible": not values,
    }
    file = claims_file(problem_text(problem), *truths, name=tmp_path_factory.mktemp("cube") / "claims.sos")
    outcomes = [result.report()["outcome"] for result in squarely.audit(file)]
    allowed = {"verified", "undecided"} if any(row.relation == ">" for row in problem.rows) else {"verified"}
    for outcome, truth in zip(outcomes, truths.values(), strict=True):
        assert outcome in (allowed if truth else {"false"})


@pytest.mark.parametrize(
    ("problem", "claim", "verdict", "outcome", "proof"),
    [
        (EDGE, "x + y <= 1\nproof edge", "verified", "verified", "verified"),
        (EDGE, "x <= 1\nproof edge", "rejected", "verified", "rejected"),
        (EDGE, "x <= 1\nproof edge +", "malformed", "verified", "malformed"),
        (EDGE, "x + y <= 0\nproof edge", "rejected", "false", "rejected"),
        (EDGE, "x*y <= 0 at degree 4\nproof (x*y)^2*edge", "rejected", "verified", "rejected"),
        (REAL, "a^2 + 1 >= 0\nproof (a + 1)^2", "rejected", "verified", "rejected"),
        (REAL, "a^2 + 1 > 0\nproof a^2 + 1", "verified", "verified", "verified"),
    ],
)
def test_a_proof_that_fails_does_not_make_its_claim_false_nor_pass(problem, claim, verdict, outcome, proof):
    code, [report] = audited(problem, claim)
    assert (report["verdict"], report["outcome"], report["proof"]) == (verdict, outcome, proof)
    assert (code == 0) == (proof == "verified")


def test_a_proof_in_floating_point_needs_round():
    claim = "a^2 + 1/3 >= 0\nproof gram([1, a], [[0.333333, 0], [0, 1.000001]])"
    assert audited(REAL, claim)[0] == 1
    assert audited(REAL, claim, options=["--round"])[0] == 0


@pytest.mark.parametrize(
    ("problem", "claim", "words"),
    [
        (EDGE, "z <= 1", "z is not a declared variable"),
        (EDGE, "x < 2 at degree 2", "strict claim"),
        (EDGE, "relaxation at degree 3 is 1", "must be even"),
        (CHAIN, "relaxation at degree 2 is 1", "no objective"),
        (CHAIN, "a*b*c <= 1 at degree 2", "has degree 3"),
    ],
)
def test_a_claim_with_no_meaning_has_its_line_and_does_not_stop_the_next(problem, claim, words):
    code, [first, second] = audited(problem, claim, "1 >= 0")
    assert (code, first["outcome"], second["outcome"]) == (2, "undecided", "verified")
    assert first["reason"].startswith(f"claims.sos:{first['line']}: ") and words in first["reason"]


def test_problems_come_from_files_beside_the_claims_and_a_missing_one_costs_its_own_claims():
    Path("paper").mkdir()
    Path("paper/path.col").write_text("p edge 3 2\ne 1 2\ne 2 3\n")
    Path("paper/pair.opb").write_text("min: +1 x1 +2 x2;\n+1 x1 +1 x2 >= 1;\n")
    lines = {'lost: "lost.col"': "0.0", 'graph: "path.col" clique': "2.0", 'pair: "pair.opb"': "1.0"}
    text = "".join(f"problem {problem}\nclaim relaxation at degree 2 is {x}\n" for problem, x in lines.items())
    code, reports = run_json("audit", claims_file(text, name="paper/claims.sos"))
    found = [(report["problem"], report["line"], report["verdict"]) for report in reports]
    assert (code, found) == (2, [("lost", 2, "malformed"), ("graph", 4, "verified"), ("pair", 6, "verified")])


@pytest.mark.parametrize("problem", ["boolean x y\n", "real x y\n"])
def test_a_claim_on_rows_with_no_solution_is_marked_and_warned_of(problem):
    code, [report] = audited(problem + "x + y >= 2\nx + y <= 1\n", "x >= 7")
    assert (code, report["verdict"], report["vacuous"]) == (0, "verified", True)
    assert "vacuous" in "".join(run("audit", "claims.sos")[1:])
    assert "vacuous" not in audited(problem + "x + y >= 2\nx + y <= 2\n", "x + y <= 3")[1][0]


def test_a_cap_covers_the_reading_and_each_claim():
    assert audited(EDGE, "x + y <= 1", options=["--timeout", "600", "--memory", "4G"])[0] == 0
    code, [report] = audited(EDGE, "x + y <= 1", options=["--memory", "1M"])
    assert (code, report["verdict"]) == (3, "over-limit") and "memory" in report["reason"]


def test_a_file_with_no_claim_fails():
    assert [result.verdict for result in squarely.audit(claims_file(EDGE))] == ["malformed"]
    assert run("audit", "claims.sos")[0] == run("audit", "absent.sos")[0] == 2


def test_each_limit_ends_a_search_and_is_named():
    claim = "x1*x2*x3 = 0"
    assert audited(CYCLE, claim)[0] == 0
    for options, code, words in [
        (["--max-degree", "2"], 4, "limited to 2"),
        (["--time-limit", "1e-9"], 4, "time limit"),
        (["--limit-order", "5"], 3, "order limit"),
    ]:
        found, [report] = audited(CYCLE, claim, options=options)
        assert (found, report["outcome"]) == (code, "undecided") and words in report["reason"]


@pytest.mark.parametrize(
    ("claim", "other"),
    [
        (f"{SIZE} <= 1", lambda: squarely.prove(CERTS / "cycle5.sos", f"{SIZE} <= 2")),
        (f"{SIZE} <= 2", lambda: squarely.prove(CERTS / "cycle5.sos", f"{SIZE} <= 1")),
        (f"{SIZE} <= 2.3 at degree 2", lambda: squarely.prove(CERTS / "cycle5.sos", f"{SIZE} <= 2.3")),
        ("infeasible", lambda: squarely.refute(CERTS / "horn.sos")),
        ("relaxation at degree 2 is 2.5", lambda: squarely.bound(CERTS / "cycle5.sos", plain=True)),
        ("plain relaxation at degree 2 is 2.236", lambda: squarely.bound(CERTS / "cycle5.sos")),
        ("relaxation at degree 4 is 2.236", lambda: squarely.bound(CERTS / "cycle5.sos")),
    ],
)
def test_a_valid_certificate_of_something_else_decides_nothing(monkeypatch, claim, other):
    result = other()
    assert result.certificate is not None
    monkeypatch.setattr("squarely._audit.decision._evidence", lambda *_: iter([result]))
    code, [report] = audited(CYCLE, claim)
    assert (code, report["outcome"]) == (4, "undecided")


def test_a_fault_in_one_search_is_that_claims_alone(monkeypatch):
    monkeypatch.delenv("SQUARELY_DEBUG", raising=False)
    monkeypatch.setattr("squarely._audit.values.search_bound", lambda *_: 1 / 0)
    code, reports = audited(EDGE, "relaxation at degree 2 is 1", "x + y <= 1")
    assert (code, [report["verdict"] for report in reports]) == (5, ["error", "verified"])
