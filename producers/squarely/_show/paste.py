"""A small proof as `claim`, `multiplier` and `proof` lines of a `.sos` file, with its lemmas put in."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from attrs import evolve
from flint import fmpq

from .._formats.sos.document import read_document
from .._formats.sos.proofs import check_claim
from .._values.errors import SquarelyError
from .._values.kernel import ONE, Limits, Polynomial, affine
from .._values.kernel import grammar as f
from .._values.problem import Problem
from .accepted import Accepted
from .description import cycles
from .formula import Formula, Symbol, bracketed, grid, joined, number, plain, polynomial, sides, total
from .identities import Identities
from .problem import problem_lines, sos_name
from .summands import ShownTerm, square_summands, step_length, term_summands

MOST_TERMS = 2000
MOST_TOKENS = 12_000
MOST_CLAIMS = 8


def pasted(accepted: Accepted, limits: Limits) -> list[str]:
    """The lines for the claims that the language can state, if they are short. They are read back and checked first."""
    statement, steps = accepted.statement, (accepted.lemmas[index].step for index in accepted.needed)
    if "assumptions" in accepted.report or any(taken > MOST_TERMS for taken in accumulate(map(step_length, steps))):
        return []
    inlined = Inlined(accepted)
    claims = [lines for claim, _, pieces in accepted.claims() for lines in inlined.claims(claim, pieces)]
    if not 0 < len(claims) <= MOST_CLAIMS or not all(inlined.proofs.values()):
        return []
    lines = [*map(_root, accepted.certificate.roots), *(plain(line, sos_name) for lines in claims for line in lines)]
    rows = tuple(row if inlined.uses[row.name] == 1 else evolve(row, name="") for row in statement.rows)
    problem = Problem(tuple(statement.boolean), tuple(statement.real), rows, matrices=tuple(statement.matrices))
    try:
        document = read_document("\n".join([*problem_lines(problem), *lines]), "the proof", limits)
    except SquarelyError:
        return []
    return lines if all(check_claim(problem, claim, limits=limits) for problem, claim in document.claims()) else []


class Inlined(Identities):
    """`proofs` has each needed step's proof from the rows alone, or nothing if that is too long."""

    def __init__(self, accepted: Accepted) -> None:
        super().__init__(accepted)
        self.proofs: dict[int, Formula] = {}
        for index in accepted.needed:
            lemma = accepted.lemmas[index]
            proof = total(self.summand(x, lemma) for term in lemma.step.terms for x in _signed(term))
            self.proofs[index] = proof if len(proof) <= MOST_TOKENS else []

    def row(self, index: int, row: f.Row) -> Formula:
        return super().row(index, row) if self.uses[row.name] == 1 else bracketed(polynomial(row.polynomial))

    def matrix(self, index: int) -> Formula:
        matrix = self.statement.matrices[index]
        return super().matrix(index) if self.uses[matrix.name] == 1 else [grid(matrix)]

    def step(self, index: int) -> Formula:
        return bracketed(self.proofs[index])

    def claims(self, claim: f.AnyClaim, pieces: Sequence[f.Piece]) -> Iterator[list[Formula]]:
        proofs = [piece for piece in pieces if isinstance(piece, f.Conclusion)]
        objective, label = self.statement.objective, ["claim ", Symbol(claim.name), ": "] if claim.name else ["claim "]
        match claim:
            case _ if any(piece.rounding for piece in proofs):
                return
            case f.Inequality(p, strict):
                yield [[*label, *_relation(p, ">" if strict else ">=")], *self.evidence(proofs[0])]
            case f.Infeasible():
                yield [[*label, "infeasible"], *self.evidence(proofs[0])]
            case f.Bound(value) | f.Optimum(value) if objective is not None:
                relation = "<=" if objective.sense == "max" else ">="
                yield [
                    ["claim ", *polynomial(objective.polynomial), relation, *number(value)],
                    *self.evidence(proofs[0]),
                ]
            case f.Equations(equations):
                for p, plus, minus in zip(equations, proofs[::2], proofs[1::2], strict=True):
                    yield [["claim ", *_relation(p, "=")], *self.evidence(plus), *self.evidence(minus)]

    def evidence(self, piece: f.Conclusion) -> Iterator[Formula]:
        lemma = self.accepted.lemmas[piece.step]
        if moving := [pairs for pairs in lemma.step.symmetry if any(x != y for x, y in pairs)]:
            yield ["symmetry ", *joined(map(cycles, moving), ",")]
        if piece.multiplier is not None:
            yield ["multiplier ", *total(self.summand(x, lemma) for x in square_summands(piece.multiplier))]
        if piece.divisor is not None:
            yield ["multiplier ", *self.proofs[piece.divisor[0]]]
        yield ["proof ", *self.proofs[piece.step]]


def _root(root: f.Root) -> str:
    return (
        f"root {sos_name(root.root)}: {plain(polynomial(root.polynomial), sos_name)} = 0 in [{root.low}, {root.high}]"
    )


def _relation(p: Polynomial, relation: str) -> Formula:
    """A constant stands on the right."""
    larger, smaller = sides(p)
    if any(smaller) and not any(larger):
        return (
            joined(map(polynomial, [smaller, larger]), relation.replace(">", "<"))
            if relation != "="
            else [*polynomial(p), "=", "0"]
        )
    return joined(map(polynomial, [larger, smaller]), relation)


def _signed(term: f.Term) -> Iterator[ShownTerm]:
    """A multiple a*b of an identity is ((a + 1)/2)^2*b + ((a - 1)/2)^2*(-b), by the paper's equation (6)."""
    if not isinstance(term, f.PairMultiple):
        yield from term_summands(term)
    elif list(a := term.multiplier) == [()]:
        yield from term_summands(f.Product(f.Squares([(abs(a[()]), {(): ONE})]), steps=[term.pair[a[()] < 0]]))
    else:
        for index, sign in zip(term.pair, (ONE, -ONE), strict=True):
            yield from term_summands(f.Product(f.Squares([(fmpq(1, 4), affine(ONE, a, sign))]), steps=[index]))
