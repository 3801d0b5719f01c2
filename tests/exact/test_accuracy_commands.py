"""The ellipsoid method and any accuracy, as a user reaches them."""

from fractions import Fraction

import pytest

from squarely_kernel import check_file
from support import SHARED, needs_shared, run_json


def cycle_file(folder, n):
    path = folder / "cycle.col"
    path.write_text(f"p edge {n} {n}\n" + "".join(f"e {i + 1} {(i + 1) % n + 1}\n" for i in range(n)))
    return path


def bracket(problem, folder, bits, *options):
    code, (report,) = run_json("bound", problem, "--epsilon", f"2^-{bits}", "--out", folder / "out.json", *options)
    assert code == 0, report
    checked = check_file(folder / "out.json").report()
    attained, bound = Fraction(checked["attained"]), Fraction(checked["bound"])
    assert 0 <= bound - attained <= Fraction(1, 2**bits)
    return attained, bound


@pytest.mark.parametrize(("bits", "method"), [(20, "ellipsoid"), (200, "auto"), (400, "auto")])
def test_the_five_cycle(bits, method, tmp_path):
    attained, bound = bracket(cycle_file(tmp_path, 5), tmp_path, bits, "--method", method)
    assert attained**2 < 5 < bound**2


def test_the_five_cycle_at_degree_four(tmp_path):
    attained, bound = bracket(cycle_file(tmp_path, 5), tmp_path, 200, "--degree", 4)
    assert attained <= 2 <= bound


def test_the_ellipsoid_refutes_and_proves(tmp_path):
    path = tmp_path / "triangle.sos"
    path.write_text("boolean x y z\nx + y <= 1\ny + z <= 1\nx + z <= 1\n")
    options = ("--method", "ellipsoid", "--out", tmp_path / "out.json")
    assert run_json("prove", path, "x + y + z <= 1.01", *options)[0] == 0
    path.write_text(path.read_text() + "2*x + 2*y + 2*z >= 3\n")
    code, (report,) = run_json("refute", path, *options)
    assert (code, report["infeasible"]) == (0, True)


def test_the_ellipsoid_refuses_a_large_model(tmp_path):
    code, (report,) = run_json("bound", cycle_file(tmp_path, 30), "--method", "ellipsoid", "--out", tmp_path / "o.json")
    assert code == 3 and "435 coordinates" in report["reason"] and "default method" in report["reason"]


@needs_shared
def test_a_public_knapsack(tmp_path):
    attained, _ = bracket(SHARED / "data/problems/sos/mknap1-2.sos", tmp_path, 100)
    assert abs(attained - Fraction("9297.713")) < Fraction(1, 100)
