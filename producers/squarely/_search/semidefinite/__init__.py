"""Block SDPs: real variables, with everything linear apart from the matrix rows.

`model` makes the pencil, `pursuit` solves it into its `findings`, and `answer` has the kernel check what was found.
"""

from .answer import search_bound, search_proof, search_refutation

__all__ = ["search_bound", "search_proof", "search_refutation"]
