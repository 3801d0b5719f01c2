"""The verdicts do not depend on how Python is run, and the kernel stands alone."""

import ast
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from flint import fmpq, fmpz, fmpz_mat, nmod_mat

import squarely_kernel
from kernel_samples import corpus, expected
from squarely_kernel import check_file
from support import ROOT

FILES = [str(path) for name, path in corpus().items() if "limits" not in expected()[name]]
SOURCES = sorted(Path(squarely_kernel.__file__).parent.rglob("*.py"))


@pytest.fixture(scope="module")
def reports():
    return [{"file": file, **check_file(file).report()} for file in FILES]


@pytest.mark.parametrize(
    "flags, variables",
    [
        (["-O"], {"PYTHONHASHSEED": "1", "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}),
        (
            ["-OO", "-X", "int_max_str_digits=640"],
            {"PYTHONHASHSEED": "2", "LC_ALL": "tr_TR.ISO-8859-9", "PYTHONIOENCODING": "ascii"},
        ),
    ],
)
def test_reports_are_the_same_under_any_flags_locale_and_hash_seed(flags, variables, reports):
    """Where the Turkish locale is not installed, Python takes the C locale."""
    command = [sys.executable, *flags, "-m", "squarely_kernel", "--json", *FILES]
    finished = subprocess.run(command, env=os.environ | variables, capture_output=True)
    assert (finished.returncode, finished.stderr) == (1, b"")
    assert [json.loads(line) for line in finished.stdout.splitlines()] == reports


def test_the_source_has_no_other_import_no_assert_no_float_and_no_locale():
    allowed = {"attrs", "flint", *sys.stdlib_module_names} - {"locale", "decimal", "random", "time"}
    nodes = [node for path in SOURCES for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))]
    imported = {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    imported |= {node.module for node in nodes if isinstance(node, ast.ImportFrom) and not node.level}
    assert "flint" in imported and {name.partition(".")[0] for name in imported} <= allowed
    assert not [node for node in nodes if isinstance(node, ast.Assert)]
    assert not [node for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, float | complex)]
    assert not [node for node in nodes if isinstance(node, ast.Name) and node.id in ("float", "eval", "exec")]


def test_what_the_kernel_assumes_of_flint():
    assert [fmpz("010"), fmpz("-0"), fmpz("-09")] == [10, 0, -9], "decimal, whatever the first digit"
    assert str(fmpz("9" * 5000) + 1) == "1" + "0" * 5000
    assert [str(fmpq(6, 4)), str(fmpq(-4, 2)), str(fmpq(0, 5)), str(fmpq(1, -2))] == ["3/2", "-2", "0", "-1/2"]
    assert fmpq(-1, 2).floor() == -1 and fmpz(-6) // fmpz(3) == -2
    assert fmpq(-3, 4).gcd(fmpq(9, 10)) == fmpq(3, 20) and fmpq(0).gcd(fmpq(-3, 4)) == fmpq(3, 4)
    assert fmpz(-8).bit_length() == 4 and fmpq(-1, 8).height_bits() == fmpq(-8).height_bits() == 4
    assert fmpz_mat(2, 3, list(range(6))).tolist() == [[0, 1, 2], [3, 4, 5]]
    assert fmpz_mat(2, 0, []) * fmpz_mat(0, 2, []) == fmpz_mat(2, 2)
    prime = 2**60 + 33
    assert [n for n in range(2**60, prime + 1) if fmpz(n).is_prime()] == [prime]
    assert nmod_mat(fmpz_mat([[-(prime**3), 0], [0, 2**64]]), prime).rank() == 1


def possessive_groups(line):
    """Where each group opens that a possessive quantifier follows."""
    opened = []
    for token in re.finditer(r"\\.|\[\^?\]?(?:\\.|[^\]\\])*\]|\(|\)([*+?]\+)?", line):
        if token[0] == "(":
            opened.append(token.start())
        elif token[0][0] == ")" and opened and (start := opened.pop()) >= 0 and token[1]:
            yield start


def test_a_possessive_group_is_atomic():
    """Early releases of Python 3.11, such as Debian 12's, keep a part of a failed repetition of any other group."""
    lines = [
        x
        for top in ("kernel", "producers")
        for f in (ROOT / top).rglob("*.py")
        for x in f.read_text("utf-8").splitlines()
    ]
    openings = [(line[start : start + 3], line) for line in lines for start in possessive_groups(line)]
    assert openings and [line for opening, line in openings if opening != "(?>"] == []
