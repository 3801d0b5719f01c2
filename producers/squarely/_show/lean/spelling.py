"""Names, polynomials and rows in Lean's syntax."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from importlib.resources import files
from itertools import count, pairwise

from flint import fmpq

from ..._values.kernel import Polynomial
from ..._values.kernel import grammar as f
from ..._values.printable import printable
from ..formula import MINUS, Formula, plain, powers, sides, signed, total

BRACKETED = 64
RELATIONS = {">=": "≤", ">": "<"}
REFERRED_TO = ("_", "_root_", "Proof", "False", "Lean", "Std", "LE", "LT")
"""The names that the theorems themselves refer to, which none of the user's may hide."""


def source(name: str) -> str:
    """One of this package's own files."""
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


@cache
def _keywords() -> frozenset[str]:
    return frozenset(source("keywords.txt").split())


class Identifiers:
    """Hands out identifiers, each once. Between guillemets Lean takes anything but a guillemet for one name."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self.taken = {*REFERRED_TO, *taken}

    def fresh(self, wanted: str) -> str:
        text = printable(wanted).replace("«", "<<").replace("»", ">>")
        name = next(name for primes in count() if (name := text + _suffix(primes)) not in self.taken)
        self.taken.add(name)
        bare = re.fullmatch(r"[A-Za-zα-κμ-ω][A-Za-z0-9_'α-κμ-ω]*", name) and name not in _keywords()
        return name if bare else f"«{name}»"


def _suffix(primes: int) -> str:
    return "'" * primes if primes < 3 else f"'{primes}"


def nested(terms: Sequence[Formula]) -> Formula:
    """A long sum is bracketed in parts, as Lean recurses on the depth of a term."""
    while len(terms) > BRACKETED:
        terms = [["+", "(", *total(terms[i : i + BRACKETED]), ")"] for i in range(0, len(terms), BRACKETED)]
    return total(terms)


class Speller:
    """Formulas with these texts in the places of the variables. A relation between numbers gets the type `field`.

    The theorems and their proofs spell each row alike, so that Lean sees one to be the other by unfolding.
    """

    def __init__(self, names: Mapping[str, str], field: str = "") -> None:
        self.names, self.field = names, field

    def formula(self, formula: Formula) -> str:
        """Lean would read -1/2 as a quotient of -1, and the proofs know only fractions of natural numbers."""
        tokens = [
            f"({token})" if before == MINUS and isinstance(token, fmpq) and token.q != 1 else token
            for before, token in pairwise(["", *formula])
        ]
        return plain(tokens, self.names.__getitem__)

    def polynomial(self, p: Polynomial) -> str:
        return self.formula(nested([signed(value, powers(monomial)) for monomial, value in p.items()]))

    def number(self, value: fmpq) -> str:
        return self.polynomial({(): value})

    def relation(self, larger: Polynomial, relation: str, smaller: Polynomial) -> str:
        left, right = map(self.polynomial, (larger, smaller) if relation == "=" else (smaller, larger))
        if self.field and not any([*larger, *smaller]):
            left = f"({left} : {self.field})"
        return f"{left} {RELATIONS.get(relation, relation)} {right}"

    def sign(self, p: Polynomial, relation: str) -> str:
        larger, smaller = sides({monomial: p[monomial] for monomial in sorted(p, key=self._place)})
        return self.relation(larger, relation, smaller)

    def _place(self, monomial: Sequence[str]) -> tuple[int, list[tuple[int, str]]]:
        return -len(monomial), [(len(name), name) for name in monomial]

    def form(self, matrix: f.MatrixRow, vector: Sequence[str]) -> str:
        """v'Mv."""
        terms = (
            signed(fmpq(1 if i == j else 2), [[vector[i]], [vector[j]], ["(", self.polynomial(p), ")"]])
            for i, j, p in matrix.entries
            if p
        )
        return self.formula(nested(list(terms)))
