"""`squarely bound`, from the problem file to the kernel's verdict, beside floating-point solvers."""

import json
import re
import sys
from collections.abc import Iterator
from fractions import Fraction
from math import ceil, floor
from pathlib import Path

import squarely
from processes import SQUARELY, Run, best, once
from samples import assignment, paley_graph, random_graph
from tables import Row, beside

HERE = Path(__file__).resolve().parent


def bracket(report: dict[str, str]) -> tuple[Fraction, Fraction]:
    """A run counts only if it certified both sides, within the default gap."""
    low, high = sorted([Fraction(report["attained"]), Fraction(report["bound"])])
    if high - low > max(1, abs(Fraction(report["bound"]))) / 100_000:
        raise RuntimeError(f"{report['file']}: the gap is {float(high - low)}")
    return low, high


def bound(folder: Path, *arguments: object) -> Run:
    run = best([*SQUARELY, "bound", *arguments, "--json", "--out", folder / "cert.json"])
    bracket(run.report)
    return run


def csdp_value(run: Run) -> Fraction:
    return Fraction(re.findall(r"Dual objective value: (\S+)", run.output)[0])


def compared(problem: str, ours: Run, name: str, peer: Run, value: float | Fraction) -> Row:
    """The peer's value must agree with the bracket."""
    (low, high), slack = bracket(ours.report), 1e-5 * max(1, abs(value))
    if not low - slack <= value <= high + slack:
        raise RuntimeError(f"{problem}: {name} has another value, {float(value)}")
    return beside(problem, ours.seconds, name, peer.seconds) | {"MB": f"{ours.megabytes:.0f}"}


def max_cut(folder: Path, data: Path) -> Iterator[Row]:
    """`csdp` gets the usual program, with a constraint for each diagonal entry."""
    for name in ("G1", "G11", "G14", "G22", "G32"):
        path = data / "problems/maxcut" / f"{name}.txt"
        (order, _), *edges = (list(map(int, line.split())) for line in path.read_text().strip().splitlines())
        lines = [f"{order}\n1\n{order}", " ".join("1" * order), *(f"{i} 1 {i} {i} 1" for i in range(1, order + 1))]
        lines += [f"0 1 {min(u, v)} {max(u, v)} {-weight / 4}" for u, v, weight in edges]
        (folder / "cut.dat-s").write_text("\n".join([*lines, ""]))
        ours, peer = bound(folder, path), best(["csdp", "cut.dat-s"], folder)
        yield compared(name, ours, "`csdp`", peer, csdp_value(peer) + Fraction(sum(edge[2] for edge in edges), 2))


def theta(folder: Path, data: Path) -> Iterator[Row]:
    graphs, dense = data / "problems/graphs", random_graph(folder, 200)
    for name, path, clique in (
        ("G(200, 0.5)", dense, False),
        ("G(300, 0.02)", random_graph(folder, 300, 0.02), False),
        ("keller4", graphs / "keller4.clq", True),
        ("brock200-1", graphs / "brock200-1.gph", True),
        ("C125.9", graphs / "C125.9.clq", True),
        ("1dc.128", graphs / "1dc.128.txt", False),
    ):
        problem = squarely.read_problem(path, clique=clique)
        number = {x: i for i, x in enumerate(problem.boolean, 1)}
        edges = [" ".join(str(number[m[0]]) for m in row.polynomial if m) for row in problem.rows]
        (folder / "graph").write_text("\n".join([str(len(number)), str(len(edges)), *edges, ""]))
        ours, peer = bound(folder, path, *["--clique"] * clique), best(["csdp-theta", "graph"], folder)
        yield compared(name, ours, "`csdp-theta`", peer, float(peer.output.split()[-1]))
        if path == dense:
            scs = best([sys.executable, HERE / "with_scs.py", "graph"], folder)
            yield compared(name, ours, "SCS", scs, float(scs.output))


def degree_four(folder: Path, data: Path) -> Iterator[Row]:
    """`csdp` gets our model, with the identities but with no symmetry."""
    names = ("opb/stein15.opb", "sos/mknap1-3.sos", "graphs/myciel4.col")
    for path in [*(data / "problems" / name for name in names), paley_graph(folder, 41)]:
        model = squarely.export_sdpa(path, degree=4)
        (folder / "model.dat-s").write_text(model)
        ((offset, factor),) = re.findall(r"the bound is (\S+) \+ (\S+)", model)
        ours, peer = bound(folder, path, "--degree", 4), best(["csdp", "model.dat-s"], folder)
        yield compared(path.stem, ours, "`csdp`", peer, Fraction(offset) + Fraction(factor) * csdp_value(peer))


def against_baseline(folder: Path, data: Path, python: Path) -> Iterator[Row]:
    for path, degree in ((data / "problems/opb/stein27.opb", 4), (assignment(folder, 7), 2)):
        ours = bound(folder, path, "--degree", degree)
        old = once([python, "-m", "squarely", "bound", path, "--degree", degree, "--out", "old.json"], folder)
        yield beside(f"{path.stem}, degree {degree}", ours.seconds, "baseline", old.seconds)


def large(folder: Path, _data: Path) -> Iterator[Row]:
    for name, path, degree in (
        ("paley61", paley_graph(folder, 61), 4),
        ("G(500, 0.5)", random_graph(folder, 500), 2),
        ("G(40, 0.5)", random_graph(folder, 40), 4),
    ):
        arguments = ["bound", path, "--degree", degree, "--json", "--out", folder / "cert.json"]
        run = once([sys.executable, HERE / "solver_share.py", *arguments])
        low, high = bracket(json.loads(run.output.splitlines()[0]))
        yield {
            "graph": name,
            "degree": str(degree),
            "bracket": f"{floor(low * 10**6) / 10**6}–{ceil(high * 10**6) / 10**6}",
            "seconds": f"{run.seconds:.1f}",
            "outside the solver": f"{1 - run.report['solver_seconds'] / run.seconds:.0%}",
            "MB": f"{run.megabytes:.0f}",
        }
