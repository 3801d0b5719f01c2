"""The errors that library code raises. Each carries the `verdict` that the command line reports."""

import os

from .kernel import Malformed, OverLimit, Rejected, at
from .kernel import Refusal as SquarelyError

__all__ = ["Malformed", "NotFound", "OverLimit", "Rejected", "SquarelyError", "at", "malformed", "refusal_for"]


class NotFound(SquarelyError):
    """A search ended without a proof. This says nothing about the claim's truth."""

    verdict = "not-found"


def malformed(source: str, line: int | None, cause: str) -> Malformed:
    """Bad input, with its place in the form `file:line: cause`."""
    return Malformed(f"{source}:{line}: {cause}" if line else f"{source}: {cause}")


def refusal_for(error: Exception) -> SquarelyError:
    """What to report for any exception. With SQUARELY_DEBUG set, a fault of the program is raised again."""
    if isinstance(error, SquarelyError):
        return error
    if isinstance(error, MemoryError):
        return OverLimit("the memory ran out")
    if os.environ.get("SQUARELY_DEBUG"):
        raise error
    return SquarelyError(f"a fault in Squarely: {error!r}. Set SQUARELY_DEBUG=1 for the traceback")
