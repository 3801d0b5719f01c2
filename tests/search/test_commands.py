"""The searching commands as a user meets them."""

import json
import re
from fractions import Fraction

import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from squarely._cli.main import COMMANDS
from squarely._values.decimals import at_most, decimal
from squarely_kernel import check
from support import CERTS, run, run_json

CYCLE = CERTS / "cycle5.sos"


def test_the_summary_rounds_outward_and_names_the_file(tmp_path):
    code, printed, _ = run("bound", CERTS / "steiner9.opb")
    report = check((tmp_path / "steiner9.cert.json").read_bytes()).report()
    assert code == 0 and "certificate: steiner9.cert.json" in printed
    assert Fraction(re.search(r"is at least (\S+) on every", printed)[1]) <= Fraction(report["bound"])
    assert Fraction(re.search(r"attains at most (\S+),", printed)[1]) >= Fraction(report["attained"])
    gap = Fraction(report["attained"]) - Fraction(report["bound"])
    assert Fraction(re.search(r"gap is at most (\S+)\.\n", printed)[1]) >= gap


@given(st.fractions(), st.integers(0, 8))
def test_decimals_err_on_the_safe_side(x, places):
    exact = fmpq(x.numerator, x.denominator)
    low, high = (Fraction(decimal(exact, up=up, places=places)) for up in (False, True))
    assert low <= x <= high <= low + Fraction(1, 10**places)
    assert abs(x) <= Fraction(at_most(abs(exact))) <= abs(x) * Fraction(11, 10)


def test_an_unmet_epsilon_exits_4_and_still_writes_the_certificate(tmp_path):
    out = tmp_path / "c.json.gz"
    code, (report,) = run_json("bound", CYCLE, "--epsilon", "1e-9", "--time-limit", "1e-9", "--out", out)
    assert (code, report["verdict"]) == (4, "not-found")
    assert out.read_bytes()[:2] == b"\x1f\x8b" and check(out.read_bytes()).report()["bound"] == report["bound"]


def test_bound_on_an_infeasible_system_writes_its_refutation(tmp_path):
    code, (report,) = run_json("bound", CERTS / "horn.sos", "--out", tmp_path / "c.json")
    assert (code, report["infeasible"], report["proof_degree"]) == (0, True, 4)


@pytest.mark.parametrize(
    "arguments, code",
    [
        (("prove", CYCLE, "x1 + x2 <= 1"), 0),
        (("prove", CYCLE, "x1 + x3 <= 1"), 1),
        (("prove", CYCLE, "x1 + y <= 1"), 2),
        (("prove", CYCLE, "-x1>=-1"), 0),
        (("refute", CYCLE), 1),
        (("refute", CERTS / "absent.sos"), 2),
        (("refute", CYCLE, "--no-such-flag"), 2),
        (("identities", CERTS / "petersen.col", "--degree", 40), 3),
    ],
)
def test_exit_codes_and_json(arguments, code):
    status, (report,) = run_json(*arguments)
    assert status == code and "file" in report and ("reason" in report) == (code != 0)


def tamper_with_a_coefficient(tree):
    tree["steps"][0]["terms"][0]["sos"]["squares"][0][0] = "2"


def tamper_with_a_moment(tree):
    moments = tree["evidence"][1][1]["moments"]
    moments["x1"] = str(int(moments["x1"]) + 1)


def tamper_with_the_bound(tree):
    tree["statement"]["claims"][0]["bound"] = "19/10"


@pytest.mark.parametrize(
    "tamper, place",
    [
        (tamper_with_a_coefficient, r"step 0: the coefficient of x\d\*x\d is 1 as stated, but 2"),
        (tamper_with_a_moment, r"claim 1: .*coefficient of x1 is"),
        (tamper_with_the_bound, r"claim 0: .*coefficient of 1 is 19/10"),
    ],
)
def test_a_changed_number_is_rejected_with_its_place(tamper, place, tmp_path):
    tree = json.loads((CERTS / "cycle5.json").read_text())
    tamper(tree)
    (tmp_path / "c.json").write_text(json.dumps(tree))
    code, (report,) = run_json("check", tmp_path / "c.json")
    assert code == 1 and re.search(place, report["reason"]), report


@pytest.mark.parametrize("command", COMMANDS)
def test_each_help_has_an_example(command, capsys):
    from squarely._cli.main import main

    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert re.search(rf"Examples?:\s+squarely {command} ", capsys.readouterr().out)
