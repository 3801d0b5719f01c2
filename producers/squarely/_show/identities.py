"""The right side of a step's identity as a formula, spelled as in a `.sos` proof."""

from collections import Counter
from functools import reduce

from .._values.kernel import Lemma
from .._values.kernel import grammar as f
from .accepted import Accepted
from .formula import Cited, Exponent, Formula, Symbol, Words, bracketed, joined, length, polynomial, powers, signed
from .summands import UNIT, Known, MatrixForm, ShownTerm

LONGEST_WRITTEN_ROW = 6


class Identities:
    """A row stands by its name if that is unambiguous, and is otherwise written out if it is short."""

    def __init__(self, accepted: Accepted) -> None:
        self.accepted, self.statement = accepted, accepted.statement
        labels = [row.name for row in self.statement.rows] + [matrix.name for matrix in self.statement.matrices]
        self.uses = Counter([*labels, *accepted.names, "", ""])

    def summand(self, summand: ShownTerm, lemma: Lemma) -> Formula:
        factors = [self.known(known, lemma) for known in summand.factors]
        return signed(summand.weight, [*_base(summand), *factors])

    def known(self, known: Known, lemma: Lemma) -> Formula:
        match known:
            case Cited("row", index):
                return self.row(index, lemma.rows[index])
            case Cited(_, index) | f.PairMultiple((index, _)):
                return self.step(index)
            case MatrixForm(index, vector):
                members = joined(
                    (polynomial(vector.get(i, {})) for i in range(self.statement.matrices[index].order)), ","
                )
                return [Words("gram"), "(", "[", *members, "]", ",", *self.matrix(index), ")"]
            case f.Cases(pair):
                split = polynomial(self.accepted.lemmas[pair[0]].step.given[-1][0])
                return [Words("cases"), "(", *joined([split, *map(self.step, pair)], ","), ")"]
            case _:
                return bracketed(polynomial(known))

    def row(self, index: int, row: f.Row) -> Formula:
        if self.uses[row.name] == 1:
            return [Symbol(row.name, variable=False)]
        if index < len(self.statement.rows) and length(row.polynomial) > LONGEST_WRITTEN_ROW:
            return [Cited("row", index)]
        return bracketed(polynomial(row.polynomial))

    def matrix(self, index: int) -> Formula:
        name = self.statement.matrices[index].name
        return [Symbol(name, variable=False) if self.uses[name] == 1 else Cited("matrix", index)]

    def step(self, index: int) -> Formula:
        return [Cited("step", index)]


def _base(summand: ShownTerm) -> list[Formula]:
    """What all the terms share stands outside the bracket: x^2*(y - z)^2."""
    shared = reduce(Counter.__and__, map(Counter, summand.base))
    rest = {tuple(sorted((Counter(m) - shared).elements())): value for m, value in summand.base.items()}
    outside = powers(tuple(sorted([*shared.elements()] * (2 if summand.squared else 1))))
    square: Formula = [Exponent(2)] if summand.squared else []
    return outside if rest == UNIT else [*outside, [*bracketed(polynomial(rest)), *square]]
