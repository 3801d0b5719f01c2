"""`check --verified` never passes without the second checker's word. tests/lean has the real one."""

import os
import sys
from pathlib import Path

import pytest

import squarely
from gate_samples import edge, save
from support import run, run_json

AGREE = "import json, sys; print(json.dumps(json.load(open(sys.argv[-1]))['statement']))"


@pytest.fixture(autouse=True)
def no_lean(in_an_empty_folder, monkeypatch):
    Path("bin").mkdir()
    monkeypatch.setenv("PATH", os.path.abspath("bin"))
    monkeypatch.setenv("XDG_CACHE_HOME", os.path.abspath("cache"))


def test_without_lean_nothing_is_verified():
    code, out, err = run("check", save("a.json", edge()), "--verified")
    assert (code, out) == (5, "") and "Lean" in err
    assert squarely.check("a.json", verified=True).verdict == "error"
    with pytest.raises(squarely.SquarelyError):
        squarely.check_all("a.json", verified=True)


@pytest.mark.parametrize(
    ("script", "code"), [(AGREE, 0), ("raise SystemExit(4)", 4), ("raise SystemExit(1)", 1), ("", 5)]
)
def test_the_second_checker_has_the_last_word(script, code):
    Path("bin/squarely-lean").write_text(f"#!{sys.executable}\n{script}\n")
    Path("bin/squarely-lean").chmod(0o755)
    means = ("--timeout", 600) if code == 4 else ()
    found, [report] = run_json("check", save("a.json", edge()), "--verified", *means)
    assert (found, "bound" in report, "verified_by_lean" in report) == (code, not code, not code)
