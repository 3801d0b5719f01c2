"""Times whole processes, and takes their peak memory."""

import json
import resource
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

SQUARELY = (sys.executable, "-m", "squarely")
REPEATS = 3
LONGEST_REPEATED = 5


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str

    @property
    def report(self) -> dict[str, Any]:
        """The last JSON line."""
        return dict(json.loads(self.output.splitlines()[-1]))


def once(command: Sequence[object], folder: Path | None = None, code: int = 0) -> Run:
    """A process with another exit code than `code` ends the benchmark: only finished work is timed.

    A child's peak memory starts at its parent's, so a small process stands between.
    """
    between = [sys.executable, "-S", __file__, *map(str, [code, *command])]
    return Run(*json.loads(subprocess.run(between, stdout=subprocess.PIPE, cwd=folder, check=True).stdout))


def best(command: Sequence[object], folder: Path | None = None, repeats: int = REPEATS, code: int = 0) -> Run:
    """The quickest of a few runs. A long one is not repeated."""
    runs = [once(command, folder, code)]
    while len(runs) < repeats and runs[0].seconds < LONGEST_REPEATED:
        runs.append(once(command, folder, code))
    return min(runs)


def limited(command: Sequence[object], folder: Path, seconds: float) -> tuple[str, int | None, float]:
    """The output, exit code and time of a run that may fail. One that is ended for its time has no code."""
    start = time.perf_counter()
    try:
        done = subprocess.run(list(map(str, command)), capture_output=True, text=True, cwd=folder, timeout=seconds)
    except subprocess.TimeoutExpired:
        return "", None, seconds
    return done.stdout, done.returncode, time.perf_counter() - start


def seconds_of(work: Callable[[], object], repeats: int = REPEATS) -> float:
    """The same for a call in this process, which must return something true."""
    times: list[float] = []
    while len(times) < repeats and max(times, default=0) < LONGEST_REPEATED:
        start = time.perf_counter()
        outcome = work()
        times.append(time.perf_counter() - start)
        if not outcome:
            raise RuntimeError(f"{work} gave {outcome!r}")
        del outcome
    return min(times)


def _measured(code: int, command: Sequence[str]) -> Run:
    start = time.perf_counter()
    finished = subprocess.run(command, stdout=subprocess.PIPE, text=True)
    seconds, usage = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
    if finished.returncode != code:
        sys.exit(f"exit code {finished.returncode}: {finished.stdout[-1000:]}")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Run(seconds, peak / 1e6, finished.stdout)


if __name__ == "__main__":
    print(json.dumps(_measured(int(sys.argv[1]), sys.argv[2:])))
