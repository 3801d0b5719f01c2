"""The default limits refuse each kind of excess, and admit what is merely large. benchmarks/limits.py times them."""

import pytest

from kernel_excesses import EXCESSES, WITHIN, written
from squarely_kernel import check_file
from support import run_json


@pytest.mark.parametrize("limit, suffix, make", [case[1:] for case in EXCESSES], ids=[case[0] for case in EXCESSES])
def test_an_excess_is_over_its_limit(limit, suffix, make, tmp_path):
    path = written(tmp_path, suffix, make)
    answer = run_json("check", path)[1][0] if suffix == ".sos" else check_file(path).report()
    path.unlink()
    assert answer["verdict"] == "over-limit" and f"the {limit} " in answer["reason"]


@pytest.mark.parametrize("suffix, make", [case[2:] for case in WITHIN], ids=[case[0] for case in WITHIN])
def test_what_is_within_the_limits_is_checked(suffix, make, tmp_path):
    assert check_file(written(tmp_path, suffix, make)).report()["verdict"] == "verified"
