"""How soon a file past a default limit is refused, and with how much memory, under a cap of 2 GB."""

import sys
from collections.abc import Iterator
from pathlib import Path

from processes import SQUARELY, best
from tables import Row

CAPPED = ("sh", "-c", f'ulimit -v {2 * 10**9 // 1024} && exec "$@"', "sh")


def limits(folder: Path, _data: Path) -> Iterator[Row]:
    """The worst among the files whose verdicts tests/kernel/test_limits.py checks."""
    sys.path.append(str(Path(__file__).resolve().parent.parent / "tests"))
    from kernel_excesses import EXCESSES, written

    runs = []
    for case, limit, *file in EXCESSES:
        path = written(folder, *file)
        program = [*SQUARELY, "check"] if path.suffix == ".sos" else [sys.executable, "-m", "squarely_kernel"]
        run = best([*CAPPED, *program, path, "--json"], code=3)
        if f"the {limit} " not in run.report["reason"]:
            raise RuntimeError(f"{case}: {run.report['reason']}")
        runs.append(run)
    yield {
        "files": str(len(runs)),
        "most seconds": f"{max(runs).seconds:.2f}",
        "most MB": f"{max(run.megabytes for run in runs):.0f}",
    }
