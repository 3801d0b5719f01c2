"""Records the time of `squarely bound`, and the size of its certificate, as the accuracy rises.

    python benchmarks/accuracy.py [PROBLEM...]

Each figure is from the whole command in a new process, the kernel's check included: the best of three runs.
Without a file it takes the 5-cycle and a seeded random graph.
"""

import json
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import combinations
from pathlib import Path
from typing import Any

BITS = (25, 50, 100, 200, 400)
REPEATS = 3


def write_graph(path: Path, order: int, edges: Iterable[tuple[int, int]]) -> Path:
    lines = [f"e {u + 1} {v + 1}" for u, v in edges]
    path.write_text("\n".join([f"p edge {order} {len(lines)}", *lines, ""]), encoding="utf-8")
    return path


def default_problems(folder: Path) -> list[Path]:
    generator = random.Random(0)
    return [
        write_graph(folder / "cycle5.col", 5, ((i, (i + 1) % 5) for i in range(5))),
        write_graph(folder / "random60.col", 60, (e for e in combinations(range(60), 2) if generator.random() < 0.5)),
    ]


def measure_one(problem: Path, bits: int, out: Path) -> dict[str, Any]:
    command = [sys.executable, "-m", "squarely", "bound", problem, "--epsilon", f"2^-{bits}", "--out", out, "--json"]
    seconds = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        finished = subprocess.run(command, capture_output=True, text=True)
        seconds.append(time.perf_counter() - start)
        if finished.returncode:
            raise RuntimeError(f"{problem.name} at {bits} bits: {finished.stdout}{finished.stderr}")
    report = json.loads(finished.stdout)
    if abs(Fraction(report["bound"]) - Fraction(report["attained"])) > Fraction(1, 2**bits):
        raise RuntimeError(f"{problem.name}: the gap is wider than 2^-{bits}")
    return {"problem": problem.name, "bits": bits, "seconds": round(min(seconds), 2), "bytes": out.stat().st_size}


def measure(problems: Sequence[Path] = ()) -> list[dict[str, Any]]:
    """One row for each problem and accuracy."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        return [
            measure_one(problem, bits, folder / "certificate.json")
            for problem in problems or default_problems(folder)
            for bits in BITS
        ]


def main() -> None:
    rows = measure([Path(argument) for argument in sys.argv[1:]])
    print("| problem | bits | seconds | bytes |\n|---|---|---|---|")
    for row in rows:
        print("| {problem} | {bits} | {seconds:.2f} | {bytes:,} |".format(**row))


if __name__ == "__main__":
    main()
