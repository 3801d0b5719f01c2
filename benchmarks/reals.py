"""Claims over the reals: `squarely audit` beside `triples`, and a large sparse bound."""

import csv
import json
import statistics
import sys
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from processes import SQUARELY, best, limited
from samples import rosenbrock
from tables import Row

HERE = Path(__file__).resolve().parent
SECONDS = 20


class Trial(NamedTuple):
    """The seconds to the right answer, or None. The peer's leave out its imports."""

    group: str
    ours: float | None
    theirs: float | None


def claims(folder: Path, data: Path) -> Iterator[Row]:
    """INDEX.tsv names each file, in the folder of its group, and says whether its claim is true."""
    index = csv.DictReader((data / "reals/INDEX.tsv").read_text(encoding="utf-8").splitlines(), delimiter="\t")
    true, false = list[Trial](), list[Trial]()
    for line in index:
        path, truth = data / "reals" / line["file"], line["truth"] == "true"
        trial = Trial(path.parent.name, _audited(path, folder, truth), _by_triples(path, folder) if truth else None)
        print(line["file"], trial.ours, trial.theirs, file=sys.stderr)
        (true if truth else false).append(trial)
    for group in sorted({trial.group for trial in true}):
        yield _row(group, [trial for trial in true if trial.group == group])
    yield _row("**all true claims**", true)
    yield _row("false claims", false) | {"`triples` proves": "not run"}


def _audited(path: Path, folder: Path, truth: bool) -> float | None:
    output, _, seconds = limited([*SQUARELY, "audit", path, "--json", "--time-limit", SECONDS], folder, 2 * SECONDS)
    report = json.loads(output or "{}")
    if report.get("outcome") == ("false" if truth else "verified"):
        raise RuntimeError(f"{path.name} is {report['outcome']}, against the index")
    decided = report.get("outcome") == "verified" if truth else "point" in report
    return seconds if decided and seconds <= SECONDS else None


def _by_triples(path: Path, folder: Path) -> float | None:
    output, code, _ = limited([sys.executable, HERE / "with_triples.py", path, SECONDS], folder, 2 * SECONDS)
    return float(output) if code == 0 else None


def _row(group: str, trials: list[Trial]) -> Row:
    ours, theirs = ([seconds for trial in trials if (seconds := trial[k]) is not None] for k in (1, 2))
    return {
        "claims": group,
        "files": str(len(trials)),
        "decided": str(len(ours)),
        "median s": f"{statistics.median(ours):.2f}" if ours else "",
        "longest s": f"{max(ours):.1f}" if ours else "",
        "`triples` proves": str(len(theirs)),
        "its median s": f"{statistics.median(theirs):.2f}" if theirs else "",
    }


def sparse(folder: Path, _data: Path) -> Iterator[Row]:
    run = best([*SQUARELY, "bound", rosenbrock(folder, 100), "--degree", 4, "--json", "--out", folder / "cert.json"])
    low, high = (Fraction(run.report[key]) for key in ("bound", "solution_value"))
    yield {
        "problem": "chained Rosenbrock function, 100 variables, degree 4",
        "bracket": f"{low} to {high}",
        "seconds": f"{run.seconds:.1f}",
        "MB": f"{run.megabytes:.0f}",
    }
