"""Searches with real variables: proofs, counterexamples, bounds, and polynomials that are not sums of squares."""

from .prove import search_proof, search_refutation

__all__ = ["search_proof", "search_refutation"]
