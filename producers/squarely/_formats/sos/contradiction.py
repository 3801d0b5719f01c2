"""Proofs by contradiction, and by that means the division of s*p = q by a multiplier s.

Where p < 0, the sum q + s*(-p) is zero. That is absurd as soon as one term of s is positive. So each factor of
each term is split into its zero and positive cases, and where all terms vanish, p is reduced by their equations.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress

from attrs import evolve
from flint import fmpq

from ..._exact.ldl import weighted_squares
from ..._values.errors import Rejected
from ..._values.kernel import ONE, Polynomial, Row, affine, collect, degree
from .ideals import divided
from .pieces import UNIT, Argument, Doubtful, Piece, gram_of, multiply
from .signs import Signs
from .tokens import Span

Case = Callable[[Signs], Argument]

MOST_CASES = 100
HALF = fmpq(1, 2)


def split(q: Polynomial, goal: Polynomial | None, cases: tuple[Case, Case], signs: Signs) -> Argument:
    """The first case is given q >= 0 as its last row, and the second -q > 0."""
    first, second = cases[0](signs.assuming(Row(q, ">="))), cases[1](signs.assuming(Row(affine(-ONE, q), ">")))
    return Argument(goal, [], second.place, signs.given, (first, second))


def by_contradiction(claim: Row, refute: Case, signs: Signs, place: str) -> Argument:
    """`refute` is given the negated claim as its last row."""
    p = claim.polynomial

    def granted(inner: Signs) -> Argument:
        return Argument(p, [Piece(rows=(len(inner.rows) - 1,))], place, inner.given)

    if claim.relation == ">":
        return split(affine(-ONE, p), p, (refute, granted), signs)
    return split(p, p, (granted, refute), signs)


class Cancellation:
    """`span` is the multiplier's. An atom is a row's number, or the items of a polynomial that is squared."""

    def __init__(self, s: Sequence[Piece], q: Argument, span: Span, signs: Signs) -> None:
        self.q, self.span, self.signs, self.negated, self.count = q, span, signs, len(signs.rows), 0
        self.s = [square for piece in s for square in self.squares(piece)]
        usable = (k for k, x in enumerate(self.s) if x.matrix is None and x.weight and x.root and x.free == UNIT)
        self.atoms = {k: self.atoms_of(self.s[k]) for k in usable if self.is_inequality(self.s[k])}

    def squares(self, piece: Piece) -> list[Piece]:
        if piece.form is None or piece.matrix is not None:
            return [piece]
        gram = gram_of(piece.form, piece.weight, piece.root, self.signs.budget)
        self.signs.budget.spend(len(gram.basis) ** 3)
        return [evolve(piece, weight=weight, root=root, form=None) for weight, root in weighted_squares(gram)]

    def is_inequality(self, piece: Piece) -> bool:
        constants = self.signs.field.constants
        rational = not any(x in constants for monomial in piece.root for x in monomial)
        return rational and all(self.signs.rows[i].relation != "=" for i in piece.rows)

    def atoms_of(self, piece: Piece) -> list[Hashable]:
        rows: list[Hashable] = [i for i in piece.rows if self.signs.rows[i].relation != ">"]
        return rows + [frozenset(piece.root.items())] * bool(degree(piece.root))

    @property
    def positive(self) -> bool:
        """Whether the multiplier is so as it stands."""
        return not all(self.atoms.values())

    def argument(self, claim: Row) -> Argument:
        start: Case = self.absurd if claim.relation == ">" else lambda inner: self.refute(inner, {}, {})
        return by_contradiction(claim, start, self.signs, self.q.place)

    def absurd(self, signs: Signs, s: Sequence[Piece] | None = None) -> Argument:
        product = multiply([self.s if s is None else s, [Piece(rows=(self.negated,))]], signs.budget)
        return Argument({}, self.q.pieces + product, self.q.place, signs.given)

    def refute(
        self, signs: Signs, strict: Mapping[Hashable, int], zero: Mapping[Hashable, tuple[int, int]]
    ) -> Argument:
        """`strict` has a strict row for each atom that is not zero, and `zero` two opposite rows for each that is."""
        self.count += 1
        left = {k: [x for x in atoms if x not in strict] for k, atoms in self.atoms.items() if not zero.keys() & atoms}
        if not left or self.count > MOST_CASES:
            return self.on_zeros(signs, list(zero.values()))
        k, new = min(left, key=lambda k: len(left[k])), len(signs.rows)
        if not left[k]:
            piece = evolve(self.s[k], rows=tuple(strict.get(i, i) for i in self.s[k].rows))
            if degree(piece.root):
                piece = evolve(piece, root=UNIT, rows=piece.rows + (strict[frozenset(piece.root.items())],) * 2)
            return self.absurd(signs, [*self.s[:k], piece, *self.s[k + 1 :]])
        atom = left[k][0]

        def nonzero(inner: Signs) -> Argument:
            return self.refute(inner, {**strict, atom: len(inner.rows) - 1}, zero)

        def vanishing(inner: Signs) -> Argument:
            return self.refute(inner, strict, {**zero, atom: (atom if isinstance(atom, int) else new + 1, new)})

        if isinstance(atom, int):
            return split(affine(-ONE, signs.rows[atom].polynomial), None, (vanishing, nonzero), signs)
        u = self.s[k].root
        return split(affine(-ONE, u), None, (lambda inner: split(u, None, (vanishing, nonzero), inner), nonzero), signs)

    def on_zeros(self, signs: Signs, opposite: Sequence[tuple[int, int]]) -> Argument:
        """The negated claim, or else another row, is evidently false modulo the equations that hold here."""
        partner, limits, boolean = dict(opposite), signs.budget.limits, frozenset(signs.problem.boolean)
        equations = {i: row.polynomial for i, row in enumerate(signs.rows) if row.relation == "=" or i in partner}
        others = [i for i in range(self.negated) if i not in equations][:MOST_CASES]
        for index in [self.negated, *others] if self.count <= MOST_CASES else ():
            row = signs.rows[index]
            rest, multipliers = divided(collect(row.polynomial.items(), boolean), equations, boolean, limits)
            with suppress(Doubtful):
                squared = {tuple(sorted([*m, *boolean.intersection(m)])): -value for m, value in rest.items()}
                pieces = [Piece(rows=(index,)), *signs.monomials(squared, self.span)]
                if not any(signs.is_strict(piece) and not degree(piece.root) for piece in pieces):
                    continue
                for i, a in multipliers.items():
                    if i in partner:  # -a*u = ((1 - a)/2)^2 * u + ((1 + a)/2)^2 * (-u)
                        pieces += [Piece(root=affine(-HALF, a, HALF), rows=(i,))]
                        pieces += [Piece(root=affine(HALF, a, HALF), rows=(partner[i],))]
                    else:
                        pieces.append(Piece(rows=(i,), free=affine(-ONE, a)))
                return Argument(None, pieces, self.span.place, signs.given)
        raise self.span.fault(
            "the multiplier may be zero at a solution where the claim fails. Give it a term that is a positive number "
            "times strict rows; or, on linear rows in real variables, make it positive at some solution",
            Rejected,
        )
