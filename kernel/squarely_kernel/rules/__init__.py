"""All that a referee must believe: `_psd`, `_steps`, `_moments` and `_claims` are sections 4 to 7 of SPEC.md."""

from ._claims import Theorem
from ._moments import HOLDS, blocks, monomials
from ._psd import bits
from ._steps import Count, Lemma, count_step, expand

__all__ = ["HOLDS", "Count", "Lemma", "Theorem", "bits", "blocks", "count_step", "expand", "monomials"]
