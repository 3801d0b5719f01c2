"""Claims files for the audit's tests."""

from pathlib import Path

from support import CERTS, run_json

CYCLE = (CERTS / "cycle5.sos").read_text()
SIZE = "x1+x2+x3+x4+x5"
EDGE = "boolean x y\nmaximize x + y\nedge: x + y <= 1\n"


def claims_file(problem, *claims, name="claims.sos"):
    Path(name).write_text(problem + "".join(f"claim {claim}\n" for claim in claims), encoding="utf-8")
    return name


def audited(problem, *claims, options=()):
    """The exit code, and an object a claim."""
    return run_json("audit", claims_file(problem, *claims), *options)
