"""A second checker of the certificate format, written from SPEC.md alone.

It shares no code with the kernel, uses only the standard library, and is meant to be obvious, not
quick. Every PSD question is decided by elimination; of a hint only the shape is checked.

A monomial is a sorted tuple of (name, exponent) pairs. A polynomial is a dict from monomials to
nonzero fractions. Everything else keeps the shape that it has in the file.
"""

from .claims import verify
from .faults import Malformed, Rejected
from .grammar import Reader, load


def check(data: bytes) -> dict:
    """Return the verdict on a file, with a `reason` or with what was verified (section 1)."""
    try:
        return {"verdict": "verified", **verify(Reader().certificate(load(data)))}
    except Malformed as fault:
        return {"verdict": "malformed", "reason": str(fault)}
    except Rejected as fault:
        return {"verdict": "rejected", "reason": str(fault)}
