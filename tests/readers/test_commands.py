"""What is read reaches the certificate and the reports."""

import json
from fractions import Fraction

import pytest

from problem_samples import SAMPLES, read
from support import SHARED, needs_shared, run, run_json


def test_odd_names_reach_the_certificate(tmp_path):
    names = ["x#1", "x[1]", "x_1.0"]
    problem, certificate = tmp_path / "p.lp", tmp_path / "p.json"
    problem.write_text(f"max {' + '.join(names)}\nst\n x#1 + x[1] <= 1\nbin {' '.join(names)}\nend\n")
    code, (report,) = run_json("bound", problem, "--out", certificate)
    assert code == 0 and 2 <= Fraction(report["bound"]) < Fraction(201, 100)
    assert json.loads(certificate.read_text())["statement"]["boolean"] == names
    code, (report,) = run_json("check", certificate, "--problem", problem)
    assert code == 0 and all(name in report["claim"] for name in names)


@pytest.mark.parametrize("format", SAMPLES)
def test_show_prints_the_problem_and_its_class(format, tmp_path):
    path = tmp_path / "problem"
    path.write_text(SAMPLES[format])
    code, out, _ = run("show", path)
    assert code == 0 and "# class by the sign test: " in out
    assert read(out, "p.sos") == read(SAMPLES[format])


@needs_shared
@pytest.mark.parametrize(
    ("first", "second"),
    [(["mps/stein15.mps.gz"], ["opb/stein15.opb"]), (["lp/MANN_a9.clq.lp"], ["graphs/MANN-a9.gph", "--clique"])],
)
def test_one_problem_in_two_formats_has_one_bound(first, second):
    brackets = []
    for name, *flags in (first, second):
        code, (report,) = run_json("bound", SHARED / "data" / "problems" / name, *flags)
        assert code == 0
        brackets.append(sorted(Fraction(report[key]) for key in ("bound", "attained")))
    assert max(low for low, _ in brackets) <= min(high for _, high in brackets)
