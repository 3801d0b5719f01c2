"""The size of a flattened proof, counted before each part of it is made."""

from squarely_kernel import Limits

from .._errors import OverLimit


class Budget:
    """Products of coefficients, over all the proofs of one certificate, against the `terms` limit."""

    def __init__(self, limits: Limits) -> None:
        self.limits, self.spent = limits, 0

    def charge(self, products: int) -> None:
        self.spent += products
        if self.spent > self.limits.terms:
            raise OverLimit(
                f"the flattened proof is too large: it takes at least {self.spent:,} products of terms to write, "
                f"and the terms limit is {self.limits.terms:,}. The proof with its lemmas shows the same claim"
            )
