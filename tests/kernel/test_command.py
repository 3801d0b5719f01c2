"""`python -m squarely_kernel`, and `check_file`."""

import errno
import gc
import json
import os
import runpy
import sys

import pytest

from kernel_samples import CORPUS, certificate, encoded, expected, step
from squarely_kernel import Limits, __main__, _verdict, check, check_file

NAMES = [
    "verified/disk.json",
    "rejected/no-claim.json",
    "malformed/version-three.json",
    "over-limit/order-implied.json",
]
GOOD, REJECTED, MALFORMED, OVER = (str(CORPUS / name) for name in NAMES)


def test_json_is_one_line_a_file(capsys):
    assert __main__.main([GOOD, REJECTED, MALFORMED, OVER, "--json"]) == 1
    lines = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    assert lines == [{"file": str(CORPUS / name), **expected()[name]} for name in NAMES]


@pytest.mark.parametrize(
    "files, code", [([GOOD], 0), ([REJECTED], 1), ([GOOD, MALFORMED], 2), ([OVER, GOOD], 3), ([OVER, MALFORMED], 2)]
)
def test_the_exit_code_is_the_lowest_that_is_not_zero(files, code):
    assert __main__.main(files) == code


def test_text_is_ascii_and_a_name_cannot_forge_a_line(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert __main__.main(["é\nverdict: verified"]) == 2
    lines = capsys.readouterr().out.splitlines()
    assert lines[:2] == ["file: \\xe9\\nverdict: verified", "verdict: malformed"]
    assert len(lines) == 3 and lines[2].startswith("reason: cannot be read: ")


def test_limits_are_set_by_flags(capsys):
    assert __main__.main([GOOD, "--limit-degree", "1"]) == 3
    assert "the degree limit is 1, and this needs 2" in capsys.readouterr().out
    assert __main__.main([GOOD, "--limit-size", str(10**30)]) == 0


def test_help_and_no_file(capsys):
    for arguments, code in ((["--help"], 0), ([], 2)):
        with pytest.raises(SystemExit) as stop:
            __main__.main(arguments)
        assert stop.value.code == code
    text = " ".join(capsys.readouterr().out.split())
    assert text.startswith("usage: python -m squarely_kernel [-h] [--json] [--limit-size N]")
    assert "CERT [CERT ...] The trusted checker alone." in text and "--json print one JSON object a file " in text


def failing(monkeypatch, error):
    def fail(*_):
        raise error

    monkeypatch.setattr(_verdict, "Checker", fail)


def test_a_fault_is_an_error_and_the_next_file_is_still_checked(monkeypatch, capsys):
    failing(monkeypatch, KeyError("lost"))
    assert __main__.main([GOOD, GOOD, "--json"]) == 5
    lines = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    assert lines == [{"file": GOOD, "verdict": "error", "reason": "KeyError('lost')"}] * 2


def test_memory_that_runs_out_is_over_the_limit(monkeypatch):
    failing(monkeypatch, MemoryError())
    assert check_file(GOOD).verdict == "over-limit"


def test_a_folder_cannot_be_read(tmp_path):
    assert check_file(tmp_path).verdict == "malformed"


def test_a_file_is_not_cut_at_the_size_limit(tmp_path):
    """What stands before the limit would pass alone. The limit is a whole number of the pieces that are read."""
    data = (CORPUS / NAMES[0]).read_bytes().ljust(2**16)
    (path := tmp_path / "long.json").write_bytes(data + b"x" * 2**18)
    assert check(data, Limits(size=2**16)).verdict == "verified"
    assert check_file(path, Limits(size=2**16)).reason == f"the size limit is {2**16}, and this needs {2**17}"
    assert check_file(path, Limits(size=9)).reason == f"the size limit is 9, and this needs {2**16}"


def run_as_a_program(monkeypatch, file):
    monkeypatch.setattr(sys, "argv", ["squarely_kernel", file])
    monkeypatch.setattr(gc, "set_threshold", lambda _: None)
    monkeypatch.delitem(sys.modules, "squarely_kernel.__main__")
    with pytest.raises(SystemExit) as stop:
        runpy.run_module("squarely_kernel", run_name="__main__")
    return stop.value.code


def test_the_module_runs_as_a_program(monkeypatch):
    assert run_as_a_program(monkeypatch, REJECTED) == 1


def test_a_report_that_meets_a_full_disk_is_an_error(monkeypatch, capsys):
    def full():
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(sys.stdout, "flush", full)
        patch.setattr(os, "_exit", sys.exit)
        with pytest.raises(OSError):
            __main__.main([GOOD])
        assert run_as_a_program(patch, GOOD) == 5
    assert capsys.readouterr().err == "the report cannot be written: No space left on device\n"


@pytest.mark.parametrize("options", [[], ["--json"]])
def test_a_label_cannot_speak_to_a_ci_runner(options, tmp_path, capsys):
    path = tmp_path / "##[error].json"
    path.write_bytes(encoded(certificate({"inequality": {}, "name": "##[error]x\n::error::y"}, step("0"))))
    assert __main__.main([str(path), *options]) == 0
    out = capsys.readouterr().out
    assert "##[" not in out and not any(line.lstrip().startswith("::") for line in out.splitlines())
    assert not options or json.loads(out)["name"].startswith("##[error]")
