"""Measures Squarely beside its peers, and writes each table into its page of the manual.

    python benchmarks/run.py [TABLE...]

Run nothing else meanwhile. A table that cannot be measured is left as it was, and the exit code is 1.
"""

import argparse
import compileall
import os
import platform
import re
import shutil
import sys
import tempfile
from contextlib import suppress
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from subprocess import CalledProcessError

import accuracy
import bounding
import checking
import installing
import lean
import limits
import reading
import reals
import sdplib
from tables import markdown, place

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs" / "benchmarks.md"
OTHER_PAGES = {"reals": "reals.md", "sparse": "reals.md", "sdplib": "sdp.md"}
PROBLEMS = "the public data"
BASELINE = "--baseline"
TABLES = {
    "max-cut": (bounding.max_cut, [PROBLEMS, "csdp"]),
    "theta": (bounding.theta, [PROBLEMS, "csdp-theta"]),
    "degree-four": (bounding.degree_four, [PROBLEMS, "csdp"]),
    "large": (bounding.large, []),
    "baseline": (bounding.against_baseline, [PROBLEMS, BASELINE]),
    "checking": (checking.checking, ["sympy", "triples"]),
    "reals": (reals.claims, [PROBLEMS, "sympy", "triples"]),
    "sparse": (reals.sparse, []),
    "sdplib": (sdplib.sdplib, [PROBLEMS, "csdp"]),
    "lean": (lean.verified_checker, ["lake"]),
    "install": (installing.install, []),
    "accuracy": (accuracy.accuracy, []),
    "chain": (checking.chain, []),
    "reading": (reading.reading, ["highspy"]),
    "limits": (limits.limits, []),
}


def machine() -> str:
    processor = platform.processor() or platform.machine()
    with suppress(OSError, IndexError):
        processor = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())[0]
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    peers = [name for name in ("triples", "highspy") if find_spec(name)]
    packages = ", ".join(f"{name} {version(name)}" for name in ("python-flint", "numpy", "scipy", "scs", *peers))
    return f"{cores} cores of {processor}, {memory:.0f} GiB, Python {platform.python_version()}.\n{packages}."


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=f"{', '.join(TABLES)}; the default is all")
    parser.add_argument("--data", type=Path, default=ROOT.parent / "shared/data", metavar="FOLDER")
    parser.add_argument(BASELINE, type=Path, metavar="PYTHON", help="the interpreter of an older install")
    parser.add_argument("--dry-run", action="store_true", help="print the tables, and leave the pages as they are")
    options = parser.parse_args()
    if unknown := set(options.tables) - TABLES.keys():
        parser.error(f"there is no table {min(unknown)}")

    def present(need: str) -> bool:
        given = {PROBLEMS: options.data.is_dir(), BASELINE: options.baseline is not None}
        return given[need] if need in given else bool(shutil.which(need) or find_spec(need))

    for source in ("kernel", "producers"):  # As an ordinary install does, and as the peers have been.
        compileall.compile_dir(ROOT / source, quiet=1)
    code = 0
    for name in options.tables or TABLES:
        measure, needs = TABLES[name]
        if absent := [need for need in needs if not present(need)]:
            print(f"{name}: not measured, for want of {', '.join(absent)}\n", file=sys.stderr)
            code = 1
            continue
        with tempfile.TemporaryDirectory() as folder:
            more = [options.baseline.absolute()] if BASELINE in needs else []
            try:
                table = markdown(list(measure(Path(folder), options.data.resolve(), *more)))
            except (RuntimeError, CalledProcessError) as fault:
                print(f"{name}: not measured: {fault}\n", file=sys.stderr)
                code = 1
                continue
        print(f"{name}\n{table}\n", flush=True)
        if not options.dry_run:
            place(PAGE.with_name(OTHER_PAGES.get(name, PAGE.name)), name, table)
            place(PAGE, "machine", machine())
    return code


if __name__ == "__main__":
    sys.exit(main())
