"""The proof rule (SPEC.md, section 5): first its citations and degrees, then its arithmetic."""

from collections.abc import Sequence
from typing import TypeVar

from attrs import frozen
from flint import fmpq, fmpz

from ..grammar import Factor, Gram, PairMultiple, Product, Row, RowMultiple, Squares, Step
from ..polynomials import ONE, ZERO, Monomial, Polynomial, affine, collect, degree, spell_monomial, times
from ..refusals import Limits, Rejected, at, require
from ._psd import check_psd, shaped

T = TypeVar("T")
Sos = Squares | Gram | Factor


@frozen
class Count:
    """What can be told of a term without expanding it.

    `core` is its degree in the rows and in known equations, or None if it cites a step as an
    inequality. `rules` are those beyond the paper's system.
    """

    lead: Sos | Polynomial
    factors: list[Polynomial]
    degree: int
    core: int | None
    rules: frozenset[str] = frozenset()
    strict_rows: bool = False


@frozen
class Lemma:
    """A step whose citations have been resolved."""

    step: Step
    terms: list[Count]
    degree: int
    rules: frozenset[str]


def cite(known: Sequence[T], index: int, what: str) -> T:
    if not 0 <= index < len(known):
        raise Rejected(f"{what} {index} is not among the {len(known)} known here")
    return known[index]


def count_step(step: Step, rows: Sequence[Row], earlier: Sequence[Lemma]) -> Lemma:
    terms = [count_term(term, rows, earlier) for term in step.terms]
    for name, multiplier in step.booleans or ():
        cost = degree(multiplier) + 2
        terms.append(Count(multiplier, [{(name, name): ONE, (name,): -ONE}], cost, cost))
    cost = max([degree(step.polynomial), *(term.degree for term in terms)])
    rules = frozenset().union(*(term.rules for term in terms))
    return Lemma(step, terms, max(2, cost + cost % 2), rules)


def count_term(term: Product | RowMultiple | PairMultiple, rows: Sequence[Row], earlier: Sequence[Lemma]) -> Count:
    if isinstance(term, RowMultiple):
        row = cite(rows, term.row, "row")
        require(row.relation == "=", f"row {term.row} is not an equation")
        cost = degree(term.multiplier) + degree(row.polynomial)
        return Count(term.multiplier, [row.polynomial], cost, cost)
    if isinstance(term, PairMultiple):
        plus, minus = (cite(earlier, index, "step") for index in term.pair)
        b, a = plus.step.polynomial, degree(term.multiplier)
        require(minus.step.polynomial == affine(-ONE, b), f"steps {term.pair} are not opposite")
        cost = max(plus.degree, minus.degree) + 2 * a
        return Count(term.multiplier, [b], cost, a + degree(b), plus.rules | minus.rules)
    used = [cite(rows, index, "row") for index in term.rows]
    lemmas = [cite(earlier, index, "step") for index in term.steps]
    require(all(row.relation != "=" for row in used), "an equation is cited as an inequality")
    factors = [row.polynomial for row in used] + [lemma.step.polynomial for lemma in lemmas]
    cost = 2 * half_degree(term.sos) + sum(degree(row.polynomial) for row in used)
    cost += sum(lemma.degree for lemma in lemmas)
    rules = frozenset(["products"] if len(factors) > 1 else []).union(*(x.rules for x in lemmas))
    strict = not lemmas and all(row.relation == ">" for row in used)
    return Count(term.sos, factors, cost, None if lemmas else cost, rules, strict)


def half_degree(sos: Sos) -> int:
    return degree((m for _, p in sos.squares for m in p) if isinstance(sos, Squares) else sos.basis)


def expand(sos: Sos, boolean: frozenset[str], limits: Limits) -> Polynomial:
    """The polynomial of a sum of squares, once it is seen to be one."""
    if isinstance(sos, Squares):
        require(all(weight >= 0 for weight, _ in sos.squares), "a square has a negative weight")
        squares = ((weight, times(p, p)) for weight, p in sos.squares)
        return collect(((m, weight * p[m]) for weight, p in squares for m in p), boolean)
    if isinstance(sos, Factor):
        factor = shaped(sos.factor, len(sos.basis), None)
        rows, denominator = (factor * factor.transpose()).tolist(), sos.factor.denominator**2
    else:
        gram = shaped(sos.gram, len(sos.basis), len(sos.basis))
        require(gram == gram.transpose(), "the Gram matrix is not symmetric")
        rows, denominator = list(sos.gram.rows), sos.gram.denominator
    sums: dict[Monomial, fmpz] = {}
    for i, (a, row) in enumerate(zip(sos.basis, rows, strict=True)):
        for b, entry in zip(sos.basis, [*(x + x for x in row[:i]), row[i]], strict=False):
            key = tuple(sorted(a + b))
            sums[key] = sums[key] + entry if key in sums else entry
    if isinstance(sos, Gram):
        check_psd(sos.gram, sos.hint, limits)
    return collect(((m, fmpq(entry, denominator)) for m, entry in sums.items()), boolean)


def check_step(lemma: Lemma, boolean: frozenset[str], limits: Limits) -> bool:
    """Check the step's identity, and tell whether one of its terms is strictly positive."""
    if lemma.step.booleans is not None:
        require(all(x in boolean for x, _ in lemma.step.booleans), "x^2 = x needs a Boolean x")
        boolean = frozenset()
    total: Polynomial = {}
    strict = False
    for index, term in enumerate(lemma.terms):
        with at(f"term {index}"):
            p = term.lead if isinstance(term.lead, dict) else expand(term.lead, boolean, limits)
        strict |= term.strict_rows and list(p) == [()] and p[()] > 0
        for factor in term.factors:
            p = times(p, factor, boolean)
        for monomial, value in p.items():
            total[monomial] = total[monomial] + value if monomial in total else value
    require_equal(collect(lemma.step.polynomial.items(), boolean), total)
    return strict


def require_equal(stated: Polynomial, found: Polynomial) -> None:
    if wrong := [m for m in stated | found if stated.get(m, ZERO) != found.get(m, ZERO)]:
        first = min(wrong, key=lambda m: (len(m), m))
        values = f"{stated.get(first, 0)} as stated, but {found.get(first, 0)} in the evidence"
        raise Rejected(f"the coefficient of {spell_monomial(first)} is {values}")
