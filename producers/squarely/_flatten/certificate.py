"""Which proofs of a certificate are flattened, which keep their lemmas, and the certificate that results."""

from collections.abc import Iterator, Sequence

from attrs import evolve

from .._exact.averaging import averaged
from .._values.citations import cited_steps, concluding, needed_steps, renumbered
from .._values.errors import NotFound, at
from .._values.kernel import ONE, Limits, Polynomial, affine, collect, counted_steps
from .._values.kernel import grammar as f
from .budget import ProductBudget
from .substitution import Substitution

BEYOND_THE_PAPER = {
    "cases": "a split into cases",
    "matrix": "a matrix row",
    "multiplier": "a sum-of-squares multiplier",
    "products": "a product of inequalities",
    "root": "an algebraic number",
    "rounding": "the rounding rule",
    "strictness": "a strict inequality",
}
MOST_AVERAGED = 200_000
KEPT_LEMMAS = "the bracket over K_{0} keeps its lemmas: it rests on a last step of degree {0} modulo the identities"
KEPT_ROUNDING = "the optimum keeps its rounding, on top of the flattened proof of the bound"
NO_PROOF = "the certificate holds no proof by sums of squares, so there was nothing to flatten"


def flattened(certificate: f.Certificate, limits: Limits) -> tuple[f.Certificate, list[str]]:
    """For a certificate that the kernel accepts: the same statement with flat proofs, and notes on what was kept."""
    _require_paper_rules(certificate, limits)
    with at("the proof is valid, but cannot be flattened"):
        plan = Plan(averaged(certificate, min(limits.terms, MOST_AVERAGED)), limits)
    evidence = tuple(tuple(plan.evidence(claim, pieces)) for claim, pieces in plan.claims)
    steps = (*plan.kept_steps(), *(plan.substitutions[last].step(target) for last, target in plan.identities))
    return evolve(certificate, steps=steps, evidence=evidence), list(dict.fromkeys(plan.notes)) if steps else [NO_PROOF]


def _require_paper_rules(certificate: f.Certificate, limits: Limits) -> None:
    statement, lemmas = certificate.statement, counted_steps(certificate, limits)
    for index, (claim, pieces) in enumerate(zip(statement.claims, certificate.evidence, strict=True)):
        for proof in (piece for piece in pieces if isinstance(piece, f.Conclusion)):
            lemma = lemmas[proof.step]
            proved = collect(lemma.step.polynomial.items(), frozenset(statement.boolean))
            used = dict.fromkeys(lemma.rules, True) | {
                "multiplier": proof.multiplier is not None or proof.divisor is not None,
                "root": bool(certificate.roots),
                "rounding": proof.rounding and not isinstance(claim, f.Optimum),
                "strictness": not proved if isinstance(claim, f.Infeasible) else getattr(claim, "strict", False),
            }
            if rules := [words for rule, words in BEYOND_THE_PAPER.items() if used.get(rule)]:
                which = f"claim {claim.name or index}: " if claim.name or len(statement.claims) > 1 else ""
                raise NotFound(
                    f"{which}the proof is valid, but cannot be flattened: it uses {' and '.join(rules)}, "
                    "which the paper's single identity cannot express"
                )


class Plan:
    """The new steps: the lemmas that brackets keep, then the identities. All are sized before any is expanded."""

    def __init__(self, certificate: f.Certificate, limits: Limits) -> None:
        self.certificate, self.budget = certificate, ProductBudget(limits)
        self.claims = list(zip(certificate.statement.claims, certificate.evidence, strict=True))
        last = (step for claim, pieces in self.claims for step in concluding(pieces) if self._keeps_lemmas(claim, step))
        self.kept = {old: new for new, old in enumerate(needed_steps(certificate.steps, last))}
        self.substitutions: dict[int, Substitution] = {}
        self.identities: list[tuple[int, Polynomial]] = []
        self._made: dict[int, list[int]] = {}
        self.notes: list[str] = []

    def _keeps_lemmas(self, claim: f.AnyClaim, step: int) -> bool:
        over_k = isinstance(claim, f.Bracket) and claim.bracket == "K"
        return over_k and bool(list(cited_steps(self.certificate.steps[step])))

    def kept_steps(self) -> Iterator[f.Step]:
        for step in (self.certificate.steps[index] for index in self.kept):
            yield evolve(step, terms=tuple(renumbered(term, self.kept.__getitem__) for term in step.terms))

    def evidence(self, claim: f.AnyClaim, pieces: Sequence[f.Piece]) -> Iterator[f.Piece]:
        for place, piece in enumerate(pieces):
            if not isinstance(piece, f.Conclusion):
                yield piece
            elif isinstance(claim, f.Bracket) and self._keeps_lemmas(claim, piece.step):
                self.notes.append(KEPT_LEMMAS.format(claim.degree))
                yield evolve(piece, step=self.kept[piece.step])
            else:
                target = self._target(claim, place, piece)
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
