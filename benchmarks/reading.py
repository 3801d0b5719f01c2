"""The problem readers, beside HiGHS where it reads the format."""

import random
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import squarely
from processes import seconds_of
from tables import Row

NONZEROS = 1_000_000
Rows = list[list[tuple[int, int]]]


def random_rows(nonzeros: int) -> tuple[int, Rows]:
    generator, count = random.Random(0), max(10, nonzeros // 20)
    supports = (generator.sample(range(1, count + 1), 10) for _ in range(nonzeros // 10))
    return count, [[(j, generator.randint(1, 999)) for j in support] for support in supports]


def mps(count: int, rows: Rows) -> Iterator[str]:
    columns: list[list[str]] = [[] for _ in range(count + 1)]
    for i, row in enumerate(rows):
        for j, a in row:
            columns[j].append(f"    x{j} r{i} {a}")
    yield from ("NAME random", "ROWS", " N obj", *(f" L r{i}" for i in range(len(rows))))
    yield from ("COLUMNS", "    M 'MARKER' 'INTORG'")
    for j in range(1, count + 1):
        yield from (f"    x{j} obj -1", *columns[j])
    yield from ("    M 'MARKER' 'INTEND'", "RHS", *(f"    RHS r{i} 1000" for i in range(len(rows))))
    yield from ("BOUNDS", *(f" BV BND x{j}" for j in range(1, count + 1)), "ENDATA")


def lp(count: int, rows: Rows) -> Iterator[str]:
    yield from ("Maximize", " obj:", *(f" + x{j}" for j in range(1, count + 1)), "Subject To")
    yield from (f" r{i}: " + " + ".join(f"{a} x{j}" for j, a in row) + " <= 1000" for i, row in enumerate(rows))
    yield from ("Binaries", *(f" x{j}" for j in range(1, count + 1)), "End")


def opb(count: int, rows: Rows) -> Iterator[str]:
    yield f"* #variable= {count} #constraint= {len(rows)}"
    yield "min: " + " ".join(f"-1 x{j}" for j in range(1, count + 1)) + " ;"
    yield from (" ".join(f"-{a} x{j}" for j, a in row) + " >= -1000 ;" for row in rows)


def sos(count: int, rows: Rows) -> Iterator[str]:
    names = [f"x{j}" for j in range(1, count + 1)]
    yield from ("boolean " + " ".join(names), "maximize " + " + ".join(names))
    yield from (f"r{i}: " + " + ".join(f"{a}*x{j}" for j, a in row) + " <= 1000" for i, row in enumerate(rows))


def clauses(rows: Rows) -> Iterator[str]:
    return (" ".join(str(j if a % 2 else -j) for j, a in row) + " 0" for row in rows)


def cnf(count: int, rows: Rows) -> Iterator[str]:
    yield from (f"p cnf {count} {len(rows)}", *clauses(rows))


def wcnf(count: int, rows: Rows) -> Iterator[str]:
    yield from (f"h {clause}" for clause in clauses(rows))
    yield from (f"1 {j} 0" for j in range(1, count + 1))


def graph(count: int, rows: Rows) -> Iterator[str]:
    yield f"p edge {count} {5 * len(rows)}"
    yield from (f"e {row[k][0]} {row[k + 1][0]}" for row in rows for k in range(0, 10, 2))


def read_with_highs(path: Path) -> object:
    import highspy

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    if highs.readModel(str(path)) == highspy.HighsStatus.kError:
        raise RuntimeError(f"HiGHS cannot read {path}")
    return highs


def reading(folder: Path, _data: Path) -> Iterator[Row]:
    ours, highs, sample = {"reader": "Squarely"}, {"reader": "HiGHS"}, random_rows(NONZEROS)
    for write in (mps, lp, opb, cnf, wcnf, graph, sos):
        path = folder / f"random.{(name := write.__name__)}"
        path.write_text("\n".join(write(*sample)) + "\n")
        ours[name] = f"{seconds_of(partial(squarely.read_problem, path), 2):.1f}"
        highs[name] = f"{seconds_of(partial(read_with_highs, path), 2):.1f}" if write in (mps, lp) else ""
    yield from (ours, highs)
