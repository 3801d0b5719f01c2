"""The trusted checker of Squarely. SPEC.md is its specification.

`rules` is what a referee must believe, about the values of `polynomials` and `grammar`. `_reader` makes those from
bytes, and `_verdict` reports. `_work` counts against the limits: it can refuse a file, but not accept one.
"""

from ._reader import read, unique_keys
from ._verdict import Verdict, check, check_file
from ._work import counted_steps, work
from .refusals import Limits

__all__ = ["Limits", "Verdict", "check", "check_file", "counted_steps", "read", "unique_keys", "work"]
