"""What a step cites, and the degree and rules that follow from that alone (SPEC.md, section 5)."""

from collections.abc import Sequence
from typing import TypeVar

from attrs import frozen

from .. import grammar as f
from ..polynomials import ONE, Polynomial, affine, degree
from ..refusals import Rejected, require

T = TypeVar("T")


@frozen
class Count:
    """What can be told of a term without expanding it. Its value is that of `lead` times the `factors`.

    `core` is its degree in the rows and in known equations, or None if it cites a step as an
    inequality. `rules` are those beyond the paper's system.
    """

    lead: f.Sos | Polynomial | f.MatrixMultiple | f.Cases
    factors: list[Polynomial]
    degree: int
    core: int | None = None
    rules: frozenset[str] = frozenset()
    strict_rows: bool = False


@frozen
class Lemma:
    """A step whose citations have been resolved. `rows` are the statement's, the roots' and its given ones."""

    step: f.Step
    rows: Sequence[f.Row]
    terms: list[Count]
    degree: int
    rules: frozenset[str]


def cite(known: Sequence[T], index: int, what: str) -> T:
    if not 0 <= index < len(known):
        raise Rejected(f"{what} {index} is not among the {len(known)} known here")
    return known[index]


def cite_step(earlier: Sequence[Lemma], index: int, given: Sequence[object] = ()) -> Lemma:
    """A step that rests on the row of a case is known only inside that case."""
    lemma = cite(earlier, index, "step")
    if lemma.step.given and lemma.step.given != given[: len(lemma.step.given)]:
        raise Rejected(f"step {index} rests on a row that is not given here")
    return lemma


def root_rows(root: f.Root) -> list[f.Row]:
    b: Polynomial = {(root.root,): ONE}
    return [
        f.Row(root.polynomial, "="),
        f.Row(affine(ONE, b, -root.low), ">="),
        f.Row(affine(-ONE, b, root.high), ">="),
    ]


def count_step(
    step: f.Step, rows: Sequence[f.Row], earlier: Sequence[Lemma], matrices: Sequence[f.MatrixRow] = ()
) -> Lemma:
    rows = [*rows, *(f.Row(*row) for row in step.given)] if step.given else rows
    terms = [count_term(term, step, rows, earlier, matrices) for term in step.terms]
    for name, multiplier in step.booleans or ():
        cost = degree(multiplier) + 2
        terms.append(Count(multiplier, [{(name, name): ONE, (name,): -ONE}], cost, cost))
    cost = max([degree(step.polynomial), *[term.degree for term in terms]])
    rules = frozenset(["symmetry"] if step.symmetry else []).union(*[term.rules for term in terms])
    return Lemma(step, rows, terms, max(2, cost + cost % 2), rules)


def count_term(
    term: f.Term, step: f.Step, rows: Sequence[f.Row], earlier: Sequence[Lemma], matrices: Sequence[f.MatrixRow]
) -> Count:
    if isinstance(term, f.Product):
        used = [cite(rows, index, "row") for index in term.rows]
        return count_product(term.sos, used, [cite_step(earlier, index, step.given) for index in term.steps])
    if isinstance(term, f.RowMultiple):
        row = cite(rows, term.row, "row")
        require(row.relation == "=", f"row {term.row} is not an equation")
        cost = degree(term.multiplier) + degree(row.polynomial)
        return Count(term.multiplier, [row.polynomial], cost, cost)
    if isinstance(term, f.PairMultiple):
        plus, minus = [cite_step(earlier, index, step.given) for index in term.pair]
        b, a = plus.step.polynomial, degree(term.multiplier)
        require(minus.step.polynomial == {m: -b[m] for m in b}, f"steps {term.pair} are not opposite")
        cost = max(plus.degree, minus.degree) + 2 * a
        return Count(term.multiplier, [b], cost, a + degree(b), plus.rules | minus.rules)
    if isinstance(term, f.MatrixMultiple):
        top = degree(m for _, _, p in cite(matrices, term.matrix, "matrix row").entries for m in p)
        return Count(term, [], 2 * degree(term.weights.basis) + top, rules=frozenset(["matrix"]))
    first, second = [cite(earlier, index, "step") for index in term.cases]
    q = first.step.given[-1][0] if first.step.given else {}
    split = [*step.given, (q, ">=")], [*step.given, (affine(-ONE, q), ">")]
    require((list(first.step.given), list(second.step.given)) == split, "the cases are not q >= 0 and -q > 0")
    cost = max(degree(term.value), first.degree, second.degree)
    return Count(term, [], cost, rules=first.rules | second.rules | {"cases"})


def count_product(sos: f.Sos, rows: Sequence[f.Row], lemmas: Sequence[Lemma]) -> Count:
    relations = {row.relation for row in rows}
    require("=" not in relations, "an equation is cited as an inequality")
    factors = [row.polynomial for row in rows] + [lemma.step.polynomial for lemma in lemmas]
    half = degree([m for _, p in sos.squares for m in p] if isinstance(sos, f.Squares) else sos.basis)
    cost = 2 * half + sum([degree(row.polynomial) for row in rows] + [lemma.degree for lemma in lemmas])
    rules = frozenset(["products"] if len(factors) > 1 else []).union(*[lemma.rules for lemma in lemmas])
    return Count(sos, factors, cost, None if lemmas else cost, rules, not lemmas and relations <= {">"})
