"""The audits in certs/."""

import math
import re
from decimal import Decimal
from pathlib import Path

import pytest

import squarely
from support import CERTS, run_json

AUDITS = CERTS / "audits"


def theta_of_cycle(n):
    return n * math.cos(math.pi / n) / (1 + math.cos(math.pi / n))


@pytest.mark.parametrize("name", ["mastrolilli", "mastrolilli-proofs", "classical", "grigoriev", "reals"])
def test_every_claim_is_verified_by_a_certificate_that_stands_alone(name):
    file = AUDITS / f"{name}.sos"
    code, reports = run_json("audit", file, "--out", "out")
    assert code == 0 and len(reports) == len(re.findall("^claim ", file.read_text(encoding="utf-8"), re.MULTILINE))
    assert all(squarely.check(report["certificate"]).digest == report["digest"] for report in reports)


def test_the_classical_decimals_are_their_closed_forms():
    text = (AUDITS / "classical.sos").read_text(encoding="utf-8")
    first, *others = re.findall(r"relaxation at degree 2 is ([0-9]+\.[0-9]+)", text)
    assert first == f"{Decimal(5).sqrt():.20f}"
    forms = [theta_of_cycle(7), theta_of_cycle(9), 7 / theta_of_cycle(7), 13**0.5, 17**0.5, (25 + 5 * 5**0.5) / 8]
    assert others == [f"{form:.6f}" for form in forms]


@pytest.mark.parametrize(
    ("label", "printed", "misprint"),
    [
        ("equation-6", "^2*(-b)", "^2*b"),
        ("equation-24", "+ (-w1) - t)", "- t)"),
        ("equation-25", "(x5 - 1) + (x1", "(x1 - 1) + (x1"),
        ("equation-26", "- w5*(1 - x5)\n", "+ w5*(1 - x5)\n"),
        ("Lemma-A.4/minus", "(x1*x2 - x3*x4)^2", "(x1*x2 + x3*x4)^2"),
    ],
)
def test_a_misprint_in_a_formula_would_be_shown_false(label, printed, misprint):
    text = (AUDITS / "mastrolilli.sos").read_text(encoding="utf-8").partition("# ---- The paper's two examples")[0]
    assert text.count(printed) == 1
    Path("claims.sos").write_text(text.replace(printed, misprint), encoding="utf-8")
    reports = [result.report() for result in squarely.audit("claims.sos") if not result]
    assert [(report["name"], report["outcome"]) for report in reports] == [(label, "false")]
