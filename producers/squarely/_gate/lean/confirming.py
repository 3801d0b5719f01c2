"""Having `squarely-lean` check a certificate that the kernel has accepted."""

import subprocess
import tempfile
from pathlib import Path

from attrs import evolve

from ..._values.errors import NotFound, OverLimit, Rejected, SquarelyError
from ..._values.kernel import DEFAULT_LIMITS, Limits, Statement, read, serialise
from ..._values.progress import stage
from ..._values.result import Result, amended, refused, statement_in
from .spans import with_spans

REFUSALS = {1: Rejected, 2: Rejected, 3: OverLimit, 4: NotFound}


def confirm(result: Result, checker: Path, limits: Limits = DEFAULT_LIMITS) -> Result:
    """The result with `verified_by_lean`, if the checker proves the statement that the kernel read; else a refusal.

    A result that is not verified comes back as it is.
    """
    if not result:
        return result
    try:
        statement = statement_in(result)
        if result.certificate is None or statement is None:
            raise SquarelyError("there is no certificate to give to the verified checker")
        with stage("checking the certificate in Lean"):
            proved = proved_by(checker, prepared(result.certificate, limits), limits)
        if unlabelled(proved) != unlabelled(statement):
            raise SquarelyError("the verified checker proved another statement than the kernel read")
    except SquarelyError as error:
        return refused(error, file=result.report().get("file"))
    return amended(result, verified_by_lean=True)


def prepared(data: bytes, limits: Limits) -> bytes:
    """The file as it is, unless a hint in it wants a span."""
    certificate = read(data, limits)
    quicker = with_spans(certificate)
    return data if quicker is certificate else serialise(quicker)


def proved_by(checker: Path, data: bytes, limits: Limits) -> Statement:
    """The statement that the checker prints once it has accepted the file. An exit code alone is not believed."""
    try:
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "certificate.json")
            file.write_bytes(data)
            run = subprocess.run([checker, "--json", file], stdin=subprocess.DEVNULL, capture_output=True, check=False)
    except OSError as error:
        raise SquarelyError(f"the verified checker {checker} could not be run: {error}") from None
    if run.returncode:
        said = " ".join((run.stdout + run.stderr).decode(errors="replace").split())
        refusal = REFUSALS.get(run.returncode, SquarelyError)
        raise refusal(f"the kernel accepted the file, but {checker.name} exited with {run.returncode}: {said:.300}")
    try:
        return read(b'{"squarely": 2, "steps": [], "evidence": [], "statement": %b}' % run.stdout, limits).statement
    except SquarelyError as error:
        raise SquarelyError(f"{checker} did not print the statement that it proved: {error}") from None


def unlabelled(statement: Statement) -> Statement:
    """Labels have no meaning, so the checker does not print them."""
    return evolve(
        statement,
        rows=[evolve(row, name="") for row in statement.rows],
        matrices=[evolve(matrix, name="") for matrix in statement.matrices],
        claims=[evolve(claim, name="") for claim in statement.claims],
    )
