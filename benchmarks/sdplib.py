"""SDPLIB's problems: an exact bracket for each, beside the published value and CSDP's answer and time."""

import csv
import json
import re
from collections.abc import Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

from processes import SQUARELY, limited
from tables import Row

OUR_SECONDS, CSDP_SECONDS = 120, 60
CSDP_EXITS = {1: "no Y", 2: "no x"}


def rounded(value: Fraction, digits: int, rounding: str) -> str:
    return f"{Context(digits, rounding).divide(Decimal(value.numerator), Decimal(value.denominator)):g}"


def certified(report: dict[str, Any]) -> tuple[str, str]:
    """What was proved, rounded outward, and its relative width."""
    if report.get("verdict") != "verified":
        return report.get("verdict", "no answer"), ""
    if kind := next((key for key in ("infeasible", "unbounded") if report.get(key)), None):
        return kind, ""
    low = Fraction(report["bound"])
    if "solution_value" not in report:
        return f"at least {rounded(low, 8, ROUND_FLOOR)}", ""
    high = Fraction(report["solution_value"])
    width = (high - low) / max(1, abs(low))
    ends = f"{rounded(low, 8, ROUND_FLOOR)} to {rounded(high, 8 if low else 1, ROUND_CEILING)}"
    return ends if width else f"exactly {low}", rounded(width, 1, ROUND_CEILING)


def by_csdp(path: Path, folder: Path) -> Row:
    """c'x, which CSDP calls the dual objective, and the time."""
    output, code, seconds = limited(["csdp", path], folder, CSDP_SECONDS)
    value = re.search(r"Dual objective value: (\S+)", output)
    return {
        "CSDP": CSDP_EXITS.get(code or 0, f"{float(value[1]):.8g}" if value else ""),
        "its seconds": f"over {CSDP_SECONDS}" if code is None else f"{seconds:.2f}",
    }


def sdplib(folder: Path, data: Path) -> Iterator[Row]:
    """VALUES.tsv has the columns `name` and `published`."""
    values = (data / "sdplib/VALUES.tsv").read_text(encoding="utf-8").splitlines()
    published = {line["name"]: line["published"] for line in csv.DictReader(values, delimiter="\t")}
    for path in sorted((data / "sdplib").glob("*.dat-s")):
        command = [*SQUARELY, "bound", path, "--json", "--time-limit", OUR_SECONDS, "--out", "certificate.json"]
        output, _, seconds = limited(command, folder, 2 * OUR_SECONDS)
        proved, width = certified(json.loads(output or "{}"))
        row = {"problem": path.stem, "published": published[path.stem], "proved": proved, "width": width}
        yield row | {"seconds": f"{seconds:.2f}"} | by_csdp(path, folder)
