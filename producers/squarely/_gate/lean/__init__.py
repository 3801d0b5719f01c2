"""The second opinion of `check --verified`: the checker in `kernel/lean`, which is proved correct in Lean."""

from .building import checker
from .confirming import confirm

__all__ = ["checker", "confirm"]
