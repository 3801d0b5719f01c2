"""`squarely.check` and `squarely.check_all`."""

import os
import warnings

from .._formats.certificates import UNPROVED
from .._values.kernel import DEFAULT_LIMITS, Limits
from .._values.problem import Problem
from .._values.result import Result
from .examination import Requirements, examine, warned
from .lock import read_lock
from .search import Search
from .survey import Means, survey

Path = str | os.PathLike[str]
GRAVITY = ("rejected", "malformed", "over-limit", "not-found", "error")


def check(
    path: Path,
    *,
    problem: Problem | Path | None = None,
    max_degree: int | None = None,
    round: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    verified: bool = False,
) -> Result:
    """Check one file, ours or third-party. The result is true only if all that the file claims is verified.

    Of a `.sos` file with several claims it gives the failure with the lowest exit code, or else all their
    sentences as one `claim`; `check_all` gives a result for each. With `verified`, the Lean checker must agree.
    """
    requirements = _requirements(problem, max_degree, round, limits, verified)
    results = warned(examine(os.fspath(path), requirements), limits).results
    if failures := [result for result in results if not result]:
        return min(failures, key=lambda result: GRAVITY.index(result.verdict))
    if len(results) == 1:
        return results[0]
    facts: dict[str, object] = {"file": os.fspath(path), "claim": " ".join(result.claim or "" for result in results)}
    facts |= {key: True for key in ("vacuous", "verified_by_lean") if any(key in x.report() for x in results)}
    return Result(results[0].verdict, facts, notes=tuple(dict.fromkeys(x for r in results for x in r.notes)))


def check_all(
    *paths: Path,
    problem: Problem | Path | None = None,
    max_degree: int | None = None,
    lock: Path | None = None,
    round: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    verified: bool = False,
) -> list[Result]:
    """Check files and folders on every core: one result a file or claim, without the certificates' bytes.

    The list is never empty, so `all(check_all(...))` is the gate. Unproved claims that it passes over give a warning.
    """
    search, locked = Search(os.fspath(path) for path in paths), None
    if lock is not None:
        locked = read_lock(os.fspath(lock), limits)
        search.leave_out(locked.source)
    findings = [
        x.light() for x in survey(search, _requirements(problem, max_degree, round, limits, verified), Means(), locked)
    ]
    if unproved := [finding.file for finding in findings if finding.passed_over == UNPROVED]:
        warnings.warn(f"passed over ({UNPROVED}): {', '.join(unproved)}", stacklevel=2)
    return [result for finding in findings for result in finding.results]


def _requirements(
    problem: Problem | Path | None, max_degree: int | None, round: bool, limits: Limits, verified: bool
) -> Requirements:
    if problem is not None and not isinstance(problem, Problem):
        from .._formats.problems import read_problem

        problem = read_problem(problem, limits=limits)
    return Requirements(problem=problem, max_degree=max_degree, round=round, limits=limits, verified=verified)
