"""Times each problem reader at 100,000 and 1,000,000 nonzeros, beside HiGHS where it reads the format.

    python benchmarks/reading.py [NONZEROS...]

The problems are random and seeded: ten nonzeros a row, or two for a graph's edge, and a twentieth as many variables.
"""

import random
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import squarely

SIZES = (100_000, 1_000_000)
REPEATS = 3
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


def best_time(read: Callable[[Path], object], path: Path) -> float:
    times = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        problem = read(path)
        times.append(time.perf_counter() - start)
        del problem
    return min(times)


def read_with_highs(path: Path) -> object:
    import highspy

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    if highs.readModel(str(path)) == highspy.HighsStatus.kError:
        raise RuntimeError(f"HiGHS cannot read {path}")
    return highs


def measure(sizes: Sequence[int] = SIZES) -> list[dict]:
    """One record a format and size. Times are the best of three, in seconds; HiGHS's is None where it has no reader."""
    records = []
    with tempfile.TemporaryDirectory() as folder:
        for write in (mps, lp, opb, cnf, wcnf, graph, sos):
            for nonzeros in sizes:
                path = Path(folder, f"random.{write.__name__}")
                path.write_text("\n".join(write(*random_rows(nonzeros))) + "\n")
                records.append(
                    {
                        "format": write.__name__,
                        "nonzeros": nonzeros,
                        "bytes": path.stat().st_size,
                        "seconds": best_time(squarely.read_problem, path),
                        "highs_seconds": best_time(read_with_highs, path) if write in (mps, lp) else None,
                    }
                )
    return records


def main() -> None:
    print("| format | nonzeros | MB | Squarely | per nonzero | HiGHS |\n|---|---|---|---|---|---|")
    for record in measure([int(word) for word in sys.argv[1:]] or SIZES):
        seconds, nonzeros, highs = record["seconds"], record["nonzeros"], record["highs_seconds"]
        print(
            f"| {record['format']} | {nonzeros:,} | {record['bytes'] / 1e6:.1f} | {seconds:.2f} s "
            f"| {1e6 * seconds / nonzeros:.1f} µs | {'' if highs is None else f'{highs:.2f} s'} |"
        )


if __name__ == "__main__":
    main()
