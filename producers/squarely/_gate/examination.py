"""One file's results: the kernel's verdicts, held to what the user requires."""

import os
import time
from contextlib import chdir, suppress
from typing import TYPE_CHECKING

from attrs import evolve, frozen

from .._formats.certificates import check_any, passed_over
from .._values.errors import Malformed, Rejected, SquarelyError, refusal_for
from .._values.kernel import DEFAULT_LIMITS, Limits
from .._values.problem import Problem
from .._values.result import Result, amended, refused, statement_in, theorems_in
from .inputs import inputs_of
from .matching import first_difference
from .search import Member
from .wording import words

if TYPE_CHECKING:
    from .worker import Worker

PROVED_KEYS = ("proof_degree", "rules", "bound", "optimum", "attained", "infeasible", "unbounded", "assumptions")

_kept: list["Finding"] = []
"""In a worker: the last finding, with the statements that are too large to send back and forth."""


@frozen(kw_only=True)
class Requirements:
    """What every file is held to.

    `verified` asks for the Lean checker's verdict too.
    `worded` asks for each statement's words, for a lock, and `traced` for the other files that a file reads.
    """

    problem: Problem | None = None
    max_degree: int | None = None
    round: bool = False
    limits: Limits = DEFAULT_LIMITS
    verified: bool = False
    worded: bool = False
    traced: bool = False


@frozen(order=True)
class Pledge:
    """A statement that a file proves, as a lock records it."""

    words: tuple[str, ...]
    digest: str


@frozen
class Finding:
    """A file's results, or why it was passed over. If words were asked for, each verified result has a pledge."""

    file: str
    results: tuple[Result, ...] = ()
    pledges: tuple[Pledge | None, ...] = ()
    seconds: float = 0.0
    passed_over: str = ""
    inputs: tuple[str, ...] = ()

    def light(self) -> "Finding":
        """Without the certificates and statements, to be sent to another process or kept."""
        bare = (evolve(result, certificate=None, statement=None, theorems=()) for result in self.results)
        return evolve(self, results=tuple(bare))


def failed(file: str, error: SquarelyError, seconds: float = 0.0) -> Finding:
    return Finding(file, (refused(error, file=file),), (None,), seconds)


def withdrawn(result: Result, reason: str) -> Result:
    """A rejection in place of a verified result. Nothing stays that would read as proved."""
    return refused(Rejected(reason), **_place(result))


def _place(result: Result) -> dict[str, object]:
    return {key: value for key, value in result.report().items() if key in ("file", "name", "line")}


def examine(file: str, requirements: Requirements, demanded: bool = True) -> Finding:
    """Never raises for a bad file, nor for a fault that it brings out: other files may follow.

    Unless it is `demanded`, a file that holds no certificate is passed over.
    """
    start, limits = time.perf_counter(), requirements.limits
    try:
        if not demanded and (reason := passed_over(file, limits)):
            return Finding(file, passed_over=reason)
        if not demanded and not os.path.isfile(file):
            raise Malformed("it is a broken link, a pipe or a device, and no file")
        checked = check_any(file, round=requirements.round, limits=limits)
        if not checked:
            raise Rejected("the file makes no claim")
        results = tuple(_held(result, requirements) for result in checked)
        pledges = tuple(_pledge(result) if requirements.worded else None for result in results)
        inputs = tuple(inputs_of(file, limits)) if requirements.traced else ()
        return Finding(file, results, pledges, time.perf_counter() - start, inputs=inputs)
    except Exception as error:
        return failed(file, refusal_for(error), time.perf_counter() - start)


def prepare(requirements: Requirements) -> None:
    """Build the Lean checker if it is needed: once, and outside the caps. Without Lean this raises."""
    if requirements.verified:
        from .lean import checker

        checker()


def warned(finding: Finding, limits: Limits) -> Finding:
    """With a warning on each verified claim whose rows a quick search refutes. That search changes no verdict."""
    from .._search.vacuity import with_vacuity

    try:
        return evolve(finding, results=tuple(with_vacuity(result, limits) for result in finding.results))
    except Exception as error:
        return _unsearched(finding, refusal_for(error))


def _unsearched(finding: Finding, error: SquarelyError) -> Finding:
    note = f"whether the rows have a solution was not looked into: {error}"
    return evolve(finding, results=tuple(amended(x, note) if x else x for x in finding.results))


def examine_all_by(worker: "Worker", members: list[Member], requirements: Requirements) -> list[Finding]:
    """With no cap, in one call: a call costs as much as a small file does. After a crash, each file is tried alone."""
    if len(members) > 1 and not worker.capped:
        with suppress(Exception):
            return worker.call(_examine_and_warn, os.curdir, members, requirements, again=False)
    return [examine_by(worker, member, requirements) for member in members]


def examine_by(worker: "Worker", member: Member, requirements: Requirements, folder: str = os.curdir) -> Finding:
    """`examine` in a working folder and then `warned`, each under a worker's caps."""
    start = time.perf_counter()
    try:
        if not worker.capped:
            with suppress(SquarelyError):  # One call is quicker. After a crash, the two below tell whose it was.
                return worker.call(_examine_and_warn, folder, [member], requirements, again=False)[0]
        finding = worker.call(_examine_and_keep, folder, member, requirements)
    except Exception as error:
        return failed(member.file, refusal_for(error), time.perf_counter() - start)
    try:
        return worker.call(_warn_of_kept, requirements.limits, again=False) if any(finding.results) else finding
    except SquarelyError as error:
        return _unsearched(finding, error)


def _examine_and_keep(folder: str, member: Member, requirements: Requirements) -> Finding:
    _kept.clear()
    with chdir(folder):
        _kept.append(examine(member.file, requirements, member.demanded))
    return _kept[0].light()


def _examine_and_warn(folder: str, members: list[Member], requirements: Requirements) -> list[Finding]:
    findings = []
    for member in members:
        _examine_and_keep(folder, member, requirements)
        findings.append(_warn_of_kept(requirements.limits))
    return findings


def _warn_of_kept(limits: Limits) -> Finding:
    return warned(_kept.pop(), limits).light()


def _held(result: Result, requirements: Requirements) -> Result:
    if not result:
        proved = [key for key in result.report() if key.removeprefix("conditional_") in PROVED_KEYS]
        return amended(result, **dict.fromkeys(proved))
    statement, theorems = statement_in(result), theorems_in(result)
    if statement is None or len(theorems) != len(statement.claims):
        raise RuntimeError("a verified result came without the kernel's statement")
    problem, top = requirements.problem, requirements.max_degree
    if problem is not None and (difference := first_difference(statement, problem)):
        return withdrawn(result, f"the statement is not that of {problem.source}: {difference}")
    for index, theorem in enumerate(theorems):
        if top is None or theorem.degree is None:
            continue
        if theorem.rules:
            rules = ", ".join(sorted(theorem.rules))
            cause = f"a proof by {rules} has no degree in the paper's sense, and at most {top} is required"
            return withdrawn(result, f"claim {index}: {cause}")
        if theorem.degree > top:
            cause = f"the proof has degree {theorem.degree}, and at most {top} is required"
            return withdrawn(result, f"claim {index}: {cause}")
    if requirements.verified:
        from .lean import checker, confirm

        confirmed = confirm(result, checker(), requirements.limits)
        return confirmed or amended(confirmed, **_place(result))
    return result


def _pledge(result: Result) -> Pledge | None:
    statement = statement_in(result)
    if not result or statement is None or result.digest is None:
        return None
    return Pledge(words(statement, result.report().get("description")), result.digest)
