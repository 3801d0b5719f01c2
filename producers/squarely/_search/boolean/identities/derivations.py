"""Kernel steps for what propagation finds (Lemma 5.4, Lemma 5.5, Theorem 5.6).

For a set U assumed to be 1, the steps z_U * (z_i - 1) >= 0 are the paper's propagation chain times
the square of z_U, of degree 2|U| + 4. Each is written once, and only if something cites it.
"""

from collections.abc import Iterable, Sequence
from functools import cache

from flint import fmpq

from ...._values.cube import Poly, bits, indicator, plus, scaled
from ...._values.kernel import ONE, PairMultiple, Product, RowMultiple, Squares, Step
from .propagation import CONFLICT, Propagator, Trail
from .system import LinearRow, System

Term = Product | RowMultiple | PairMultiple


class Derivations:
    """The steps of one certificate, in the user's variables."""

    def __init__(self, system: System, propagator: Propagator, steps: Iterable[Step] = ()) -> None:
        self.system, self.propagator = system, propagator
        self.steps = list(steps)
        self._variable = cache(lambda bit: system.cube.outward({bit: ONE}))
        self._forced: dict[tuple[int, int], int] = {}
        self._trails: dict[int, Trail] = {0: propagator.root_trail}
        self._pairs: dict[tuple[int, int | None], tuple[int, int]] = {}

    def add(self, p: Poly, terms: Sequence[Term]) -> int:
        self.steps.append(Step(self.system.cube.outward(p), terms))
        return len(self.steps) - 1

    def squares(
        self, squares: Iterable[tuple[fmpq, Poly]], rows: Sequence[int] = (), steps: Sequence[int] = ()
    ) -> list[Term]:
        """A term of weighted squares times a row or a step; no term if every square is zero."""
        listed = [(weight, self.system.cube.outward(p)) for weight, p in squares if weight and p]
        return [Product(Squares(listed), rows, steps)] if listed else []

    def impossible(self, ones: int) -> int:
        """The step -z_U >= 0 for a set that propagation refutes. For the empty set it is -1 >= 0."""
        return self.add({ones: -ONE}, self._refute(ones, ONE))

    def _refute(self, ones: int, weight: fmpq) -> list[Term]:
        if (row := self.propagator.pair_rows.get(ones)) and self._is_edge(row):
            return [Product(Squares([(weight * row.scale / row.top, self._variable(ones & -ones))]), (row.index,))]
        row, known = self._trail(ones)[CONFLICT]
        self._force(ones, known & row.negative)
        del self._trails[ones]
        return self._exclude(ones, 0, row, known, weight)

    def _is_edge(self, row: LinearRow) -> bool:
        """Whether the row is a multiple of 1 - x - y >= 0, which times x^2 is -xy."""
        return max(row.weights.values()) == -row.top and self.system.problem.rows[row.index].relation != "="

    def pair_of_sum(self, p: Poly) -> tuple[int, int]:
        """Steps for both signs of a whole combination of impossible monomials: two steps, not two for each."""
        steps = []
        for q in (p, scaled(p, -ONE)):
            terms = self.squares((value, {mask: ONE}) for mask, value in q.items() if value > 0)
            terms += [term for mask, value in q.items() if value < 0 for term in self._refute(mask, -value)]
            steps.append(self.add(q, terms))
        return steps[0], steps[1]

    def pair(self, lead: int, tail: int | None) -> tuple[int, int]:
        """Steps for both signs of z_lead - z_tail, or of z_lead if the tail is None, in degree 4t + 4."""
        if (lead, tail) not in self._pairs:
            if tail is None:
                steps = self.add({lead: ONE}, self.squares([(ONE, {lead: ONE})])), self.impossible(lead)
            else:
                steps = self._at_least(lead, tail), self._at_least(tail, lead)
            self._pairs[lead, tail] = steps
        return self._pairs[lead, tail]

    def _at_least(self, p: int, q: int) -> int:
        """z_P - z_Q = z_P (1 - z_Q) - z_Q (1 - z_P): a square, and a telescoping sum of forced variables."""
        terms = self.squares([(ONE, plus({p: ONE}, {p | q: -ONE}))])
        self._force(q, p)
        before = 0
        for bit in bits(p & ~q):
            terms += self._cite(q, bit, ONE, before)
            before |= bit
        return self.add({p: ONE, q: -ONE}, terms)

    def _trail(self, ones: int) -> Trail:
        if ones not in self._trails:
            self._trails[ones] = {}
            self.propagator.extend(self.propagator.root or 0, ones, self._trails[ones])
        return self._trails[ones]

    def _origin(self, ones: int, bit: int) -> int:
        """The assumption under which a variable is forced: none, if the rows alone force it."""
        return 0 if bit in self.propagator.root_trail else ones

    def _force(self, ones: int, wanted: int) -> None:
        """Write the steps for the forced variables `wanted`, each after those that it rests on."""
        stack = [(self._origin(ones, bit), bit) for bit in bits(wanted & ~ones)]
        while stack:
            assumed, bit = stack[-1]
            if (assumed, bit) in self._forced:
                stack.pop()
                continue
            row, known = self.propagator.root_trail[bit] if not assumed else self._trail(assumed)[bit]
            causes = [(self._origin(assumed, cause), cause) for cause in bits(known & row.negative & ~assumed)]
            if missing := [cause for cause in causes if cause not in self._forced]:
                stack += missing
            else:
                terms = self._exclude(assumed, bit, row, known, ONE)
                self._forced[stack.pop()] = self.add(scaled(indicator(assumed, bit), -ONE), terms)

    def _cite(self, ones: int, bit: int, weight: fmpq, extra: int = 0) -> list[Term]:
        """weight * z_extra * z_U * (z_bit - 1)."""
        origin = self._origin(ones, bit)
        return self.squares([(weight, {extra | ones & ~origin: ONE})], steps=(self._forced[origin, bit],))

    def _exclude(self, ones: int, zero: int, row: LinearRow, known: int, size: fmpq) -> list[Term]:
        """Terms for -size * w, where w indicates `ones` = 1 and `zero` = 0, under which the row cannot hold.

        This is equation (24) with equation (25), or equation (26) if there is
        no `zero`, times the square of z_ones.
        """
        reused = known & row.negative & ~ones
        gap = row.weights.get(zero, 0) - row.slack(ones | reused)
        kept_ones, kept_zero = ones, zero
        if not reused:
            # A literal that accounts for the whole gap need not be in the multiplier: x^2 (1 - x - y) = -xy.
            spare = next((b for b in bits(ones & row.negative | zero) if abs(row.weights[b]) == gap), 0)
            kept_ones, kept_zero = ones & ~spare, zero & ~spare
        multiplier, weight = indicator(kept_ones, kept_zero), size * row.scale / gap
        terms: list[Term]
        if self.system.problem.rows[row.index].relation == "=":
            terms = [RowMultiple(row.index, self.system.cube.outward(scaled(multiplier, weight)))]
        else:
            terms = self.squares([(weight, multiplier)], rows=(row.index,))
        squares = []
        for bit, coefficient in row.weights.items():
            if bit & (ones | zero):
                continue
            share = size * abs(coefficient) / gap
            if bit & reused:
                terms += self._cite(ones, bit, share)
                squares += [(share, indicator(ones | zero, bit))] if zero else []
            elif coefficient > 0:
                squares.append((share, indicator(kept_ones, kept_zero | bit)))
            else:
                squares.append((share, indicator(kept_ones | bit, kept_zero)))
        return terms + self.squares(squares)
