"""The errors that library code raises. Each carries the `verdict` that the command line reports."""

from squarely_kernel._refusals import Malformed, OverLimit, Rejected
from squarely_kernel._refusals import Refusal as SquarelyError

__all__ = ["Malformed", "NotFound", "OverLimit", "Rejected", "SquarelyError", "malformed"]


class NotFound(SquarelyError):
    """A search ended without a proof. This says nothing about the claim's truth."""

    verdict = "not-found"


def malformed(source: str, line: int | None, cause: str) -> Malformed:
    """Bad input, with its place in the form `file:line: cause`."""
    return Malformed(f"{source}:{line}: {cause}" if line else f"{source}: {cause}")
