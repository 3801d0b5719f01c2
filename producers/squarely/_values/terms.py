"""What the terms of a proof add up to. Nothing here looks at their signs: that is the kernel's work."""

from collections.abc import Sequence
from math import lcm

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat

from .kernel import (
    Factor,
    Gram,
    Limits,
    Matrix,
    Monomial,
    Polynomial,
    Product,
    RowMultiple,
    Squares,
    Step,
    bits,
    collect,
    count_step,
    times,
    work,
)
from .problem import Problem

Sos = Squares | Gram | Factor
ProofTerm = Product | RowMultiple


def gram_polynomial(gram: Gram) -> Polynomial:
    sums: dict[Monomial, fmpz] = {}
    rows = gram.gram.rows
    for i, (a, row) in enumerate(zip(gram.basis, rows, strict=True)):
        for j in range(i + 1):
            if entry := row[j] + rows[j][i] if j < i else row[i]:
                key = tuple(sorted(a + gram.basis[j]))
                sums[key] = sums[key] + entry if key in sums else entry
    return {monomial: fmpq(entry, gram.gram.denominator) for monomial, entry in sums.items() if entry}


def sos_polynomial(sos: Sos) -> Polynomial:
    if isinstance(sos, Squares):
        return collect((m, weight * value) for weight, p in sos.squares for m, value in times(p, p).items())
    return gram_polynomial(as_gram(sos))


def as_gram(sos: Sos) -> Gram:
    if isinstance(sos, Gram):
        return sos
    if isinstance(sos, Factor):
        factor = fmpz_mat(list(sos.factor.rows))
        return Gram(Matrix((factor * factor.transpose()).tolist(), sos.factor.denominator**2), sos.basis)
    basis = support(sos)
    shape = len(sos.squares), len(basis)
    roots = fmpq_mat(*shape, [p.get(m, 0) for _, p in sos.squares for m in basis])
    weighted = fmpq_mat(*shape, [weight * p.get(m, 0) for weight, p in sos.squares for m in basis])
    numerators, denominator = (roots.transpose() * weighted).numer_denom()
    return Gram(Matrix(numerators.tolist(), denominator), basis)


def support(squares: Squares) -> list[Monomial]:
    return list({monomial: None for _, p in squares.squares for monomial in p})


def merged(parts: Sequence[Sos], limits: Limits) -> Sos:
    """One sum of squares for several. If one has a matrix, theirs are set along a diagonal."""
    if all(isinstance(part, Squares) for part in parts):
        return Squares([square for part in parts if isinstance(part, Squares) for square in part.squares])
    order = sum(len(support(part) if isinstance(part, Squares) else part.basis) for part in parts)
    limits.enforce("order", order)
    grams = [as_gram(part) for part in parts]
    denominator, zero = fmpz(lcm(*(int(gram.gram.denominator) for gram in grams))), fmpz(0)
    limits.enforce("terms", order**2 * (1 + (denominator.bit_length() + max(bits(g.gram.rows) for g in grams)) // 512))
    rows: list[list[fmpz]] = []
    for gram in grams:
        before, scale = len(rows), denominator // gram.gram.denominator
        after = order - before - len(gram.basis)
        rows += [[zero] * before + [x * scale for x in row] + [zero] * after for row in gram.gram.rows]
    return Gram(Matrix(rows, denominator), [monomial for gram in grams for monomial in gram.basis])


def enforce_work(terms: Sequence[ProofTerm], problem: Problem, limits: Limits) -> None:
    """Hold the terms to the limits as the kernel will, before anything is done with them."""
    terms = [Product(term.sos, term.rows) if isinstance(term, Product) else term for term in terms]
    lemma = count_step(Step({}, terms), problem.rows, [])
    limits.enforce("work", sum(work(term, limits) for term in lemma.terms))


def cofactor(term: ProofTerm, problem: Problem) -> Polynomial:
    """The product of the rows that a term cites."""
    product: Polynomial = {(): fmpq(1)}
    for index in term.rows if isinstance(term, Product) else [term.row]:
        product = times(product, problem.rows[index].polynomial)
    return product


def residual(
    target: Polynomial, terms: Sequence[ProofTerm], problem: Problem, lemmas: Sequence[Polynomial] = ()
) -> Polynomial:
    """The target minus the terms, modulo x^2 = x for Boolean x. `lemmas` are the polynomials of the steps."""
    total = list(target.items())
    for term in terms:
        p = sos_polynomial(term.sos) if isinstance(term, Product) else term.multiplier
        if isinstance(term, RowMultiple) or term.rows:
            p = times(p, cofactor(term, problem))
        for index in term.steps if isinstance(term, Product) else ():
            p = times(p, lemmas[index])
        total += [(monomial, -value) for monomial, value in p.items()]
    return collect(total, frozenset(problem.boolean))


def largest(p: Polynomial) -> fmpq:
    return max(map(abs, p.values()), default=fmpq(0))
