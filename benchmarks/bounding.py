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
from squarely._search.boolean.bound import sign_of
from squarely._search.boolean.relaxation import relax
from squarely._search.settings import Settings
from squarely._values.cube import Poly
from tables import Row, standing

HERE = Path(__file__).resolve().parent
CUTS = {"G1": 1, "G11": 1, "G14": 1, "G22": 3, "G32": 3}
"""How many times as fast as `csdp` each should be."""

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


def times_as_fast(factor: int, ours: Run, peer: Run) -> str:
    return standing("no slower" if factor == 1 else f"{factor} times as fast", factor * ours.seconds, peer.seconds)


def csdp_value(run: Run) -> Fraction:
    return Fraction(re.findall(r"Dual objective value: (\S+)", run.output)[0])


def require_agreement(ours: Run, value: float | Fraction, peer: str) -> None:
    if not agrees(ours, float(value)):
        raise RuntimeError(f"{ours.report['file']}: {peer} has another value, {float(value)}")


def max_cut(folder: Path, problems: Path) -> Iterator[Row]:
    """`csdp` gets the usual program, with a constraint for each diagonal entry."""
    for name, factor in CUTS.items():
        path = problems / "maxcut" / f"{name}.txt"
        (order, _), *edges = (list(map(int, line.split())) for line in path.read_text().strip().splitlines())
        lines = [f"{order}\n1\n{order}", " ".join("1" * order), *(f"{i} 1 {i} {i} 1" for i in range(1, order + 1))]
        lines += [f"0 1 {min(u, v)} {max(u, v)} {-weight / 4}" for u, v, weight in edges]
        (folder / "cut.dat-s").write_text("\n".join([*lines, ""]))
        (ours, size), peer = bound(folder, path), best(["csdp", "cut.dat-s"], folder)
        require_agreement(ours, csdp_value(peer) + Fraction(sum(weight for _, _, weight in edges), 2), "csdp")
        yield {
            "graph": f"{name}, {order:,} vertices",
            "Squarely": f"{ours.seconds:.1f} s",
            "`csdp`": f"{peer.seconds:.1f} s",
            "its time over ours": f"{peer.seconds / ours.seconds:.2f}",
            "target": times_as_fast(factor, ours, peer),
            "memory (target 2 GB)": standing(f"{ours.megabytes:.0f} MB", ours.megabytes, 2000),
            "certificate": size,
        }


def theta(folder: Path, problems: Path) -> Iterator[Row]:
    """A target is the times as fast, or else the seconds that may be taken beyond three times the peer's."""
    graphs = problems / "graphs"
    for name, path, clique, factor, spare in (
        ("random, 200 vertices, density 1/2", random_graph(folder, 200), False, 10, 0),
        ("keller4, clique", graphs / "keller4.clq", True, 10, 0),
        ("brock200-1, clique", graphs / "brock200-1.gph", True, 3, 0),
        ("random, 300 vertices, density 0.02", random_graph(folder, 300, 0.02), False, 0, 0),
        ("C125.9, clique", graphs / "C125.9.clq", True, 0, 2),
        ("1dc.128", graphs / "1dc.128.txt", False, 0, 2),
    ):
        problem = squarely.read_problem(path, clique=clique)
        number = {x: i for i, x in enumerate(problem.boolean, 1)}
        edges = [" ".join(str(number[m[0]]) for m in row.polynomial if m) for row in problem.rows]
        (folder / "graph").write_text("\n".join([str(len(number)), str(len(edges)), *edges, ""]))
        (ours, size), peer = bound(folder, path, *["--clique"] * clique), best(["csdp-theta", "graph"], folder)
        require_agreement(ours, float(peer.output.split()[-1]), "csdp-theta")
        slower = standing(f"{spare} s + " * bool(spare) + "3 times its time", ours.seconds, spare + 3 * peer.seconds)
        targets = [("`csdp-theta`", peer, times_as_fast(factor, ours, peer) if factor else slower)]
        if path.name == "random200.col":
            scs = best([sys.executable, HERE / "with_scs.py", "graph"], folder)
            require_agreement(ours, float(scs.output), "SCS")
            targets.append(("SCS", scs, standing("twice its time", ours.seconds, 2 * scs.seconds)))
        for label, run, target in targets:
            yield {
                "graph": name,
                "Squarely": f"{ours.seconds:.2f} s",
                "beside": f"{label}, {run.seconds:.2f} s",
                "its time over ours": f"{run.seconds / ours.seconds:.2f}",
                "target": target,
                "certificate": size,
            }


def csdp_at_degree_four(folder: Path, path: Path, ours: Run) -> Run:
    """It gets our model, with the identities but with no symmetry."""
    model = squarely.export_sdpa(path, degree=4)
    (folder / "model.dat-s").write_text(model)
    run, ((offset, factor),) = best(["csdp", "model.dat-s"], folder), re.findall(r"the bound is (\S+) \+ (\S+)", model)
    require_agreement(ours, Fraction(offset) + Fraction(factor) * csdp_value(run), "csdp")
    return run


def degree_four(folder: Path, problems: Path) -> Iterator[Row]:
    for path in [*(problems / name for name in DEGREE_FOUR), paley_graph(folder, 41)]:
        ours, size = bound(folder, path, "--degree", 4)
        csdp = csdp_at_degree_four(folder, path, ours)
        near = standing("2 s + 2 times its time", ours.seconds, 2 + 2 * csdp.seconds)
        yield {
            "problem": path.stem,
            "Squarely": f"{ours.seconds:.2f} s",
            "`csdp`": f"{csdp.seconds:.2f} s",
            "its time over ours": f"{csdp.seconds / ours.seconds:.2f}",
            "target": times_as_fast(4, ours, csdp) if path.stem == "paley41" else near,
            "certificate": size,
        }


def paley(folder: Path, _problems: Path) -> Iterator[Row]:
    ours, size = bound(folder, paley_graph(folder, 61), "--degree", 4)
    low, high = bracket(ours.report)
    yield {
        "problem": "paley61, degree 4",
        "Squarely": standing(f"{ours.seconds:.0f} s, of about a minute", ours.seconds, 75),
        "bracket": f"{floor(low * 10**6) / 10**6} to {ceil(high * 10**6) / 10**6}",
        "memory": f"{ours.megabytes:.0f} MB",
        "certificate": size,
    }


def against_baseline(folder: Path, problems: Path, baseline: Path) -> Iterator[Row]:
    for path, degree, factor in ((problems / "opb/stein27.opb", 4, 5), (assignment(folder, 7), 2, 1)):
        ours, _ = bound(folder, path, "--degree", degree)
        options = ["bound", path, "--degree", degree, "--json", "--out", folder / "old.json"]
        old = once([baseline / ".venv/bin/python", "-m", "squarely", *options], folder)
        bracket(ours.report)
        yield {
            "problem": f"{path.stem}, degree {degree}",
            "Squarely": f"{ours.seconds:.1f} s",
            "baseline": f"{old.seconds:.1f} s",
            "its time over ours": f"{old.seconds / ours.seconds:.1f}",
            "target": times_as_fast(factor, ours, old),
        }


def modelling(folder: Path, problems: Path) -> Iterator[Row]:
    for name in DEGREE_FOUR:
        ours, _ = bound(folder, problems / name, "--degree", 4)
        seconds, solver = ncpol2sdpa(folder, problems / name, ours)
        yield {
            "problem": Path(name).stem,
            "Squarely": f"{ours.seconds:.2f} s",
            "`ncpol2sdpa`": f"{seconds:.1f} s, with {solver}",
            "its time over ours": standing(f"{seconds / ours.seconds:.2f}", ours.seconds, seconds),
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
