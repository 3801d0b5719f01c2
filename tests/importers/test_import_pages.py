"""The transcripts and tables of docs/importing.md and docs/sos-format.md, run as they are printed."""

import re
import subprocess
import sys

import numpy as np
import pytest

from pasted import CERTIFICATES, check_text
from squarely import Problem
from squarely._formats.sos.expressions import parse_polynomial
from squarely._values.errors import Malformed, OverLimit
from support import ROOT, needs_shared, run

PAGES = {name: (ROOT / "docs" / name).read_text(encoding="utf-8") for name in ("importing.md", "sos-format.md")}
TRANSCRIPTS = [
    transcript for page in PAGES.values() for transcript in re.findall(r"```console\n(.*?)```", page, re.DOTALL)
]
PROBLEM = Problem(real=("x", "y", "z", "e1"))


def python(*arguments):
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True)
    return done.returncode, done.stdout, done.stderr


@pytest.mark.parametrize("transcript", TRANSCRIPTS, ids=lambda transcript: transcript.split()[2])
def test_transcripts(tmp_path, transcript):
    for step in re.split(r"^\$ ", transcript, flags=re.MULTILINE)[1:]:
        command, _, text = step.partition("\n")
        program, *arguments = command.split()
        if program == "cat":
            (tmp_path / arguments[0]).write_text(text, encoding="utf-8")
            continue
        code, out, err = {"squarely": run, "python": python}[program](*arguments)
        pattern = re.escape(text).replace(re.escape("...\n"), ".*").replace(re.escape("..."), ".*")
        assert re.fullmatch(pattern, out, re.DOTALL), (command, out, err)
        assert code == (": rejected" in text)


def table(heading):
    """The code spans of each cell of the table in sos-format.md that has this heading."""
    lines = PAGES["sos-format.md"].split(heading)[1].split("\n\n")[0].splitlines()[2:]
    return [[re.findall("`(.*?)`", cell) for cell in line.split("|")[1:-1]] for line in lines]


@pytest.mark.parametrize(("text", "meaning"), [(x, row[1][0]) for row in table("| read as |") for x in row[0]])
def test_what_is_read(text, meaning):
    assert parse_polynomial(text, PROBLEM) == parse_polynomial(meaning, PROBLEM)


@pytest.mark.parametrize("text", [x for row in table("| why it is refused |") for x in row[0]])
def test_what_is_refused(text):
    with pytest.raises(Malformed):
        parse_polynomial(text, PROBLEM)


@pytest.mark.parametrize(("text", "limit"), [(x, row[0][0]) for row in table("| refused by default |") for x in row[2]])
def test_limits(text, limit):
    with pytest.raises(OverLimit, match=f"the {limit} limit"):
        parse_polynomial(text, PROBLEM)


@pytest.mark.parametrize("text", [x for row in table("| factor | example |") for x in row[1]])
def test_each_factor_is_read_as_nonnegative(tmp_path, text):
    (tmp_path / "long-proof.txt").write_text("x^2")
    result = check_text(
        tmp_path, f"real x y\ndisk: x^2 + y^2 <= 2\npsd m: [[1, x], [x, y]]\nclaim -1 >= 0\nproof {text}"
    )
    assert result.verdict == "rejected" and "residual" in result.report()


@needs_shared
def test_the_dittert_script(tmp_path):
    script, path = ROOT / "docs/examples/dittert.py", CERTIFICATES / "dittert/dittert_n4_exact_certificate.npz"
    code, out, err = python(script, path)
    assert code == 0 and out.startswith("verified "), err
    arrays = dict(np.load(path))
    arrays["L0_num"][0, 0] += 2**28
    np.savez(tmp_path / "changed.npz", **arrays)
    code, out, _ = python(script, tmp_path / "changed.npz")
    assert code == 1 and out.startswith("rejected ")


@needs_shared
@pytest.mark.slow
def test_the_dittert_script_in_order_5():
    code, out, err = python(
        ROOT / "docs/examples/dittert.py", CERTIFICATES / "dittert/dittert_n5_exact_certificate.npz"
    )
    assert code == 0 and out.startswith("verified "), err
