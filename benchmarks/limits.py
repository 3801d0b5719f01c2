"""Records how soon a file past a default limit is refused, and with how much memory, under a cap of 2 GB.

    python benchmarks/limits.py

Each figure is from a new process, its start included: the best of three runs. A certificate goes to the bare
kernel, and a `.sos` file to `squarely check`. The last rows are large files within the limits.
"""

import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

CAP = 2 * 10**9
REPEATS = 3


def capped(path: str) -> dict[str, Any]:
    """Check one file in a child. This process is small, as a child's peak memory starts at its parent's."""
    resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP))
    program = ["squarely", "check"] if path.endswith(".sos") else ["squarely_kernel"]
    start = time.perf_counter()
    finished = subprocess.run([sys.executable, "-m", *program, path, "--json"], stdout=subprocess.PIPE)
    seconds, usage = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
    report = json.loads(finished.stdout)
    figures = {"seconds": round(seconds, 2), "cpu_seconds": round(usage.ru_utime + usage.ru_stime, 2)}
    return {
        "verdict": report["verdict"],
        "reason": report.get("reason"),
        **figures,
        "megabytes": usage.ru_maxrss * 1024 // 10**6,
    }


def measure_one(case: str, limit: str | None, path: Path) -> dict[str, Any]:
    runs = [json.loads(subprocess.check_output([sys.executable, __file__, path])) for _ in range(REPEATS)]
    best = min(runs, key=lambda run: run["seconds"])
    reason = best.pop("reason")
    if best["verdict"] != ("over-limit" if limit else "verified") or (limit and f"the {limit} " not in reason):
        raise RuntimeError(f"{case}: {best['verdict']}: {reason}")
    return {"case": case, "limit": limit or "none", "bytes": path.stat().st_size, **best}


def measure() -> list[dict[str, Any]]:
    """One row for each of the files whose verdicts tests/kernel/test_limits.py checks."""
    sys.path.append(str(Path(__file__).resolve().parent.parent / "tests"))
    from kernel_excesses import EXCESSES, WITHIN, written

    with tempfile.TemporaryDirectory() as name:
        return [measure_one(case, limit, written(Path(name), *file)) for case, limit, *file in EXCESSES + WITHIN]


def main() -> None:
    print("| file | bytes | limit passed | seconds | CPU seconds | MB |\n|---|---|---|---|---|---|")
    for row in measure():
        print("| {case} | {bytes:,} | {limit} | {seconds:.2f} | {cpu_seconds:.2f} | {megabytes} |".format(**row))


if __name__ == "__main__":
    if sys.argv[1:]:
        print(json.dumps(capped(sys.argv[1])))
    else:
        main()
