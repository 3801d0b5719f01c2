"""One file's results: the kernel's verdicts, held to what the user requires."""

import time

from attrs import evolve, frozen

from .._formats.certificates import check_any
from .._values.errors import Rejected, SquarelyError, refusal_for
from .._values.kernel import DEFAULT_LIMITS, Limits
from .._values.problem import Problem
from .._values.result import Result, amended, statement_in, theorems_in
from .matching import first_difference
from .wording import words

PROVED_KEYS = ("proof_degree", "rules", "bound", "optimum", "attained", "infeasible", "assumptions")


@frozen(kw_only=True)
class Requirements:
    """What every file is held to. `worded` asks for each statement's words, for a lock."""

    problem: Problem | None = None
    max_degree: int | None = None
    round: bool = False
    limits: Limits = DEFAULT_LIMITS
    worded: bool = False


@frozen(order=True)
class Pledge:
    """A statement that a file proves, as a lock records it."""

    words: tuple[str, ...]
    digest: str


@frozen
class Finding:
    """A file's results, at least one. If words were asked for, each verified result has a pledge."""

    file: str
    results: tuple[Result, ...]
    pledges: tuple[Pledge | None, ...] = ()
    seconds: float = 0.0

    def light(self) -> "Finding":
        """Without the certificates and statements, to be sent to another process or kept."""
        bare = (evolve(result, certificate=None, statement=None, theorems=()) for result in self.results)
        return evolve(self, results=tuple(bare))


def failed(file: str, error: SquarelyError, seconds: float = 0.0) -> Finding:
    return Finding(file, (Result(error.verdict, {"file": file, "reason": str(error)}),), (None,), seconds)


def withdrawn(result: Result, reason: str) -> Result:
    """A rejection in place of a verified result. Nothing stays that would read as proved."""
    report = result.report()
    return Result("rejected", {"file": report.get("file"), "name": report.get("name"), "reason": reason})


def examine(file: str, requirements: Requirements) -> Finding:
    """Never raises for a bad file, nor for a fault that it brings out: other files may follow."""
    start = time.perf_counter()
    try:
        checked = check_any(file, round=requirements.round, limits=requirements.limits)
        if not checked:
            raise Rejected("the file makes no claim")
        results = tuple(_held(amended(result, file=file), requirements) for result in checked)
        pledges = tuple(_pledge(result) if requirements.worded else None for result in results)
        return Finding(file, results, pledges, time.perf_counter() - start)
    except Exception as error:
        return failed(file, refusal_for(error), time.perf_counter() - start)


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
    return result


def _pledge(result: Result) -> Pledge | None:
    statement = statement_in(result)
    return Pledge(words(statement), result.digest) if result and statement and result.digest else None
