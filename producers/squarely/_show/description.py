"""A statement and its proof, told once. Plain text, LaTeX and HTML each set these lines in their own way."""

from collections.abc import Iterator, Sequence

from attrs import frozen

from .._values.kernel import Polynomial, Theorem, degree
from .._values.kernel import grammar as f
from .accepted import Accepted
from .formula import Cited, Exponent, Formula, Symbol, grid, joined, length, number, polynomial, powers, total
from .identities import Identities
from .summands import outline, sos_length, sos_outline, square_summands, step_length, summands
from .words import bound_is_claimed, bracket_ends, counted, figure

Line = Sequence[str | Formula]
"""Squarely's own words, and formulas. The user's text is only ever a `Symbol` or the name of an `Item`."""

LARGEST_GRID = 6
MOST_VALUES = 100
X: Formula = [Symbol("x")]


@frozen
class Item:
    """A row, a root, a step or a claim, with the lines that stand under it."""

    title: str
    name: str
    head: Line
    body: Sequence[Line] = ()


class Description:
    """A formula may take `room` terms. A step that takes more than `step_room` is told in outline."""

    def __init__(self, accepted: Accepted, room: int, step_room: int) -> None:
        self.accepted, self.statement, self.identities = accepted, accepted.statement, Identities(accepted)
        self.room, self.step_room = room, step_room

    def formula(self, p: Polynomial, *rest: str) -> Formula:
        return [*polynomial(p, self.room), *rest]

    def row(self, index: int) -> Item:
        row = self.statement.rows[index]
        return Item(
            f"row {index}", row.name, [self.formula(row.polynomial, row.relation, "0"), " (assumed)" * row.assumed]
        )

    def matrix(self, index: int) -> Item:
        matrix = self.statement.matrices[index]
        small = matrix.order <= LARGEST_GRID and sum(length(p) for _, _, p in matrix.entries) <= min(self.room, 60)
        shown: str | Formula = (
            [grid(matrix)] if small else f"a matrix of order {matrix.order:,} that the certificate states"
        )
        return Item(f"matrix {index}", matrix.name, [shown, " is positive semidefinite"])

    def claim(self, claim: f.AnyClaim, *, exact: bool) -> Line:
        """Unless it is to be `exact`, long fractions are rounded so that it stays true."""
        objective = self.statement.objective
        upper = objective is not None and objective.sense == "max"
        extreme, side = ("maximum", "most") if upper else ("minimum", "least")
        top = claim.degree if isinstance(claim, f.Inequality | f.Infeasible) else None
        within = "" if top is None else f", with a proof of degree at most {top}"
        match claim:
            case f.Inequality(p, strict):
                return [self.formula(p, ">" if strict else ">=", "0"), f" on every solution{within}"]
            case f.Infeasible():
                return [f"there is no solution{within}"]
            case f.Equations(equations):
                shown = [self.formula(p, "=", "0") for p in equations[: self.room] or [{}]]
                more = f" and {counted(len(equations) - len(shown), 'more equation')}" * (len(equations) > len(shown))
                return [joined(shown, ","), f"{more} on every solution"]
            case f.Solution(p, value) if objective is not None and p == objective.polynomial:
                return ["the objective is ", number(value), " at some solution"]
            case f.Solution(p, value):
                return (
                    [self.formula(p, "=") + number(value), " at some solution"]
                    if degree(p)
                    else ["there is a solution"]
                )
            case f.Unprovable(p, top):
                return [self.formula(p, ">=", "0"), f" has no proof of degree {top}"]
            case f.Bound(value):
                return [
                    f"the objective is at {side} ",
                    number(value) if exact else [figure(value, up=upper)],
                    " on every solution",
                ]
            case f.Optimum(value):
                return [f"the {extreme} of the objective is ", number(value)]
            case f.Unbounded():
                return [f"the objective is unbounded {'above' if upper else 'below'}"]
            case f.Bracket(body, top, attained, proved):
                rounded: list[Formula] = [[end] for end in bracket_ends(claim)]
                ends = list(map(number, sorted([attained, proved]))) if exact else rounded
                line: Line = [
                    f"the {extreme} of the objective over ",
                    [Cited(body, top)],
                    " lies in ",
                    ["[", *joined(ends, ","), "]"],
                ]
                bound: Line = [f", and the objective is at {side} ", ends[upper], " on every solution"]
                return line if bound_is_claimed(claim, self.statement) else [*line, *bound]

    def headline(self, claim: f.AnyClaim, theorem: Theorem) -> Line:
        return [*self.claim(claim, exact=False), f" (by {', '.join(sorted(theorem.rules))})" if theorem.rules else ""]

    def conventions(self) -> Iterator[Line]:
        accepted = self.accepted
        steps = [accepted.lemmas[index].step for index in accepted.needed]
        kinds = {type(term) for step in steps for term in step.terms}
        if accepted.rows_used or len(steps) > 1:
            yield ["The name or number of a row or a step stands for its polynomial."]
        if f.PairMultiple in kinds:
            yield ["Where two steps prove both signs of a polynomial, it is zero, and takes any multiplier."]
        if f.MatrixMultiple in kinds:
            yield ["gram(v, M) is v'Mv, which is nonnegative for a matrix row M."]
        if f.Cases in kinds:
            yield ["cases(q, A, B) is what A proves where q is nonnegative, and B where it is negative."]
            yield ["A case is impossible if it proves that a negative number is nonnegative, or that 0 is positive."]
        if self.statement.boolean and any(step.booleans is None for step in steps):
            yield ["Identities hold modulo ", [*X, Exponent(2), "=", *X], " for each Boolean variable ", X, "."]
        for root in accepted.certificate.roots if steps else ():
            ends = joined([number(root.low), number(root.high)], ",")
            yield [[Symbol(root.root)], " is a zero of ", self.formula(root.polynomial), " in ", ["[", *ends, "]"], "."]

    def step(self, index: int) -> Item:
        lemma = self.accepted.lemmas[index]
        step, small = lemma.step, step_length(lemma.step) <= self.step_room
        head: Line = [["0", "<=", *polynomial(step.polynomial, None if small else self.room)]]
        body: list[Line] = (
            _sum([self.identities.summand(x, lemma) for x in summands(step)])
            if small
            else [[["="], f" {outline(step)}"]]
        )
        if step.symmetry:
            listed = joined((cycles(pairs) for pairs in step.symmetry), ",")
            generators: Line = (
                [listed] if len(listed) <= 4 * self.room else [counted(len(step.symmetry), "permutation")]
            )
            body.append(["averaged over the group that is generated by ", *generators])
        if step.given:
            body.append(["where ", joined((self.formula(p, relation, "0") for p, relation in step.given), ",")])
        return Item(f"step {index} (degree {lemma.degree})", "", head, body)

    def evidence(self, claim: f.AnyClaim, pieces: Sequence[f.Piece]) -> Iterator[Line]:
        if isinstance(claim, f.Equations) and len(pieces) != 2:
            yield [f"a step for each sign of {counted(len(claim.equations), 'equation')}"]
        elif isinstance(claim, f.Unbounded):
            yield ["the sum of each point below times its power of t is a solution for every nonnegative t,"]
            yield ["and the objective passes all bounds along it"]
            yield from ([f"power {k}: ", *self.point(x)] for k, x in enumerate(pieces) if isinstance(x, f.Point))
        else:
            for piece in pieces:
                if isinstance(piece, f.Conclusion):
                    yield from self.conclusion(claim, piece)
                elif isinstance(piece, f.Point):
                    yield ["the solution with ", *self.point(piece)]
                elif isinstance(claim, f.Bracket | f.Unprovable):
                    yield from self.pseudoexpectation(claim, piece)

    def conclusion(self, claim: f.AnyClaim, piece: f.Conclusion) -> Iterator[Line]:
        step, lemma = f"step {piece.step}", self.accepted.lemmas[piece.step]
        if piece.multiplier is not None:
            yield [f"{step} is the claim's polynomial times a nonzero sum of squares, which is positive on a dense set"]
            if sos_length(piece.multiplier) <= self.step_room:
                yield from _sum([self.identities.summand(x, lemma) for x in square_summands(piece.multiplier)])
            else:
                yield [["="], f" {sos_outline(piece.multiplier)}"]
        elif piece.divisor is not None:
            yield [f"{step} is the claim's polynomial times step {piece.divisor[0]}, which is positive on a dense part"]
            yield ["of the convex set of solutions, as it is positive at the one with ", *self.point(piece.divisor[1])]
        elif piece.rounding:
            yield [f"{step}, with its constant rounded down to a multiple of its other coefficients' common divisor"]
        else:
            yield [f"{step}, which is a contradiction" if isinstance(claim, f.Infeasible) else step]
        if isinstance(claim, f.Inequality) and claim.strict:
            yield [f"{step} is strict, as one of its summands is positive"]

    def point(self, piece: f.Point) -> Line:
        point, most = piece.point, max(MOST_VALUES, self.room)
        if length(point) > most:
            return [f"the {counted(len(point), 'nonzero value')} that the certificate lists"]
        others = len(self.statement.boolean) + len(self.statement.real) > len(point)
        values = joined(([Symbol(name), "=", *number(value)] for (name,), value in point.items()), ",")
        return [values, ", every other variable 0" * others] if point else ["every variable 0"]

    def pseudoexpectation(self, claim: f.Bracket | f.Unprovable, y: f.Pseudoexpectation | f.Vectors) -> Iterator[Line]:
        where: Formula = [Cited(claim.bracket if isinstance(claim, f.Bracket) else "S", claim.degree)]
        role = "attains the other end" if isinstance(claim, f.Bracket) else "is negative on the polynomial"
        if isinstance(y, f.Vectors):
            form = f"the inner products of {counted(len(y.vectors.rows), 'vector')} as its moments"
        else:
            form = counted(len(y.moments), "nonzero moment")
            form += "" if y.solutions is None else f", a signed sum of {counted(len(y.solutions), 'solution')}"
        yield ["a pseudoexpectation in ", where, f" that {role}, with {form}"]
        if isinstance(y, f.Pseudoexpectation) and 10 * length(y.moments) <= self.room:
            moments = (
                ["[", *(joined(powers(m), "*") or ["1"]), "]", "=", *number(x / y.denominator)]
                for m, x in y.moments.items()
            )
            yield ["these moments are ", joined(moments, ",")]


def cycles(pairs: Sequence[tuple[str, str]]) -> Formula:
    """A permutation as (x y z)(u v)."""
    image, formula = {x: y for x, y in pairs if x != y}, Formula()
    while image:
        cycle = [next(iter(image))]
        while (name := image.pop(cycle[-1])) != cycle[0]:
            cycle.append(name)
        formula += ["(", *joined(([Symbol(name)] for name in cycle), " "), ")"]
    return formula or ["(", ")"]


def _sum(terms: list[Formula]) -> list[Line]:
    """The right side of an identity, a summand a line."""
    return [[["=", *total(terms[:1])]], *([term] for term in terms[1:])]
