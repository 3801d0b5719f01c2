"""Ways to check pasted proofs, for the tests of the .sos format and of the importers."""

from collections import Counter
from contextlib import chdir
from fractions import Fraction
from itertools import combinations_with_replacement

from squarely._formats.certificates import check_any
from support import SHARED

CERTIFICATES = SHARED / "data" / "certificates"
VERDICTS = {"verified", "rejected", "malformed", "over-limit", "not-found"}


def check_text(folder, text, name="proof.sos", **options):
    """The one result for a file with this text."""
    path = folder / name
    path.write_text(text, encoding="utf-8")
    with chdir(folder):
        (result,) = check_any(path, **options)
    return result


def monomials(variables, degree):
    return [m for d in range(degree + 1) for m in combinations_with_replacement(variables, d)]


def spelt(monomial):
    return "*".join(monomial) or "1"


def gram_claim(basis, matrix):
    """The declaration and the claim v'Qv >= 0, expanded here with Python's own numbers."""
    sums = Counter()
    for a, row in zip(basis, matrix, strict=True):
        for b, entry in zip(basis, row, strict=True):
            sums[tuple(sorted(a + b))] += entry if isinstance(entry, Fraction) else int(entry)
    polynomial = " ".join(f"{'-' if c < 0 else '+'} {abs(c)}*{spelt(m)}" for m, c in sums.items())
    return f"real {' '.join(sorted({x for m in basis for x in m}))}\nclaim {polynomial} >= 0\n"


def gram_proof(basis, matrix):
    """The proof line for a matrix that is given as text."""
    return f"proof gram([{', '.join(map(spelt, basis))}], {matrix})\n"
