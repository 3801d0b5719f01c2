"""The trusted checker of Squarely. SPEC.md is its specification.

In reading order: `_refusals` (the ways to say no), `_polynomials`, `_format` (what a file holds),
`_reader`, `_psd`, `_steps` (the proof rule), `_moments`, `_claims` and `_verdict`. `_work` counts
against the limits: it can refuse a file, but has no part in accepting one.
"""

from ._verdict import Verdict, check, check_file
from .refusals import Limits

__all__ = ["Limits", "Verdict", "check", "check_file"]
