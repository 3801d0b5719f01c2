"""A certificate's steps and conclusions as Lean terms, about a point `x` and a proof `h` that it is a solution."""

import random
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import count

from flint import fmpq

from ..._values.kernel import ONE, ZERO, Lemma, Polynomial, Sos, affine, collect, degree, evaluate
from ..._values.kernel import grammar as f
from ..._values.terms import sos_polynomial
from ..accepted import Accepted
from ..formula import Cited, Formula, Symbol, signed
from ..identities import Identities
from ..summands import Known, MatrixForm, ShownTerm, square_summands, term_summands
from .points import DECIDE, Curve
from .spelling import Speller, nested


class Derivation(Identities):
    """One use of `derive`. It gathers the facts that its summands cite, as `h[0]`, `h[1]` and so on."""

    def __init__(self, steps: "LeanSteps") -> None:
        self.steps, self.facts = steps, dict[str, int]()

    def cite(self, fact: str) -> str:
        return f"h[{self.facts.setdefault(fact, len(self.facts))}]"

    def known(self, known: Known, lemma: Lemma) -> Formula:
        steps, first_given = self.steps, len(lemma.rows) - len(lemma.step.given)
        match known:
            case Cited("row", index):
                return [self.cite(f"h.row {index}" if index < first_given else f"g{index - first_given}")]
            case Cited(_, index):
                return [self.cite(steps.applied(index))]
            case f.PairMultiple(pair):
                both = (f"(weakly {steps.applied(i)})" if steps.strict[i] else steps.applied(i) for i in pair)
                return [self.cite(f"equal {' '.join(both)}")]
            case MatrixForm(index, vector):
                members = (f"⟪{steps.spell.polynomial(vector.get(i, {}))}⟫" for i in range(max(vector) + 1))
                return [self.cite(f"h.form {index} [{', '.join(members)}]")]
            case f.Cases(pair, value):
                goal = steps.spell.sign(value, ">" if steps.both_strict(pair) else ">=")
                branches = (f"(fun g{len(lemma.step.given)} => {steps.restated(i, goal)})" for i in pair)
                return [self.cite(f"either (f := ⟪{goal}⟫) {' '.join(branches)}")]
        raise AssertionError("identities are checked modulo x^2 = x, so its multiples are not cited")

    def of(self, summands: Sequence[ShownTerm], lemma: Lemma) -> str:
        proof = self.steps.spell.formula(nested([self.summand(summand, lemma) for summand in summands]))
        return derive(list(self.facts), proof)


def derive(facts: Sequence[str], proof: str) -> str:
    return f"derive h.cube ({' ∷ '.join([*facts, '.nil'])}) ⟪{proof}⟫ {DECIDE}"


class LeanSteps:
    """The certificate has no symmetry. `parts` are the files of lemmas that the terms so far have needed."""

    def __init__(self, accepted: Accepted) -> None:
        self.accepted, self.statement, self.parts = accepted, accepted.statement, {"identities"}
        self.spell = Speller({name: f"x[{index}]" for index, name in enumerate(accepted.names)})
        self.boolean, self.strict = frozenset[str](self.statement.boolean), dict[int, bool]()

    def theorem(self, index: int) -> str:
        """The steps that it cites must have been asked for before."""
        lemma, summands, strict = self.accepted.lemmas[index], list[ShownTerm](), False
        for term, counted in zip(lemma.step.terms, lemma.terms, strict=False):
            if isinstance(term, f.Product) and counted.strict_rows and (value := self._constant(term.sos)):
                term, strict = f.Product(f.Squares([(value, {(): ONE})]), term.rows), True
            strict |= isinstance(term, f.Cases) and self.both_strict(term.cases)
            summands += term_summands(term)
        self.strict[index] = strict
        given = "".join(f" (g{k} : Holds x ⟪{self.spell.sign(*row)}⟫)" for k, row in enumerate(lemma.step.given))
        goal = self.spell.sign(lemma.step.polynomial, ">" if strict else ">=")
        return (
            f"theorem step{index} (h : Solves x){given} : Holds x ⟪{goal}⟫ :=\n  {Derivation(self).of(summands, lemma)}"
        )

    def _constant(self, sos: Sos) -> fmpq:
        """Its value if that is a constant, and otherwise 0."""
        value = collect(sos_polynomial(sos).items(), self.boolean)
        return ZERO if degree(value) else value.get((), ZERO)

    def applied(self, index: int) -> str:
        return f"(step{index} h{''.join(f' g{k}' for k in range(len(self.accepted.lemmas[index].step.given)))})"

    def proved(self, index: int) -> Polynomial:
        return collect(self.accepted.lemmas[index].step.polynomial.items(), self.boolean)

    def is_contradiction(self, index: int) -> bool:
        p = self.proved(index)
        return not degree(p) and (p[()] < 0 if p else self.strict[index])

    def both_strict(self, pair: Sequence[int]) -> bool:
        return all(self.strict[index] or self.is_contradiction(index) for index in pair)

    def contradiction(self, index: int) -> str:
        proof = f"h[0] + {-self.proved(index).get((), ZERO)}"
        return f"impossible ({derive([self.applied(index)], proof)})"

    def restated(self, index: int, goal: str) -> str:
        """The goal is the step's polynomial modulo x^2 = x, or else the step is a contradiction."""
        if self.is_contradiction(index):
            return f"({self.contradiction(index)}).elim"
        return f"({derive([self.applied(index)], 'h[0]')} : Holds x ⟪{goal}⟫)"

    def conclusion(self, piece: f.Conclusion, p: Polynomial, *, strict: bool = False) -> str:
        """A term for the goal that p is nonnegative, or positive."""
        if piece.multiplier is None and piece.divisor is None:
            return self._rounded(piece.step, p) if piece.rounding else derive([self.applied(piece.step)], "h[0]")
        if piece.rounding:  # Then there is no variable.
            return derive([], self.spell.polynomial(p))
        self.parts.add("division")
        if piece.divisor is not None:
            index, point = piece.divisor[0], piece.divisor[1].point
            s, nonnegative = self.proved(index), derive([self.applied(index)], "h[0]")
        elif piece.multiplier is not None:
            s = sos_polynomial(piece.multiplier)
            point = next(point for point in _points(self.statement.real) if evaluate(s, point))
            nonnegative = Derivation(self).of(list(square_summands(piece.multiplier)), self.accepted.lemmas[piece.step])
        product, factor = derive([self.applied(piece.step)], "h[0]"), f"(s := ⟪{self.spell.polynomial(s)}⟫)"
        if strict:
            return f"strictly {factor}\n    ({nonnegative})\n    ({product})"
        at, first = Curve(self.statement, [point]), len(self.statement.rows)
        rows = [*at.rows(), *(f"h.row {first + k}" for k in range(3 * len(self.accepted.certificate.roots)))]
        solution = (
            f"⟨⟨⟩, {listed(rows)}, {listed(at.forms(lambda order: ('fun u', [f'u {i}' for i in range(order)])))}⟩"
        )
        positive = at.evident(at.spell.relation(s, ">", {}), str(evaluate(s, point)))
        return (
            f"divided {factor} {len(at.values)} [{', '.join(at.values)}] rfl h\n    {solution}"
            f"\n    ({positive}) {DECIDE}\n    fun x h => ⟨{nonnegative}, {product}⟩"
        )

    def _rounded(self, index: int, p: Polynomial) -> str:
        """The step is unit * (whole + part), where `whole` has integer coefficients and 0 <= part < 1."""
        self.parts.add("rounding")
        q = self.proved(index)
        unit = reduce(fmpq.gcd, (value for monomial, value in q.items() if monomial), ZERO) or ONE
        level = q.get((), ZERO) / unit
        part, floor = level - level.floor(), fmpq(level.floor())
        whole = affine(1 / unit, q, -part)
        terms = nested([signed(value, [[Symbol(name)] for name in monomial]) for monomial, value in whole.items()])
        above = derive([self.applied(index)], f"{1 / unit}*h[0] + {1 - part}")
        fact = f"rounded (t := ⟪{self.spell.formula(terms)}⟫) h.cube ({above}) {DECIDE}"
        return derive([fact], f"{unit}*h[0] + {collect(p.items(), self.boolean).get((), ZERO) - unit * floor}")


def listed(proofs: Sequence[str]) -> str:
    """A proof of `Every`, or of `Cube`."""
    return f"⟨{', '.join([*proofs, '⟨⟩'])}⟩" if proofs else "⟨⟩"


def _points(names: Sequence[str]) -> Iterator[Polynomial]:
    """A nonzero polynomial is soon nonzero on a growing grid."""
    chance = random.Random(0)
    for size in count():
        yield {(name,): fmpq(chance.randint(0, size)) for name in names}
