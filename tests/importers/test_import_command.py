"""`squarely import`."""

import pytest

from squarely_kernel import check_file
from support import run_json

DISK = "real x y\ndisk: x^2 + y^2 <= 2\nclaim sum: x + y <= 2\nproof ((x - 1)^2 + (y - 1)^2 + disk)/2\n"
FLOATING = "real x\nclaim 2*x^2 >= 0\nproof (1.41421356*x)^2\n"


def imported(folder, text, *options, out="out.json"):
    (folder / "in.sos").write_text(text)
    return run_json("import", folder / "in.sos", "--out", folder / out, *options)


@pytest.mark.parametrize("out", ["out.json", "out.json.gz"])
def test_the_bare_kernel_accepts_what_is_written(tmp_path, out):
    code, (report,) = imported(tmp_path, DISK, out=out)
    assert code == 0 and check_file(tmp_path / out).report()["digest"] == report["digest"]


def test_several_claims_go_into_one_certificate(tmp_path):
    code, reports = imported(tmp_path, DISK + "claim square: x^2 <= 2\nproof disk + y^2")
    assert (code, len(reports)) == (0, 2) and check_file(tmp_path / "out.json").report()["name"] == "sum, square"


@pytest.mark.parametrize(
    ("text", "code"), [(FLOATING, 1), (DISK + "claim x <= 2", 4), (DISK + "problem\n" + DISK.replace("y", "z"), 2)]
)
def test_a_failure_leaves_the_output_as_it_was(tmp_path, text, code):
    (tmp_path / "out.json").write_text("before")
    assert imported(tmp_path, text)[0] == code and (tmp_path / "out.json").read_text() == "before"


def test_rounding(tmp_path):
    assert imported(tmp_path, FLOATING.replace(">= 0", ">= 1e-9"), "--round")[0] == 1
    assert not (tmp_path / "out.json").exists()
    assert imported(tmp_path, FLOATING, "--round")[0] == 0 and check_file(tmp_path / "out.json").verdict == "verified"


def test_the_input_is_not_replaced(tmp_path):
    assert imported(tmp_path, DISK, out="in.sos")[0] == 2 and (tmp_path / "in.sos").read_text() == DISK
