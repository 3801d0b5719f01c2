"""Proofs rewritten as the paper's single identity (5): no lemma, and every multiplier explicit.

`certificate` chooses the proofs, `substitution` puts their lemmas in, with the arithmetic of
`squares`, and `booleans` supplies the multipliers of x^2 = x.
"""

import os

from .._formats.certificates import check_any
from .._formats.sos.joining import joined
from .._values.errors import SquarelyError
from .._values.kernel import DEFAULT_LIMITS, Limits, read
from .._values.progress import stage
from .._values.result import Result, amended, judge
from .certificate import flattened

__all__ = ["flatten"]


def flatten(source: Result | str | os.PathLike[str], *, round: bool = False, limits: Limits = DEFAULT_LIMITS) -> Result:
    """The same statement, with each proof as one identity. `source` is a result, or any file that can be checked."""
    checked = source if isinstance(source, Result) else _checked(source, round, limits)
    if checked.certificate is None:
        return checked
    with stage("flattening"):
        certificate, notes = flattened(read(checked.certificate, limits), limits)
    result = judge(certificate, limits)
    if result.verdict not in ("verified", "over-limit"):
        raise SquarelyError(f"a fault in Squarely: the kernel refused the flattened proof: {result.reason}")
    return amended(result, *notes) if result else amended(result, reason=f"the flattened proof: {result.reason}")


def _checked(path: str | os.PathLike[str], round: bool, limits: Limits) -> Result:
    """The file's claims as one certificate, or the first verdict against one of them."""
    results = check_any(path, round=round, limits=limits)
    failure = next((result for result in results if not result), None)
    return joined(results, os.fspath(path), limits) if failure is None else failure
