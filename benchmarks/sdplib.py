"""SDPLIB's problems: an exact bracket for each, beside the published value and CSDP's answer and time.

    python benchmarks/sdplib.py FOLDER [NAME...]

The folder holds NAME.dat-s files. Its VALUES.tsv, if there is one, has the columns `name` and `published`.
"""

import argparse
import csv
import json
import re
import shutil
import subprocess
import time
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from processes import SQUARELY
from tables import Row, markdown

WIDTH = Fraction(1, 10**5)
OUR_SECONDS, CSDP_SECONDS = 120, 60
CSDP_EXITS = {1: "no Y", 2: "no x"}


def timed(command: Sequence[object], folder: str, seconds: float) -> tuple[str, int | None, str]:
    """The output, the exit code, and the time as it is printed. A process that is ended has no code."""
    start = time.perf_counter()
    try:
        done = subprocess.run(list(map(str, command)), capture_output=True, text=True, cwd=folder, timeout=seconds)
    except subprocess.TimeoutExpired:
        return "", None, f"over {seconds}"
    return done.stdout, done.returncode, f"{time.perf_counter() - start:.2f}"


def rounded(value: Fraction, digits: int, rounding: str) -> str:
    return f"{Context(digits, rounding).divide(Decimal(value.numerator), Decimal(value.denominator)):g}"


def certified(report: dict[str, Any]) -> tuple[str, str, bool]:
    """What was proved, rounded outward; its relative width; and whether that settles the problem."""
    if report.get("verdict") != "verified":
        return report.get("verdict", "no answer"), "", False
    if kind := next((key for key in ("infeasible", "unbounded") if report.get(key)), None):
        return kind, "", True
    low = Fraction(report["bound"])
    if "solution_value" not in report:
        return f"at least {rounded(low, 8, ROUND_FLOOR)}", "", False
    high = Fraction(report["solution_value"])
    width = (high - low) / max(1, abs(low))
    ends = f"{rounded(low, 8, ROUND_FLOOR)} to {rounded(high, 8 if low else 1, ROUND_CEILING)}"
    return ends if width else f"exactly {low}", rounded(width, 1, ROUND_CEILING), width <= WIDTH


def by_csdp(path: Path, folder: str) -> tuple[str, str]:
    """c'x, which CSDP calls the dual objective, and the time."""
    if not shutil.which("csdp"):
        return "", ""
    output, code, seconds = timed(["csdp", path], folder, CSDP_SECONDS)
    value = re.search(r"Dual objective value: (\S+)", output)
    return CSDP_EXITS.get(code or 0, f"{float(value[1]):.8g}" if value else ""), seconds


def measured(path: Path, published: str) -> tuple[Row, bool]:
    with TemporaryDirectory() as folder:
        command = [*SQUARELY, "bound", path, "--json", "--time-limit", OUR_SECONDS, "--out", "certificate.json"]
        output, _, seconds = timed(command, folder, 2 * OUR_SECONDS)
        value, theirs = by_csdp(path, folder)
    proved, width, settled = certified(json.loads(output or "{}"))
    row = {"problem": path.stem, "published": published, "proved": proved, "width": width, "seconds": seconds}
    return row | {"CSDP": value, "its seconds": theirs}, settled


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*")
    arguments = parser.parse_args()
    folder, published = arguments.folder.resolve(), {}
    paths = [folder / f"{name}.dat-s" for name in arguments.names] or sorted(folder.glob("*.dat-s"))
    if not paths or not all(path.is_file() for path in paths):
        parser.error(f"{folder} lacks the .dat-s files")
    if (values := folder / "VALUES.tsv").is_file():
        lines = csv.DictReader(values.read_text(encoding="utf-8").splitlines(), delimiter="\t")
        published = {line["name"]: line["published"] for line in lines}
    rows, settled = zip(*(measured(path, published.get(path.stem, "")) for path in paths), strict=True)
    print(markdown(rows))
    print(f"\n{sum(settled)} of {len(rows)} have a width of at most 1e-5, or are proved infeasible or unbounded.")


if __name__ == "__main__":
    main()
