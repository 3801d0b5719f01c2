"""`squarely bound`, from the problem file to the kernel's verdict, beside floating-point solvers."""

import json
import re
import sys
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

import squarely
from processes import SQUARELY, Run, best, once
from samples import random_graph
from squarely._search.boolean.bound import sign_of
from squarely._search.boolean.relaxation import relax
from squarely._search.settings import Settings
from squarely._values.cube import Poly
from tables import Row, standing

HERE = Path(__file__).resolve().parent
DENSE = ["graphs/keller4.clq", "graphs/brock200-1.gph"]
THETA = {**dict.fromkeys([*DENSE, "graphs/C125.9.clq"], True), "graphs/1dc.64.txt": False, "graphs/1dc.128.txt": False}
DEGREE_FOUR = ["opb/stein15.opb", "sos/mknap1-3.sos", "graphs/myciel4.col"]


def bracket(report: dict[str, str]) -> tuple[Fraction, Fraction]:
    """A run counts only if it certified both sides, within the default gap."""
    low, high = sorted([Fraction(report["attained"]), Fraction(report["bound"])])
    if high - low > max(1, abs(Fraction(report["bound"]))) / 100_000:
        raise RuntimeError(f"{report['file']}: the gap is {float(high - low)}")
    return low, high


def agrees(run: Run, value: float) -> bool:
    low, high = bracket(run.report)
    slack = 1e-5 * max(1, abs(value))
    return low - slack <= value <= high + slack


def bound(folder: Path, *arguments: object) -> tuple[Run, str]:
    """The run, and the size of its certificate."""
    run = best([*SQUARELY, "bound", *arguments, "--json", "--out", folder / "cert.json"])
    return run, f"{(folder / 'cert.json').stat().st_size / 1e6:.2f} MB"


def theta(folder: Path, problems: Path) -> Iterator[Row]:
    for name, clique in THETA.items():
        problem = squarely.read_problem(problems / name, clique=clique)
        number = {x: i for i, x in enumerate(problem.boolean, 1)}
        edges = [" ".join(str(number[m[0]]) for m in row.polynomial if m) for row in problem.rows]
        (folder / "graph").write_text("\n".join([str(len(number)), str(len(edges)), *edges, ""]))
        ours, size = bound(folder, problems / name, *["--clique"] * clique)
        peer = best(["csdp-theta", "graph"], folder)
        if not agrees(ours, float(peer.output.split()[-1])):
            raise RuntimeError(f"{name}: csdp-theta has another value")
        allowed = peer.seconds / 3 if name in DENSE else 2 + 3 * peer.seconds
        yield {
            "graph": Path(name).stem + ", clique" * clique,
            "Squarely": f"{ours.seconds:.2f} s",
            "`csdp-theta`": f"{peer.seconds:.2f} s",
            "its time over ours": f"{peer.seconds / ours.seconds:.2f}",
            "target": standing("3 times as fast" if name in DENSE else "2 s + 3 times its time", ours.seconds, allowed),
            "certificate": size,
        }


def degree_four(folder: Path, problems: Path) -> Iterator[Row]:
    for name in DEGREE_FOUR:
        ours, size = bound(folder, problems / name, "--degree", 4)
        (folder / "model.dat-s").write_text(squarely.export_sdpa(problems / name, degree=4))
        csdp = best(["csdp", "model.dat-s"], folder)
        ((offset, factor),) = re.findall(r"the bound is (\S+) \+ (\S+)", (folder / "model.dat-s").read_text())
        (value,) = re.findall(r"Dual objective value: (\S+)", csdp.output)
        if not agrees(ours, float(Fraction(offset) + Fraction(factor) * Fraction(value))):
            raise RuntimeError(f"{name}: csdp has another value")
        seconds, solver = ncpol2sdpa(folder, problems / name, ours)
        yield {
            "problem": Path(name).stem,
            "Squarely": f"{ours.seconds:.2f} s",
            "`csdp`": f"{csdp.seconds:.2f} s",
            "target": standing("2 s + 2 times its time", ours.seconds, 2 + 2 * csdp.seconds),
            "`ncpol2sdpa`": f"{seconds:.1f} s, with {solver}",
            "its time over ours": standing(f"{seconds / ours.seconds:.2f}", ours.seconds, seconds),
            "certificate": size,
        }


def ncpol2sdpa(folder: Path, path: Path, ours: Run) -> tuple[float, str]:
    """Its best time among the solvers that reach the right value. It is given our identities and blocks."""
    problem = squarely.read_problem(path)
    relaxation, sign = relax(problem, Settings(degree=4)), sign_of(problem.objective)
    system = relaxation.space.system

    def terms(p: Poly, scale: object) -> list[tuple[int, float]]:
        return [(mask, float(value * scale)) for mask, value in p.items()]

    model = {
        "variables": len(problem.boolean),
        "degree": 4,
        "objective": terms(system.cube.inward(problem.objective.polynomial), sign),
        "rows": [terms(system.rows[block.row], block.scale) for block in relaxation.blocks[1:]],
        "basis": list(relaxation.space.quotient.classes.basis.items()),
    }
    (folder / "model.json").write_text(json.dumps(model))
    run = once([sys.executable, HERE / "with_ncpol2sdpa.py", "model.json"], folder)
    building = run.seconds - sum(answer["seconds"] for answer in run.report.values())
    right = {solver: answer for solver, answer in run.report.items() if agrees(ours, int(sign) * answer["value"])}
    return min((building + answer["seconds"], solver) for solver, answer in right.items())


def large(folder: Path, _problems: Path) -> Iterator[Row]:
    for order, degree in ((500, 2), (40, 4)):
        arguments = ["bound", random_graph(folder, order), "--degree", degree, "--json", "--out", folder / "cert.json"]
        run = once([sys.executable, HERE / "solver_share.py", *arguments])
        bracket(json.loads(run.output.splitlines()[0]))
        outside = 1 - run.report["solver_seconds"] / run.seconds
        yield {
            "random graph": f"{order} vertices, degree {degree}",
            "Squarely": f"{run.seconds:.1f} s",
            "memory (target 2 GB)": standing(f"{run.megabytes:.0f} MB", run.megabytes, 2000),
            "outside the solver (target 1/3)": standing(f"{outside:.0%}", outside, 1 / 3),
            "certificate": f"{(folder / 'cert.json').stat().st_size / 1e6:.1f} MB",
        }
