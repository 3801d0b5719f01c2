"""From arguments to the kernel's steps. Each algebraic weight, use of a matrix row and case becomes a lemma."""

from collections.abc import Callable, Sequence

from attrs import evolve

from ..._values.budget import TermBudget
from ..._values.errors import at
from ..._values.kernel import (
    ONE,
    ZERO,
    Cases,
    Limits,
    MatrixMultiple,
    Polynomial,
    Root,
    Row,
    RowMultiple,
    Squares,
    Variable,
    affine,
    degree,
)
from ..._values.problem import Problem
from ..._values.terms import as_gram, enforce_work, largest, residual
from .fields import handelman, margin
from .groups import Permutation, orbit_sums
from .ideals import divided
from .pieces import UNIT, Argument, PendingStep, Piece, gram_of, polynomial_of, proof_of
from .signs import Signs


def within(proof: PendingStep, problem: Problem, roots: Sequence[Root]) -> Problem:
    """The problem with the rows that a step may cite: its own, three for each root, and the given ones."""
    rows = list(problem.rows)
    for root in roots:
        t: Polynomial = {(root.root,): ONE}
        rows += [Row(root.polynomial, "="), Row(affine(ONE, t, -root.low), ">="), Row(affine(-ONE, t, root.high), ">=")]
    return evolve(problem, rows=(*rows, *proof.given))


def leftover(
    proof: PendingStep, problem: Problem, roots: Sequence[Root], lemmas: Sequence[PendingStep], limits: Limits
) -> Polynomial:
    """The target minus the terms, averaged over the group."""
    left = residual(proof.target or {}, proof.terms, within(proof, problem, roots), [x.target or {} for x in lemmas])
    return orbit_sums(left, proof.symmetry, TermBudget(limits), spread=True) if proof.symmetry else left


def _refuted(left: Polynomial, rows: Sequence[Row]) -> Polynomial:
    """What a refutation must equal, if `left` is minus its sum: its own constant term, if that is not positive."""
    value, rest = -left.get((), ZERO), largest({m: x for m, x in left.items() if m})
    if not left or (any(row.relation == ">" for row in rows) and (abs(value) <= 10 * rest or value >= 0)):
        return {}
    return {(): value if value < 0 else -ONE}


class Writer:
    """It is shown all the arguments of a claim first, since their algebraic numbers must share one root."""

    def __init__(self, signs: Signs, arguments: Sequence[Argument], *, round: bool) -> None:
        self.problem, self.budget, self.field, self.round = signs.problem, signs.budget, signs.field, round
        self.lemmas: list[PendingStep] = []
        self.weights: dict[object, int] = {}
        self.roots = self.settle([leaf for x in arguments for leaf in x.leaves()]) if self.field.constants else []

    def settle(self, leaves: Sequence[Argument]) -> list[Root]:
        """Write every algebraic number as a polynomial in one, if one is left."""
        field, seen = self.field, list[Polynomial]()

        def change(how: Callable[[Polynomial], Polynomial]) -> None:
            def noted(p: Polynomial) -> Polynomial:
                seen.append(how(p))
                return seen[-1]

            seen.clear()
            for leaf in leaves:
                leaf.goal = leaf.goal and noted(leaf.goal)
                leaf.pieces = [_changed(piece, noted) for piece in leaf.pieces]

        for leaf in leaves:
            leaf.pieces = list(map(self.gathered, leaf.pieces))
        change(field.simplified)
        field.adjoin(seen)
        change(field.reduced)
        if not any(x in field.constants for p in seen for monomial in p for x in monomial):
            return []
        ends = field.enclosure(field.value(x.scale) for leaf in leaves for x in leaf.pieces if any(x.scale))
        return [Root(Variable(field.name), field.written(field.zero.modulus), *ends)]

    def gathered(self, piece: Piece) -> Piece:
        """(sqrt(2)*p)^2 as sqrt(2)^2 * p^2, which needs no root."""
        parts = [(self.field.split(monomial), value) for monomial, value in self.field.simplified(piece.root).items()]
        if len(common := {constants for (constants, _), _ in parts}) != 1:
            return piece
        if not all(self.field.constants[x].power for x in min(common)):
            return piece
        scale = self.budget.product([(piece.scale, 1), ({common.pop(): ONE}, 2)])
        return evolve(piece, root={variables: value for (_, variables), value in parts}, scale=scale)

    def lemma(self, proof: PendingStep) -> int:
        self.lemmas.append(proof)
        return len(self.lemmas) - 1

    def proof(self, argument: Argument, symmetry: Sequence[Permutation] = ()) -> PendingStep:
        frame = PendingStep((), argument.place, target=argument.goal, given=argument.given)
        if argument.cases:
            first, second = (self.lemma(self.proof(case, symmetry)) for case in argument.cases)
            value: Polynomial = {(): -ONE} if argument.goal is None else argument.goal
            return evolve(frame, terms=[Cases((first, second), value)], target=value)
        problem = within(frame, self.problem, self.roots)
        pieces = [x for piece in argument.pieces for x in self.rational(piece, problem, argument.place)]
        proof = evolve(proof_of(pieces, problem, self.budget, argument.place), given=argument.given, symmetry=symmetry)
        with at(proof.place):
            enforce_work(proof.terms, problem, self.budget.limits)
        aimed = self.completed(proof, argument.goal, problem)
        if argument.either and argument.goal is not None:
            return min(aimed, self.completed(proof, None, problem), key=lambda x: largest(self.left(x)))
        return aimed

    def left(self, proof: PendingStep) -> Polynomial:
        return leftover(proof, self.problem, self.roots, self.lemmas, self.budget.limits)

    def completed(self, proof: PendingStep, goal: Polynomial | None, problem: Problem) -> PendingStep:
        """With its target, and with multiples of the equations that it does not cite, if the identity needs them."""
        cited = {term.row for term in proof.terms if isinstance(term, RowMultiple)}
        equations = {i: row.polynomial for i, row in enumerate(problem.rows) if row.relation == "=" and i not in cited}
        proof = evolve(proof, target=goal)
        if goal is not None and not equations:
            return proof
        left, own = self.left(proof), {i: h for i, h in equations.items() if i == len(self.problem.rows) and self.roots}
        for allowed in filter(None, [own, equations if equations != own else {}]):
            if goal is None and not any(left) and left.get((), ZERO) >= 0:
                break
            rest, multipliers = divided(
                left, allowed, frozenset(problem.boolean), self.budget.limits, constant=goal is None
            )
            before, after = (largest({m: x for m, x in p.items() if m or goal is not None}) for p in (left, rest))
            if not after or allowed is own or (self.round and 100 * after < before):
                left, multiples = rest, [RowMultiple(*pair) for pair in multipliers.items() if pair[1]]
                proof = evolve(proof, terms=[*proof.terms, *multiples])
        return proof if goal is not None else evolve(proof, target=_refuted(left, problem.rows))

    def rational(self, piece: Piece, problem: Problem, place: str) -> list[Piece]:
        """The same, with the kernel's numbers of the rows, and with lemmas for its matrix row and its scale."""
        own = len(self.problem.rows)
        if self.roots:
            piece = evolve(piece, rows=tuple(i + 3 * (i >= own) for i in piece.rows))
        if (piece.matrix is None and piece.scale == UNIT) or any(problem.rows[i].relation == "=" for i in piece.rows):
            return [piece]
        if piece.matrix is not None and piece.root:
            lemma = self.matrix_lemma(Piece(ONE, piece.root, piece.form, matrix=piece.matrix), piece.matrix, place)
            piece = evolve(piece, root=UNIT, form=None, matrix=None, steps=(lemma,))
        scale, piece = piece.scale, evolve(piece, scale=UNIT)
        if not any(scale):
            return [evolve(piece, weight=piece.weight * scale.get((), ZERO))]
        # Strictness is read off rational constants, so a constant term keeps a part of its weight as one.
        least = (
            ZERO if degree(piece.root) else margin(self.field.value(scale), self.roots[0].low, self.roots[0].high) / 2
        )
        cited = (*piece.steps, self.weight_lemma(affine(ONE, scale, -least), place))
        return [evolve(piece, weight=piece.weight * least), evolve(piece, steps=cited)]

    def matrix_lemma(self, piece: Piece, matrix: int, place: str) -> int:
        form = piece.form
        gram = gram_of(form, ONE, piece.root, self.budget) if form else as_gram(Squares([(ONE, piece.root)]))
        positions, basis = [int(m[0][1:]) for m in gram.basis], [m[1:] for m in gram.basis]
        term = MatrixMultiple(matrix, positions, evolve(gram, basis=basis))
        return self.lemma(
            PendingStep([term], form.place if form else place, target=polynomial_of(piece, self.problem, self.budget))
        )

    def weight_lemma(self, number: Polynomial, place: str) -> int:
        """That a polynomial in the root is nonnegative on the root's interval."""
        if (key := frozenset(number.items())) not in self.weights:
            root, above, pieces = self.roots[0], len(self.problem.rows) + 1, []
            problem = within(PendingStep((), place), self.problem, self.roots)
            for (power, below), weight in handelman(self.field.value(number), root.low, root.high).items():
                square = self.budget.product([(problem.rows[above].polynomial, power // 2)])
                pieces.append(Piece(weight, square, rows=(above,) * (power % 2) + (above + 1,) * below))
            self.weights[key] = self.lemma(evolve(proof_of(pieces, problem, self.budget, place), target=number))
        return self.weights[key]


def _changed(piece: Piece, how: Callable[[Polynomial], Polynomial]) -> Piece:
    form = piece.form and evolve(piece.form, basis=list(map(how, piece.form.basis)))
    return evolve(piece, root=how(piece.root), free=how(piece.free), scale=how(piece.scale), form=form)
