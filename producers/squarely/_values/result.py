"""What every operation returns. A result is `verified` only by way of `judge`, which asks the kernel."""

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from attrs import Factory, evolve, field, frozen
from flint import fmpz

from .errors import SquarelyError
from .files import write_file
from .kernel import DEFAULT_LIMITS, Certificate, Limits, Statement, Theorem, check, serialise
from .progress import stage

if TYPE_CHECKING:
    from fractions import Fraction


@frozen
class Result:
    """A verdict, the facts that `--json` prints, and the bytes that the kernel accepted, if any.

    It is true only when the verdict is `verified`.
    """

    verdict: str
    _facts: Mapping[str, Any] = Factory(dict)
    certificate: bytes | None = field(default=None, repr=False)
    notes: tuple[str, ...] = ()
    _statement: Statement | None = field(default=None, repr=False)
    _theorems: tuple[Theorem, ...] = field(default=(), repr=False)

    def __bool__(self) -> bool:
        return self.verdict == "verified"

    def report(self) -> dict[str, Any]:
        """The object that `--json` prints. A key that does not apply is absent."""
        head = {"file": self._facts.get("file"), "verdict": self.verdict}
        report = head | dict(self._facts) | {"notes": list(self.notes) or None}
        return {key: value for key, value in report.items() if value is not None}

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the certificate, compressed if the name ends in `.gz`."""
        if self.certificate is None:
            raise SquarelyError(f"there is no certificate to save: the verdict is {self.verdict}")
        write_file(path, self.certificate)

    @property
    def claim(self) -> str | None:
        return self._facts.get("claim")

    @property
    def digest(self) -> str | None:
        return self._facts.get("digest")

    @property
    def reason(self) -> str | None:
        return self._facts.get("reason")

    @property
    def proof_degree(self) -> int | None:
        return self._facts.get("proof_degree")

    @property
    def infeasible(self) -> bool:
        return bool(self._facts.get("infeasible"))

    @property
    def bound(self) -> "Fraction | None":
        return self._fraction("bound")

    @property
    def conditional_bound(self) -> "Fraction | None":
        return self._fraction("conditional_bound")

    @property
    def attained(self) -> "Fraction | None":
        return self._fraction("attained")

    @property
    def optimum(self) -> "Fraction | None":
        return self._fraction("optimum")

    def _fraction(self, key: str) -> "Fraction | None":
        from fractions import Fraction

        if key not in self._facts:
            return None
        return Fraction(*(int(fmpz(part)) for part in self._facts[key].split("/")))


def judge(certificate: Certificate | bytes, limits: Limits = DEFAULT_LIMITS) -> Result:
    """Have the kernel check the very bytes that would be written."""
    with stage("checking the certificate"):
        data = certificate if isinstance(certificate, bytes) else serialise(certificate)
        verdict = check(data, limits)
        facts = verdict.report()
    del facts["verdict"]
    accepted = data if verdict.verdict == "verified" else None
    return Result(verdict.verdict, facts, accepted, (), verdict._statement, verdict._theorems)


def refused(error: SquarelyError, **facts: Any) -> Result:
    """The result that stands for an error."""
    return Result(error.verdict, {**facts, "reason": str(error)})


def amended(result: Result, *notes: str, **facts: Any) -> Result:
    """The same result with more notes and facts. A fact given as None is dropped."""
    merged = {key: value for key, value in {**result._facts, **facts}.items() if value is not None}
    return evolve(result, facts=merged, notes=(*result.notes, *notes))


def statement_in(result: Result) -> Statement | None:
    """The statement as the kernel read it, if it accepted a certificate."""
    return result._statement


def theorems_in(result: Result) -> tuple[Theorem, ...]:
    """What the kernel made of each claim of that statement, in their order."""
    return result._theorems
