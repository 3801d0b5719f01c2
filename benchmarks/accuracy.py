"""The time of `squarely bound`, and the size of its certificate, as the accuracy rises."""

from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

from processes import SQUARELY, best
from samples import random_graph, write_graph
from tables import Row

BITS = (25, 100, 400)


def accuracy(folder: Path, _data: Path) -> Iterator[Row]:
    cycle = write_graph(folder / "cycle5.col", 5, ((i, (i + 1) % 5) for i in range(5)))
    problems = {"5-cycle": cycle, "G(60, 0.5)": random_graph(folder, 60)}
    for bits in BITS:
        yield {"gap": f"2^-{bits}"} | {name: _cost(path, bits, folder / "cert.json") for name, path in problems.items()}


def _cost(problem: Path, bits: int, out: Path) -> str:
    run = best([*SQUARELY, "bound", problem, "--epsilon", f"2^-{bits}", "--out", out, "--json"])
    if abs(Fraction(run.report["bound"]) - Fraction(run.report["attained"])) > Fraction(1, 2**bits):
        raise RuntimeError(f"{problem.name}: the gap is wider than 2^-{bits}")
    return f"{run.seconds:.2f} s, {out.stat().st_size / 1e3:,.1f} kB"
