"""One certificate's claims as Lean theorems, in the user's names, and the lemmas that prove them."""

from collections.abc import Callable, Iterator, Sequence

from flint import fmpq

from ..._values.citations import concluding, needed_steps
from ..._values.kernel import ONE, Polynomial, affine, collect
from ..._values.kernel import grammar as f
from ..accepted import Accepted
from .points import Curve, beyond
from .spelling import Identifiers, Speller
from .steps import LeanSteps, listed


class Hypotheses:
    """The variables, rows and roots in the user's names. Each hypothesis is a name and a proposition."""

    def __init__(self, accepted: Accepted, field: str) -> None:
        statement, self.scope, self.field = accepted.statement, Identifiers([field]), field
        names = {name: self.scope.fresh(name) for name in accepted.names}
        self.spell, self.variables = Speller(names, field), [names[x] for x in (*statement.boolean, *statement.real)]
        fresh, spell = self.scope.fresh, self.spell
        self.rows = [
            (
                fresh(row.name or f"{'assumed' if row.assumed else 'row'}{index}"),
                spell.sign(row.polynomial, row.relation),
            )
            for index, row in enumerate(statement.rows)
        ]
        labels = [fresh(matrix.name or f"matrix{index}") for index, matrix in enumerate(statement.matrices)]
        self.vector = [fresh(f"v{i}") for i in range(max((matrix.order for matrix in statement.matrices), default=0))]
        self.matrices = [(label, self._psd(matrix)) for label, matrix in zip(labels, statement.matrices, strict=True)]
        self.bits = [(fresh(f"h{name}"), f"{names[name]} = 0 ∨ {names[name]} = 1") for name in statement.boolean]
        self.roots = [
            (fresh(f"exists_{root.root}"), f"∃ {names[root.root]} : {field}, {' ∧ '.join(_root(root, spell))}")
            for root in accepted.certificate.roots
        ]

    def _psd(self, matrix: f.MatrixRow) -> str:
        form, vector = self.spell.form(matrix, self.vector), " ".join(self.vector[: matrix.order])
        return (f"∀ {vector} : {self.field}, " if vector else "") + f"(0 : {self.field}) ≤ {form}"

    def binders(self) -> list[str]:
        variables = [f"({' '.join(self.variables)} : {self.field})"] if self.variables else []
        return variables + [
            f"({name} : {text})" for name, text in [*self.bits, *self.rows, *self.matrices, *self.roots]
        ]

    def some_solution(self, *more: str) -> str:
        parts = [*(f"({text})" for _, text in self.bits), *(text for _, text in self.rows)]
        parts += [*(f"({text})" for _, text in self.matrices), *more]
        return (f"∃ {' '.join(self.variables)} : {self.field},\n      " if self.variables else "") + " ∧\n      ".join(
            parts
        )

    def unbounded(self, objective: f.Objective) -> str:
        level, value = self.scope.fresh("c"), self.spell.polynomial(objective.polynomial)
        goal = self.some_solution(f"{level} < {value}" if objective.sense == "max" else f"{value} < {level}")
        return f"∀ {level} : {self.field}, {goal}"


def _root(root: f.Root, spell: Speller) -> list[str]:
    b: Polynomial = {(root.root,): ONE}
    bounds = spell.relation(b, ">=", {(): root.low}), spell.relation({(): root.high}, ">=", b)
    return [spell.relation(root.polynomial, "=", {}), *bounds]


class Theorems:
    """`lemmas` go into the namespace `space`, and `theorems` at the end of the file, under names from `scope`."""

    def __init__(self, accepted: Accepted, space: str, field: str, scope: Identifiers) -> None:
        self.accepted, self.statement, self.space, self.scope = accepted, accepted.statement, space, scope
        self.steps, self.given = LeanSteps(accepted), Hypotheses(accepted, field)
        self.lemmas, self.theorems, self.names = list(self._solves()), list[str](), list[str]()
        self._made: set[int] = set()

    def _solves(self) -> Iterator[str]:
        statement, spell = self.statement, self.steps.spell
        rows = [spell.sign(row.polynomial, row.relation) for row in statement.rows]
        rows += [row for root in self.accepted.certificate.roots for row in _root(root, spell)]
        forms = [spell.form(matrix, [f"h[{i}]" for i in range(matrix.order)]) for matrix in statement.matrices]
        for name, kind, members in [("rows", "Fact", rows), ("forms", "Term", forms)]:
            yield f"noncomputable def {name} : List {kind} := [" + ",\n  ".join(f"⟪{x}⟫" for x in members) + "]"
        yield f"abbrev Solves (x : Nat → R) := Solution {len(statement.boolean)} rows forms x"

    def add(self, name: str, claim: f.AnyClaim, pieces: Sequence[f.Piece]) -> None:
        """All that the claim says of solutions. What it says of pseudoexpectations and of degrees is left out."""
        for index in needed_steps(self.accepted.certificate.steps, concluding(pieces)):
            if index not in self._made:
                self._made.add(index)
                self.lemmas.append(self.steps.theorem(index))
        proofs = [piece for piece in pieces if isinstance(piece, f.Conclusion)]
        points = [piece.point for piece in pieces if isinstance(piece, f.Point)]
        objective = self.statement.objective or f.Objective("max", {})
        match claim:
            case f.Inequality(p, strict):
                goals = [spell.sign(p, ">" if strict else ">=") for spell in (self.given.spell, self.steps.spell)]
                self._always(
                    name, goals[0], f"Holds x ⟪{goals[1]}⟫", self.steps.conclusion(proofs[0], p, strict=strict)
                )
            case f.Infeasible():
                self._always(name, "False", "False", self.steps.contradiction(proofs[0].step))
            case f.Equations(equations):
                self._equations(name, equations, proofs)
            case f.Solution(p, value):
                self._attained(name, p, value, points)
            case f.Bound(value) | f.Bracket(proved=value):
                self._bound(name, objective, value, proofs[0])
            case f.Optimum(value):
                self._bound(f"{name}_bound", objective, value, proofs[0])
                self._attained(f"{name}_attained", objective.polynomial, value, points)
            case f.Unbounded():
                self._somewhere(
                    name, lambda given: given.unbounded(objective), *beyond(self.statement, points, objective)
                )

    def _bound(self, name: str, objective: f.Objective, value: fmpq, proof: f.Conclusion) -> None:
        level: Polynomial = {(): value}
        larger, smaller = (level, objective.polynomial)[:: 1 if objective.sense == "max" else -1]
        goal, fact = (spell.relation(larger, ">=", smaller) for spell in (self.given.spell, self.steps.spell))
        slack = collect([*larger.items(), *affine(-ONE, smaller).items()])
        self._always(name, goal, f"Holds x ⟪{fact}⟫", self.steps.conclusion(proof, slack))

    def _equations(self, name: str, equations: Sequence[Polynomial], proofs: Sequence[f.Conclusion]) -> None:
        conclude, terms = self.steps.conclusion, []
        for p, plus, minus in zip(equations, proofs[::2], proofs[1::2], strict=True):
            terms.append(f"equal ({conclude(plus, p)}) ({conclude(minus, affine(-ONE, p))})")
        goal = " ∧\n    ".join(self.given.spell.sign(p, "=") for p in equations or [{}])
        facts = " ∧ ".join(f"Holds x ⟪{self.steps.spell.sign(p, '=')}⟫" for p in equations or [{}])
        self._always(name, goal, facts, _together(terms or ["(rfl : (0 : R) = 0)"]))

    def _attained(self, name: str, p: Polynomial, value: fmpq, points: Sequence[Polynomial]) -> None:
        curve = Curve(self.statement, points)
        last = curve.evident(curve.spell.relation(p, "=", {(): value}), "0")
        self._somewhere(name, lambda given: given.some_solution(given.spell.relation(p, "=", {(): value})), curve, last)

    def _always(self, name: str, goal: str, fact: str, proof: str) -> None:
        """A theorem about every solution."""
        given, lemma = self.given, f"claim{len(self.theorems)}"
        self.lemmas.append(f"theorem {lemma} (h : Solves x) : {fact} :=\n  {proof}")
        local = Identifiers(given.scope.taken)
        u, roots = local.fresh("u"), [given.spell.names[root.root] for root in self.accepted.certificate.roots]
        rows = [label for label, _ in given.rows] + [
            f"{label}{part}" for label, _ in given.roots for part in (".1", ".2.1", ".2.2")
        ]
        forms = [
            f"fun {u} => {label}{''.join(f' ({u} {i})' for i in range(matrix.order))}"
            for (label, _), matrix in zip(given.matrices, self.statement.matrices, strict=True)
        ]
        opened = "".join(
            f"{label}.elim fun {root} {label} =>\n  " for (label, _), root in zip(given.roots, roots, strict=True)
        )
        point = f"Proof.point (R := {given.field}) [{', '.join([*given.variables, *roots])}]"
        solution = f"⟨{listed([label for label, _ in given.bits])}, {listed(rows)}, {listed(forms)}⟩"
        self._state(name, given.binders(), goal, f"{opened}Proof.{self.space}.{lemma} (x := {point})\n    {solution}")

    def _somewhere(self, name: str, goal: Callable[[Hypotheses], str], curve: Curve, last: str) -> None:
        """A theorem that there is a solution. Its proof is a lemma, out of the reach of the user's names."""

        def binder(order: int) -> tuple[str, list[str]]:
            members = [f"u{i}" for i in range(order)]
            return f"fun {' '.join(members)}" if members else "", members

        proof = _together([*curve.values, *curve.bits(), *curve.rows(), *curve.forms(binder), last])
        level = "fun c => " if curve.level == "c" else ""
        lemma = f"claim{len(self.theorems)}"
        self.lemmas.append(f"theorem {lemma} : {goal(Hypotheses(self.accepted, 'R'))} :=\n  {level}{proof}")
        self._state(name, [], goal(self.given), f"Proof.{self.space}.{lemma}")

    def _state(self, name: str, binders: Sequence[str], goal: str, proof: str) -> None:
        self.names.append(self.scope.fresh(name))
        head = "".join(f"\n    {binder}" for binder in binders)
        self.theorems.append(f"theorem {self.names[-1]}{head} :\n    {goal} :=\n  {proof}")


def _together(terms: Sequence[str]) -> str:
    return terms[0] if len(terms) == 1 else "⟨" + ",\n    ".join(terms) + "⟩"
