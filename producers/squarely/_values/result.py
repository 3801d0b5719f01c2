"""What every operation returns. A result is `verified` only by way of `judge`, which asks the kernel."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from attrs import evolve, field, frozen
from flint import ctx, fmpq

from .decimals import at_most, decimal, magnitude
from .errors import SquarelyError
from .files import write_file
from .kernel import DEFAULT_LIMITS, Certificate, Limits, Statement, Theorem, check, serialise
from .printable import printable
from .progress import stage

if TYPE_CHECKING:
    from fractions import Fraction

FIGURES = ("bound", "conditional_bound", "attained", "optimum", "conditional_optimum", "solution_value", "gap")
LONGEST_SHOWN = 300
BYTES_A_THREAD = 2**20
MOST_THREADS = 8


def _typed(facts: Mapping[str, Any]) -> dict[str, Any]:
    """Figures are held as rationals, and become text only in `report`."""
    return {key: fmpq(value) if key in FIGURES else value for key, value in facts.items() if value is not None}


def _fraction(value: fmpq) -> "Fraction":
    from fractions import Fraction

    return Fraction(int(value.p), int(value.q))


class Assignment(dict[str, "Fraction"]):
    """The values of a solution. A variable that is left out is 0."""

    def __missing__(self, name: str) -> "Fraction":
        return _fraction(fmpq(0))


@frozen(repr=False)
class Result:
    """A verdict, what was found, and the bytes that the kernel accepted, if any.

    It is true only when the verdict is `verified`. An attribute that does not apply is None.
    """

    verdict: str
    _facts: dict[str, Any] = field(factory=dict, converter=_typed)
    certificate: bytes | None = None
    notes: tuple[str, ...] = ()
    _statement: Statement | None = None
    _theorems: tuple[Theorem, ...] = ()

    def __bool__(self) -> bool:
        return self.verdict == "verified"

    def report(self) -> dict[str, Any]:
        """The object that `--json` prints. A key that does not apply is absent."""
        head = {"file": self._facts.get("file"), "verdict": self.verdict}
        report = head | self._facts | {"notes": list(self.notes) or None}
        return {key: str(value) if key in FIGURES else value for key, value in report.items() if value is not None}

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
    def unbounded(self) -> bool:
        return bool(self._facts.get("unbounded"))

    @property
    def vacuous(self) -> bool:
        """Whether the rows were shown to have no solution, so that the claim says nothing."""
        return bool(self._facts.get("vacuous"))

    @property
    def bound(self) -> "Fraction | None":
        return self._figure("bound")

    @property
    def conditional_bound(self) -> "Fraction | None":
        return self._figure("conditional_bound")

    @property
    def attained(self) -> "Fraction | None":
        return self._figure("attained")

    @property
    def optimum(self) -> "Fraction | None":
        return self._figure("optimum")

    @property
    def gap(self) -> "Fraction | None":
        """The distance from the bound to `attained`, or over the reals to `solution_value`."""
        return self._figure("gap")

    @property
    def solution_value(self) -> "Fraction | None":
        return self._figure("solution_value")

    @property
    def solution(self) -> "dict[str, Fraction] | None":
        """The checked solution that came with a bound, or the counterexample to a claim."""
        ones = self._facts.get("solution", self._facts.get("counterexample"))
        point = self._facts.get("point", None if ones is None else dict.fromkeys(ones, 1))
        return None if point is None else Assignment({name: _fraction(fmpq(value)) for name, value in point.items()})

    def _figure(self, key: str) -> "Fraction | None":
        return _fraction(self._facts[key]) if key in self._facts else None

    def __repr__(self) -> str:
        shown = [f"{key} {text}" for key, text in _figures(self)] or [_clipped(self.reason or self.claim or "", 70)]
        return f"<Result {self.verdict}{' (vacuous)' if self.vacuous else ''}: {', '.join(shown)}>"

    def _repr_html_(self) -> str:
        from markupsafe import Markup

        rows: list[tuple[str, object]] = [("verdict", self.verdict), ("reason", self.reason), ("claim", self.claim)]
        rows += [*_figures(self), ("proof degree", self.proof_degree), *(("note", note) for note in self.notes)]
        row = Markup('<tr><th style="text-align:left">{}</th><td style="text-align:left">{}</td></tr>')
        cells = (row.format(key, _clipped(str(text), LONGEST_SHOWN)) for key, text in rows if text is not None)
        return str(Markup("<table>{}</table>").format(Markup().join(cells)))


def _figures(result: Result) -> list[tuple[str, str]]:
    """Each figure exactly if it is short, and otherwise between two decimals."""
    return [(key, _between(result._facts[key], key)) for key in FIGURES if key in result._facts]


def _between(value: fmpq, key: str) -> str:
    if value.height_bits() <= 14:
        return f"= {value}"
    if key == "gap":
        return f"<= {at_most(value)}"
    places = max(0, 6 - magnitude(abs(value)))
    low, high = (_clipped(decimal(value, up=up, places=places), 30) for up in (False, True))
    return f"= {low}" if low == high else f"in [{low}, {high}]"


def _clipped(text: str, longest: int) -> str:
    return printable(text if len(text) <= longest else f"{text[: longest // 3]} ... {text[-longest // 2 :]}")


def judge(certificate: Certificate | bytes, limits: Limits = DEFAULT_LIMITS) -> Result:
    """Have the kernel check the very bytes that would be written."""
    with stage("checking the certificate"):
        data = certificate if isinstance(certificate, bytes) else serialise(certificate)
        with _threads(len(data) // BYTES_A_THREAD):
            verdict = check(data, limits)
        facts = verdict.report()
    del facts["verdict"]
    accepted = data if verdict.verdict == "verified" else None
    return Result(verdict.verdict, facts, accepted, (), verdict.statement, verdict.theorems)


@contextmanager
def _threads(wanted: int) -> Iterator[None]:
    """FLINT shares a large matrix product among threads, if it is given some."""
    before = ctx.threads
    ctx.threads = max(before, min(wanted, MOST_THREADS, os.cpu_count() or 1))
    try:
        yield
    finally:
        ctx.threads = before


def refused(error: SquarelyError, **facts: Any) -> Result:
    """The result that stands for an error."""
    return Result(error.verdict, {**facts, "reason": str(error)})


def amended(result: Result, *notes: str, **facts: Any) -> Result:
    """The same result with more notes and facts. A fact given as None is dropped."""
    return evolve(result, facts=result._facts | facts, notes=(*result.notes, *notes))


def figure_in(result: Result, key: str) -> fmpq | None:
    """One of `FIGURES`."""
    return result._facts.get(key)


def statement_in(result: Result) -> Statement | None:
    """The statement as the kernel read it, if it accepted a certificate."""
    return result._statement


def theorems_in(result: Result) -> tuple[Theorem, ...]:
    """What the kernel made of each claim of that statement, in their order."""
    return result._theorems
