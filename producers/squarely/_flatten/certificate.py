"""Which proofs of a certificate are flattened, which keep their lemmas, and the certificate that results."""

from collections.abc import Iterator, Sequence

from attrs import evolve

from .._values.errors import NotFound
from .._values.kernel import ONE, Lemma, Limits, Polynomial, affine, collect, count_step
from .._values.kernel import grammar as f
from .budget import Budget
from .substitution import Substitution

BEYOND_THE_PAPER = {
    "multiplier": "a sum-of-squares multiplier",
    "products": "a product of inequalities",
    "rounding": "the rounding rule",
    "strictness": "a strict inequality",
}
KEPT_LEMMAS = "the bracket over K_{0} keeps its lemmas: it rests on a last step of degree {0} modulo the identities"
KEPT_ROUNDING = "the optimum keeps its rounding, on top of the flattened proof of the bound"
NO_PROOF = "the certificate holds no proof by sums of squares, so there was nothing to flatten"


def flattened(certificate: f.Certificate, limits: Limits) -> tuple[f.Certificate, list[str]]:
    """For a certificate that the kernel accepts: the same statement with flat proofs, and notes on what was kept."""
    plan = Plan(certificate, limits)
    evidence = tuple(
        tuple(plan.evidence(index, claim, pieces))
        for index, (claim, pieces) in enumerate(zip(certificate.statement.claims, certificate.evidence, strict=True))
    )
    steps = (*plan.kept_steps(), *(plan.substitutions[last].step(target) for last, target in plan.identities))
    return evolve(certificate, steps=steps, evidence=evidence), list(dict.fromkeys(plan.notes)) if steps else [NO_PROOF]


class Plan:
    """The new steps: the lemmas that brackets keep, then the identities. All are sized before any is expanded."""

    def __init__(self, certificate: f.Certificate, limits: Limits) -> None:
        self.certificate, self.budget = certificate, Budget(limits)
        self.lemmas: list[Lemma] = []
        for step in certificate.steps:
            self.lemmas.append(count_step(step, certificate.statement.rows, self.lemmas))
        self.kept = {old: new for new, old in enumerate(sorted(self._needed_by_brackets()))}
        self.substitutions: dict[int, Substitution] = {}
        self.identities: list[tuple[int, Polynomial]] = []
        self._made: dict[int, list[int]] = {}
        self.notes: list[str] = []

    def _keeps_lemmas(self, claim: f.AnyClaim, proof: f.Conclusion) -> bool:
        return isinstance(claim, f.Bracket) and claim.bracket == "K" and any(_cited(self.certificate.steps[proof.step]))

    def _needed_by_brackets(self) -> set[int]:
        needed = {
            piece.step
            for claim, pieces in zip(self.certificate.statement.claims, self.certificate.evidence, strict=True)
            for piece in pieces
            if isinstance(piece, f.Conclusion) and self._keeps_lemmas(claim, piece)
        }
        for index in range(max(needed, default=-1), -1, -1):
            if index in needed:
                needed.update(*_cited(self.certificate.steps[index]))
        return needed

    def kept_steps(self) -> Iterator[f.Step]:
        for step in (self.certificate.steps[index] for index in self.kept):
            terms = list(step.terms)
            for place, term in enumerate(terms):
                if isinstance(term, f.PairMultiple):
                    terms[place] = evolve(term, pair=(self.kept[term.pair[0]], self.kept[term.pair[1]]))
                elif isinstance(term, f.Product):
                    terms[place] = evolve(term, steps=tuple(self.kept[index] for index in term.steps))
            yield evolve(step, terms=tuple(terms))

    def evidence(self, index: int, claim: f.AnyClaim, pieces: Sequence[f.Piece]) -> Iterator[f.Piece]:
        for place, piece in enumerate(pieces):
            if not isinstance(piece, f.Conclusion):
                yield piece
            elif isinstance(claim, f.Bracket) and self._keeps_lemmas(claim, piece):
                self.notes.append(KEPT_LEMMAS.format(claim.degree))
                yield evolve(piece, step=self.kept[piece.step])
            else:
                target = self._target(claim, place, piece)
                self._require_paper_rules(index, claim, piece, target)
                self.notes += [KEPT_ROUNDING] if piece.rounding else []
                yield evolve(piece, step=len(self.kept) + self._identity(piece, target))

    def _target(self, claim: f.AnyClaim, place: int, proof: f.Conclusion) -> Polynomial:
        """The left side of the identity: the claim's own polynomial, as it is written."""
        statement = self.certificate.statement
        match claim:
            case f.Inequality(p):
                return p
            case f.Equations(equations):
                return affine(-ONE if place % 2 else ONE, equations[place // 2])
            case f.Bound(value) | f.Bracket(proved=value) | f.Optimum(value) if statement.objective:
                sign = ONE if statement.objective.sense == "max" else -ONE
                if not proof.rounding:
                    return affine(-sign, statement.objective.polynomial, sign * value)
        return collect(self.certificate.steps[proof.step].polynomial.items(), frozenset(statement.boolean))

    def _require_paper_rules(self, index: int, claim: f.AnyClaim, proof: f.Conclusion, target: Polynomial) -> None:
        from_zero = isinstance(claim, f.Infeasible) and not target
        used = {
            "multiplier": proof.multiplier is not None,
            "products": "products" in self.lemmas[proof.step].rules,
            "rounding": proof.rounding and not isinstance(claim, f.Optimum),
            "strictness": from_zero or (isinstance(claim, f.Inequality) and claim.strict),
        }
        if rules := [words for rule, words in BEYOND_THE_PAPER.items() if used[rule]]:
            which = f"claim {claim.name or index}: " if claim.name or len(self.certificate.evidence) > 1 else ""
            raise NotFound(
                f"{which}the proof is valid, but cannot be flattened: it uses {' and '.join(rules)}, "
                "which the paper's single identity cannot express"
            )

    def _identity(self, proof: f.Conclusion, target: Polynomial) -> int:
        """Claims that rest on one step share its identity."""
        made = self._made.setdefault(proof.step, [])
        for number in made:
            if proof.rounding or self.identities[number][1] == target:
                return number
        if not made:
            self.substitutions[proof.step] = Substitution(self.certificate, proof.step, self.budget)
        made.append(len(self.identities))
        self.identities.append((proof.step, target))
        return made[-1]


def _cited(step: f.Step) -> Iterator[Sequence[int]]:
    """The steps that each term cites."""
    for term in step.terms:
        if not isinstance(term, f.RowMultiple):
            yield term.pair if isinstance(term, f.PairMultiple) else term.steps
