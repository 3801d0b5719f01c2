"""What splits a Gram matrix into blocks: changes of sign that keep the problem, and variables that never meet."""

from collections.abc import Iterable

from ..algebra.system import Exponents, Form


class Parities:
    """Two monomials need share a block only if their product's parities are a sum of those of the problem's terms.

    Otherwise some change of signs keeps the problem and negates the product, and averaging over it removes the entry.
    """

    def __init__(self, forms: Iterable[Form]) -> None:
        self.basis: list[int] = []
        for p in forms:
            for exponents in p.monoms():
                if rest := self.of(exponents):
                    self.basis.append(rest)

    def of(self, exponents: Exponents) -> int:
        mask = sum(1 << i for i, power in enumerate(exponents) if power % 2)
        for member in self.basis:
            mask = min(mask, mask ^ member)
        return mask


def cliques_of(count: int, groups: Iterable[frozenset[int]]) -> list[tuple[int, ...]]:
    """The maximal cliques of a chordal graph in which each group is a clique (Waki, Kim, Kojima and Muramatsu)."""
    neighbours = {i: {i} for i in range(count)}
    for group in groups:
        for i in group:
            neighbours[i] |= group
    cliques: list[set[int]] = []
    while neighbours:
        vertex = min(neighbours, key=lambda i: len(neighbours[i]))
        clique = neighbours.pop(vertex)
        for i in clique - {vertex}:
            neighbours[i] = (neighbours[i] | clique) - {vertex}
        if not any(clique <= other for other in cliques):
            cliques.append(clique)
    return [tuple(sorted(clique)) for clique in cliques]
