"""Steps (SPEC.md, section 5): first what they cite, with the degrees that follow from it, then their arithmetic."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import compress, count, product
from math import prod
from typing import TypeVar

from attrs import frozen
from flint import fmpq, fmpz

from .. import grammar as f
from ..polynomials import ONE, ZERO, Monomial, Polynomial, affine, collect, degree, spell_monomial, times
from ..refusals import Limits, Rejected, at, require
from ._psd import check_psd, shaped

T = TypeVar("T")
Rows = Sequence[f.Row]
Matrices = Sequence[f.MatrixRow]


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
    rows: Rows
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


def count_step(step: f.Step, rows: Rows, earlier: Sequence[Lemma], matrices: Matrices = ()) -> Lemma:
    rows = [*rows, *(f.Row(*row) for row in step.given)] if step.given else rows
    terms = [count_term(term, step, rows, earlier, matrices) for term in step.terms]
    for name, multiplier in step.booleans or ():
        cost = degree(multiplier) + 2
        terms.append(Count(multiplier, [{(name, name): ONE, (name,): -ONE}], cost, cost))
    cost = max([degree(step.polynomial), *[term.degree for term in terms]])
    rules = frozenset(["symmetry"] if step.symmetry else []).union(*[term.rules for term in terms])
    return Lemma(step, rows, terms, max(2, cost + cost % 2), rules)


def count_term(term: f.Term, step: f.Step, rows: Rows, earlier: Sequence[Lemma], matrices: Matrices) -> Count:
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


def count_product(sos: f.Sos, rows: Rows, lemmas: Sequence[Lemma]) -> Count:
    relations = {row.relation for row in rows}
    require("=" not in relations, "an equation is cited as an inequality")
    factors = [row.polynomial for row in rows] + [lemma.step.polynomial for lemma in lemmas]
    half = degree([m for _, p in sos.squares for m in p] if isinstance(sos, f.Squares) else sos.basis)
    cost = 2 * half + sum([degree(row.polynomial) for row in rows] + [lemma.degree for lemma in lemmas])
    rules = frozenset(["products"] if len(factors) > 1 else []).union(*[lemma.rules for lemma in lemmas])
    return Count(sos, factors, cost, None if lemmas else cost, rules, not lemmas and relations <= {">"})


def weights(sos: f.Gram | f.Factor, limits: Limits) -> f.Matrix:
    """The matrix Q of b'Qb, once it is seen to be PSD."""
    if isinstance(sos, f.Gram):
        check_psd(sos.gram, len(sos.basis), sos.hint, limits)
        return sos.gram
    factor = shaped(sos.factor, len(sos.basis), None)
    return f.Matrix((factor * factor.transpose()).tolist(), sos.factor.denominator**2)


def expand(sos: f.Sos, boolean: frozenset[str], limits: Limits) -> Polynomial:
    """The polynomial of a sum of squares, once it is seen to be one. Zeros of a matrix cost nothing."""
    if isinstance(sos, f.Squares):
        require(all([weight >= 0 for weight, _ in sos.squares]), "a square has a negative weight")
        return collect(((tuple(sorted(a + b)), w * p[a] * p[b]) for w, p in sos.squares for a in p for b in p), boolean)
    q, sums, pairs = weights(sos, limits), defaultdict[int, int](int), {}
    # A monomial's code is the product of its variables' primes, so codes multiply as monomials do.
    primes = dict(zip({x for m in sos.basis for x in m}, (p for p in count(2) if fmpz(p).is_prime()), strict=False))
    codes = [prod(map(primes.__getitem__, m)) for m in sos.basis]
    for i, row in enumerate(q.rows):
        for j in compress(range(i + 1), row):
            sums[code := codes[i] * codes[j]] += row[j] if i == j else 2 * row[j]
            pairs[code] = i, j
    found = ((tuple(sorted(sos.basis[i] + sos.basis[j])), sums[code]) for code, (i, j) in pairs.items())
    return collect(((m, fmpq(entry, q.denominator)) for m, entry in found), boolean)


def expand_matrix_term(term: f.MatrixMultiple, matrix: f.MatrixRow, limits: Limits) -> Polynomial:
    """The sum of Q[a][c] * b[a] * b[c] * M[i][j], where a stands at position i and c at j."""
    basis, members = term.weights.basis, defaultdict[int, list[int]](list)
    fits = len(term.positions) == len(basis) and all(i < matrix.order for i in term.positions)
    require(fits, f"each member of the basis needs a position below {matrix.order}")
    for a, position in enumerate(term.positions):
        members[position].append(a)
    q, sums = weights(term.weights, limits), defaultdict[Monomial, fmpq](fmpq)
    for i, j, p in matrix.entries:
        for a, c in product(members[i], members[j]):
            weight, outer = q.rows[a][c] * (1 if i == j else 2), basis[a] + basis[c]
            for m, value in p.items():
                sums[tuple(sorted(outer + m))] += weight * value
    return {m: value / q.denominator for m, value in sums.items()}


class Steps:
    """Checks each step in turn, and keeps which are strict."""

    def __init__(self, lemmas: Sequence[Lemma], statement: f.Statement, limits: Limits) -> None:
        self.lemmas, self.statement, self.limits = lemmas, statement, limits
        self.boolean, self.strict = frozenset[str](statement.boolean), list[bool]()
        for index, lemma in enumerate(lemmas):
            with at(f"step {index}"):
                self.strict.append(self.check_identity(lemma))

    def check_identity(self, lemma: Lemma) -> bool:
        """Check that the terms add up to the step's polynomial, and tell whether one is strictly positive."""
        step, strict, summands = lemma.step, False, list[tuple[Monomial, fmpq]]()
        require(all(x in self.boolean for x, _ in step.booleans or ()), "x^2 = x needs a Boolean x")
        boolean = self.boolean if step.booleans is None else frozenset()
        for index, term in enumerate(lemma.terms):
            with at(f"term {index}"):
                if isinstance(p := term.lead, f.Cases):
                    strict, p = self.check_cases(p) or strict, p.value
                elif isinstance(p, f.MatrixMultiple):
                    p = expand_matrix_term(p, self.statement.matrices[p.matrix], self.limits)
                elif not isinstance(p, dict):
                    p = expand(p, boolean, self.limits)
            strict |= term.strict_rows and list(p) == [()] and p[()] > 0
            for factor in term.factors:
                p = times(p, factor, boolean)
            summands += p.items()
        stated, found = collect(step.polynomial.items(), boolean), collect(summands, boolean)
        if step.symmetry:
            check_orbit_sums(stated, found, [self.permutation(pairs, lemma) for pairs in step.symmetry], self.limits)
        else:
            require_equal(stated, found)
        return strict

    def proved(self, index: int) -> Polynomial:
        return collect(cite(self.lemmas, index, "step").step.polynomial.items(), self.boolean)

    def is_contradiction(self, index: int) -> bool:
        p = self.proved(index)
        return degree(p) == 0 and (p[()] < 0 if p else self.strict[index])

    def check_cases(self, term: f.Cases) -> bool:
        """Each case is impossible or gives the value. Tell whether that is strictly positive."""
        possible = [index for index in term.cases if not self.is_contradiction(index)]
        for index in possible:
            with at(f"the case of step {index}"):
                require_equal(collect(term.value.items(), self.boolean), self.proved(index))
        return all(self.strict[index] for index in possible)

    def permutation(self, pairs: Sequence[tuple[str, str]], lemma: Lemma) -> dict[str, str]:
        """A permutation that fixes the step's polynomial, and maps the solutions of its rows to themselves."""
        image, real = dict(pairs), set(self.statement.real)
        require(len(image) == len(pairs) and image.keys() == set(image.values()), "a symmetry is no permutation")
        require(all({x, y} <= self.boolean or {x, y} <= real for x, y in pairs), "a symmetry changes a name's kind")
        p = lemma.step.polynomial
        require(shape(p, image) == shape(p, {}), "a symmetry changes the step's polynomial")
        rows: list[f.Row | f.MatrixRow] = [*lemma.rows, *self.statement.matrices]
        require({shape(x, image) for x in rows} == {shape(x, {}) for x in rows}, "a symmetry changes the set of rows")
        return image


def moved(monomial: Monomial, image: dict[str, str]) -> Monomial:
    return tuple(sorted(map(image.get, monomial, monomial)))


def shape(what: Polynomial | f.Row | f.MatrixRow, image: dict[str, str]) -> object:
    """What it says once its variables are permuted, as a value that can be compared and hashed."""
    if isinstance(what, f.Row):
        return what.relation, shape(what.polynomial, image)
    if isinstance(what, f.MatrixRow):
        return what.order, frozenset((frozenset((i, j)), shape(p, image)) for i, j, p in what.entries if p)
    return frozenset((moved(m, image), str(value)) for m, value in what.items())  # A rational is slow to hash.


def check_orbit_sums(stated: Polynomial, found: Polynomial, images: list[dict[str, str]], limits: Limits) -> None:
    """An orbit of monomials is walked by the generators, so the group is never listed."""
    seen: set[Monomial] = set()
    for first in (m for m in stated | found if m not in seen):
        orbit = [first]
        seen.add(first)
        for m in orbit:
            limits.enforce("terms", len(images) * len(m))
            orbit += (new := {moved(m, image) for image in images} - seen)
            seen |= new
        with at("summed over its orbit"):
            require_equal(*({first: sum((p.get(m, ZERO) for m in orbit), ZERO)} for p in (stated, found)))


def require_equal(stated: Polynomial, found: Polynomial) -> None:
    if stated != found:
        first = min((m for m in stated | found if stated.get(m) != found.get(m)), key=lambda m: (len(m), m))
        values = f"{stated.get(first, 0)} as stated, but {found.get(first, 0)} in the evidence"
        raise Rejected(f"the coefficient of {spell_monomial(first)} is {values}")
