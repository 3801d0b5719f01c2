"""The size of a flattened proof, counted before each part of it is made."""

from .._values.errors import OverLimit
from .._values.kernel import Limits


class ProductBudget:
    """Products of coefficients, over all the proofs of one certificate, against the `terms` limit."""

    def __init__(self, limits: Limits) -> None:
        self.limits, self.spent = limits, 0

    def charge(self, products: int) -> None:
        self.foresee(products)
        self.spent += products

    def foresee(self, products: int) -> None:
        """Refuse now what would be charged later."""
        if (total := self.spent + products) > self.limits.terms:
            raise OverLimit(
                f"the flattened proof is too large: it takes {total:,} products of terms or more to write, "
                f"and the terms limit is {self.limits.terms:,}. The proof with its lemmas shows the same claim"
            )
