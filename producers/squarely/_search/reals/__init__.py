"""Searches with real variables: proofs, counterexamples, bounds, and polynomials that are not sums of squares."""

from .bound import search_bound
from .prove import search_proof, search_refutation
from .unprovable import search_not_sos, search_unprovable

__all__ = ["search_bound", "search_not_sos", "search_proof", "search_refutation", "search_unprovable"]
