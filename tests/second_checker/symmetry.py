"""The permutations of a step (section 5)."""

from .faults import require
from .polynomials import merge
from .system import MatrixRow


def moved(monomial, permutation):
    return merge((permutation.get(x, x), e) for x, e in monomial)


def check_permutation(pairs, system, rows, p):
    permutation = dict(pairs)

    def image(q):
        return {moved(m, permutation): c for m, c in q.items()}

    require(len(permutation) == len(pairs), "a name is first in two pairs")
    require(sorted(permutation) == sorted(permutation.values()), "not a permutation")
    for x, y in pairs:
        require(any(x in kind and y in kind for kind in (system.boolean, system.real)), "not variables of one kind")
    require(image(p) == p, "the step's polynomial is moved")
    require(all((image(g), relation) in rows for g, relation in rows), "a row is sent to no row")
    for order, places in system.matrices:
        sent = MatrixRow(order, {place: image(q) for place, q in places.items()})
        require(sent in system.matrices, "a matrix row is sent to no matrix row")
    return permutation


def orbit(monomial, permutations):
    found = [monomial]
    for m in found:
        found += {moved(m, permutation) for permutation in permutations}.difference(found)
    return found


def orbit_sums_vanish(p, permutations):
    """With no permutation, this says that p is zero."""
    return all(sum(p.get(n, 0) for n in orbit(m, permutations)) == 0 for m in p)
