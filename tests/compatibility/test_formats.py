"""Every later version must accept the files of each format's folder, with the digests and the words of their lock.

Those files never change. A new format gets a folder of its own.
"""

import hashlib
import re
from pathlib import Path

import pytest

import second_checker
from kernel_samples import report
from support import run_json

HERE = Path(__file__).resolve().parent
HASHES = {
    "format1": "97a244b4134d9cf8f886ef0abf9d7951d081fd8875b443b84b0d531e701535db",
    "format2": "6ebc228fc4078bcf858c6182e17e99af21104fab91425665205663091fd782a2",
}


@pytest.fixture(params=HASHES)
def frozen(request):
    return HERE / request.param


def test_the_files_have_not_changed(frozen):
    content = b"".join(path.read_bytes() for path in sorted([*frozen.glob("*.json*"), frozen / "claims.lock"]))
    assert hashlib.sha256(content).hexdigest() == HASHES[frozen.name]


def test_both_checkers_give_the_locked_digests(frozen):
    lock = (frozen / "claims.lock").read_text(encoding="utf-8")
    locked = dict(re.findall(r'^file "(.*?)"$.*?^  digest (\w+)$', lock, re.M | re.S))
    for check in (report, second_checker.check):
        assert {path.name: check(path.read_bytes()).get("digest") for path in frozen.glob("*.json*")} == locked


def test_the_lock_is_still_met(frozen):
    code, reports = run_json("check", frozen, "--lock", frozen / "claims.lock")
    assert code == 0 and [entry["verdict"] for entry in reports] == ["verified" for _ in frozen.glob("*.json*")]


def test_a_later_version_is_refused_by_name(tmp_path):
    later = tmp_path / "later.json"
    later.write_bytes((HERE / "format1/disk.json").read_bytes().replace(b'"squarely": 1', b'"squarely": 3'))
    for answer in (report(later.read_bytes()), run_json("check", later)[1][0]):
        assert answer["verdict"] == "malformed" and "format version 3 is unknown" in answer["reason"]
