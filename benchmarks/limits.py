"""How soon a file past a default limit is refused, and with how much memory, under a cap of 2 GB."""

import sys
from collections.abc import Iterator
from pathlib import Path

from processes import SQUARELY, best
from tables import Row

CAPPED = ("sh", "-c", f'ulimit -v {2 * 10**9 // 1024} && exec "$@"', "sh")


def limits(folder: Path, _problems: Path) -> Iterator[Row]:
    """One row for each of the files whose verdicts tests/kernel/test_limits.py checks."""
    sys.path.append(str(Path(__file__).resolve().parent.parent / "tests"))
    from kernel_excesses import EXCESSES, WITHIN, written

    for case, limit, *file in EXCESSES + WITHIN:
        path = written(folder, *file)
        program = [*SQUARELY, "check"] if path.suffix == ".sos" else [sys.executable, "-m", "squarely_kernel"]
        run = best([*CAPPED, *program, path, "--json"], code=3 if limit else 0)
        if limit and f"the {limit} " not in run.report["reason"]:
            raise RuntimeError(f"{case}: {run.report['reason']}")
        yield {
            "file": case,
            "bytes": f"{path.stat().st_size:,}",
            "limit passed": limit or "none: `verified`",
            "seconds": f"{run.seconds:.2f}",
            "MB": f"{run.megabytes:.0f}",
        }
