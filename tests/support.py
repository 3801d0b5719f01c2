"""What the tests share: where files are, and ways to run the command line."""

import contextlib
import io
import json
from pathlib import Path

import pytest

from squarely._cli.main import main

ROOT = Path(__file__).resolve().parent.parent
CERTS = ROOT / "certs"
SHARED = ROOT.parent / "shared"

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the public data in ../shared is absent")


def run(*arguments):
    """Run `squarely` in this process. Returns the exit code, standard output and standard error."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        code = main([str(argument) for argument in arguments])
    return code, out.getvalue(), err.getvalue()


def run_json(*arguments):
    """Run `squarely ... --json`. Returns the exit code and the objects that it printed."""
    code, out, _ = run(*arguments, "--json")
    return code, [json.loads(line) for line in out.splitlines()]
