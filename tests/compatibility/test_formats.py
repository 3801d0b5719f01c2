"""Every later version must accept the files of format1/, with the digests and the words of their lock.

Those files never change. A new format gets a folder of its own.
"""

import hashlib
import re
from pathlib import Path

import second_checker
from kernel_samples import report
from support import run_json

FROZEN = Path(__file__).resolve().parent / "format1"
LOCK = FROZEN / "claims.lock"
FILES = sorted(FROZEN.glob("*.json*"))


def test_the_files_have_not_changed():
    content = b"".join(path.read_bytes() for path in sorted([*FILES, LOCK]))
    assert hashlib.sha256(content).hexdigest() == "97a244b4134d9cf8f886ef0abf9d7951d081fd8875b443b84b0d531e701535db"


def test_both_checkers_give_the_locked_digests():
    locked = dict(re.findall(r'^file "(.*?)"$.*?^  digest (\w+)$', LOCK.read_text(encoding="utf-8"), re.M | re.S))
    for check in (report, second_checker.check):
        assert {path.name: check(path.read_bytes()).get("digest") for path in FILES} == locked


def test_the_lock_is_still_met():
    code, reports = run_json("check", FROZEN, "--lock", LOCK)
    assert code == 0 and [entry["verdict"] for entry in reports] == ["verified"] * len(FILES)


def test_a_later_version_is_refused_by_name(tmp_path):
    later = tmp_path / "later.json"
    later.write_bytes((FROZEN / "disk.json").read_bytes().replace(b'"squarely": 1', b'"squarely": 3'))
    for answer in (report(later.read_bytes()), run_json("check", later)[1][0]):
        assert answer["verdict"] == "malformed" and "format version 3 is unknown" in answer["reason"]
