"""Mutation testing of the kernel with mutmut, which must be installed. It is too slow for CI.

    python tests/kernel/mutate.py [FOLDER]

It works on a copy, which is kept for `mutmut browse` if a new FOLDER is given.
It prints each survivor that equivalent_mutants.txt does not explain, and exits 1 if there is one.
"""

import ast
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
TESTS = ["conformance/test_corpus.py", *(f"kernel/test_{name}.py" for name in ("counts", "psd", "hull", "command"))]
OPTIONS = ["--noconftest", "--disable-plugin-autoload", "--assert=plain", "--tb=no", "-k", "not second_checker"]
ENDS = {1: "killed", 3: "killed", -24: "timed out", -11: "crashed", -9: "crashed", -8: "crashed", -6: "crashed"}
SETTINGS = f"""
[tool.pytest.ini_options]
pythonpath = ["tests"]

[tool.mutmut]
source_paths = ["src"]
pytest_add_cli_args_test_selection = {json.dumps([f"tests/{name}" for name in TESTS])}
pytest_add_cli_args = {json.dumps(OPTIONS)}
timeout_multiplier = 4.0
use_git_change_detection = false
"""


def prepare(folder):
    """mutmut names a module by its path below `src`."""
    for source, target in (("kernel", "src"), ("tests", "tests")):
        shutil.copytree(ROOT / source, folder / target, ignore=shutil.ignore_patterns("__pycache__", ".lake"))
    (folder / "pyproject.toml").write_text(SETTINGS, encoding="utf-8")


def outcomes(folder):
    """Each mutant's outcome. That of a survivor is its function and its change."""
    for record in sorted(folder.glob("mutants/src/**/*.py.meta")):
        tree = ast.parse(record.with_suffix("").read_text(encoding="utf-8"))
        functions = {node.name: node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)}
        for key, code in json.loads(record.read_text(encoding="utf-8"))["exit_code_by_key"].items():
            name = key.rpartition(".")[2]
            stem = name.rpartition("__mutmut_")[0]
            change = "" if code in ENDS else changed(functions[f"{stem}__mutmut_orig"], functions[name])
            yield ENDS.get(code, "survived"), f"{stem[2:].replace('ǁ', '.')}: {change}"


def changed(*versions):
    """The tokens that differ, as [old => new] between a few that do not."""
    old, new = (re.findall(r"\s*(?:\w+|\S)", " ".join(ast.unparse(f).partition("(")[2].split())) for f in versions)
    start = len(os.path.commonprefix([old, new]))
    end = len(os.path.commonprefix([old[start:][::-1], new[start:][::-1]]))
    before, after = "".join(old[max(start - 6, 0) : start]), "".join(old[len(old) - end :][:4])
    was, now = ("".join(tokens[start : len(tokens) - end]).strip() for tokens in (old, new))
    return f"{before} [{was} => {now}]{after}".strip()


def summary(folder):
    found = list(outcomes(folder))
    lines = (ROOT / "tests/kernel/equivalent_mutants.txt").read_text(encoding="utf-8").splitlines()
    explained = Counter(line for line in lines if line and not line.startswith("#"))
    survivors = Counter(change for outcome, change in found if outcome == "survived")
    for change in (survivors - explained).elements():
        print("unexplained:", change)
    for change in (explained - survivors).elements():
        print("listed, but no survivor:", change)
    print(len(found), "mutants:", dict(Counter(outcome for outcome, _ in found)))
    return int(survivors != explained)


def main(folder):
    prepare(folder)
    subprocess.run([sys.executable, "-m", "mutmut", "run", "--max-children", "1"], cwd=folder, check=True)
    return summary(folder)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(main(Path(sys.argv[1] if sys.argv[1:] else scratch)))
