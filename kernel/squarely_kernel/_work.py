"""What a certificate will cost, from its sizes alone (SPEC.md, section 9).

The unit is a product of two coefficients of up to 512 bits. A wrong count here can refuse a file, or
let one take long. It cannot make one pass.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from math import comb, prod

from flint import fmpq

from . import grammar as f
from .polynomials import Polynomial, common_denominator, degree, size
from .refusals import Budget, Limits, at
from .rules._moments import block_rows
from .rules._psd import bits
from .rules._steps import Count, Lemma, count_step


def counted_steps(certificate: f.Certificate, limits: Limits) -> list[Lemma]:
    """The steps with their citations resolved, if all the work but elimination is within the limits."""
    statement, budget, lemmas = certificate.statement, Budget.within(limits), list[Lemma]()
    budget.enforce("work", sum(citations(certificate)))
    for index, step in enumerate(certificate.steps):
        with at(f"step {index}"):
            lemmas.append(count_step(step, statement.rows, lemmas))
            limits.enforce("terms", lemmas[-1].degree)
            budget.enforce("work", sum(work(term, limits) for term in lemmas[-1].terms))
    for index, (claim, pieces) in enumerate(zip(statement.claims, certificate.evidence, strict=True)):
        with at(f"claim {index}"):
            for position, piece in enumerate(pieces):
                budget.enforce("work", piece_work(claim, position, piece, statement, limits))
    return lemmas


def citations(certificate: f.Certificate) -> Iterator[int]:
    """A few bytes can cite a long polynomial, or the whole statement. Even to count its work takes that long."""
    statement = certificate.statement
    rows = Counter({i: len(row.polynomial) for i, row in enumerate(statement.rows)})
    steps = Counter({i: len(step.polynomial) for i, step in enumerate(certificate.steps)})
    objective = len(statement.objective.polynomial) if statement.objective else 0
    whole = len(statement.boolean) + len(statement.real) + len(rows) + rows.total()
    for term in (term for step in certificate.steps for term in step.terms):
        if isinstance(term, f.Product):
            yield from [rows[i] for i in term.rows] + [steps[i] for i in term.steps]
        else:
            yield rows[term.row] if isinstance(term, f.RowMultiple) else steps[term.pair[0]]
    for piece in (piece for pieces in certificate.evidence for piece in pieces):
        yield objective + (steps[piece.step] if isinstance(piece, f.Conclusion) else whole)


def work(term: Count, limits: Limits) -> int:
    """Each factor takes one more pass over the product so far, and makes its terms longer."""
    limits.enforce("degree", max(len(term.factors), sum(map(degree, term.factors))))
    lead, hint = term.lead, 0
    if isinstance(lead, dict):
        leads = [size(lead)]
    elif isinstance(lead, f.Squares):
        leads = [size(p) ** 2 * size({(): weight}) for weight, p in lead.squares]
    else:
        matrix = lead.gram if isinstance(lead, f.Gram) else lead.factor
        leads = [matrix_work(matrix, limits) * (1 + degree(lead.basis) // 16)]
        hint = hint_work(lead.hint, limits) if isinstance(lead, f.Gram) and lead.hint else 0
    growth = 1 + len(term.factors) // 4
    rest = prod(map(size, term.factors)) * growth
    limits.enforce("terms", max(leads, default=0) * rest)
    return sum(leads) * rest * growth + hint


def matrix_work(matrix: f.Matrix, limits: Limits) -> int:
    limits.enforce("order", len(matrix.rows))
    entries = len(matrix.rows) ** 2 * (1 + bits([*matrix.rows, [matrix.denominator]]) // 512)
    limits.enforce("terms", entries)
    return entries


def hint_work(hint: f.Hint, limits: Limits) -> int:
    return sum(matrix_work(matrix, limits) for matrix in (hint.factor, hint.span) if matrix)


def piece_work(claim: f.AnyClaim, position: int, piece: f.Piece, statement: f.Statement, limits: Limits) -> int:
    """A piece that does not fit its claim costs nothing, as it is rejected unread."""
    match claim, piece:
        case f.Inequality(p), f.Conclusion(_, multiplier) if multiplier:
            return work(Count(multiplier, [p], 0, 0), limits)
        case f.Equations(equations), f.Conclusion(_, multiplier) if multiplier and position < 2 * len(equations):
            return work(Count(multiplier, [equations[position // 2]], 0, 0), limits)
        case f.Solution(p), f.Point(point):
            return point_work(point, p, statement.rows, limits)
        case f.Optimum(), f.Point(point) if statement.objective:
            return point_work(point, statement.objective.polynomial, statement.rows, limits)
        case ((f.Unprovable(_, top) | f.Bracket(_, top)), f.Pseudoexpectation() as y):
            return moment_work(y, statement, top, limits) + hull_work(y, statement, top, limits)
    return 0


def height(p: Polynomial) -> int:
    """The bits of p's coefficients over their common denominator, at most."""
    return common_denominator(p).bit_length() + max(map(fmpq.height_bits, p.values()), default=0)


def point_work(point: Polynomial, p: Polynomial, rows: Sequence[f.Row], limits: Limits) -> int:
    """A monomial of degree d takes d products, of numbers up to d times as long as the point's."""
    length, degrees = height(point), Counter(len(m) for q in [p, *(row.polynomial for row in rows)] for m in q)
    costs = {d: d * (1 + d * length // 512) for d in degrees}
    limits.enforce("terms", max(costs.values(), default=0))
    return sum(costs[d] * degrees[d] for d in degrees)


def monomial_counter(statement: f.Statement) -> Callable[[int], int]:
    """How many reduced monomials there are of at most a given degree."""
    booleans, reals = len(statement.boolean), len(statement.real)
    return cache(lambda t: sum(comb(booleans, k) * comb(reals + t - k, reals) for k in range(t + 1)))


def moment_work(y: f.Pseudoexpectation, statement: f.Statement, top: int, limits: Limits) -> int:
    limits.enforce("degree", top)
    count, length = monomial_counter(statement), height(y.moments)
    limits.enforce("order", count(top // 2))
    total = sum(hint_work(hint, limits) for _, hint in y.hints)
    for row in [f.Row({(): fmpq(1)}, ">="), *statement.rows]:
        left = top - degree(row.polynomial)
        entries = count(left) if row.relation == "=" else count(left // 2) ** 2
        entries *= 1 + (length + height(row.polynomial)) // 512 + top // 32
        limits.enforce("terms", entries)
        total += entries * (len(row.polynomial) or 1)
    return total


def hull_work(y: f.Pseudoexpectation, statement: f.Statement, top: int, limits: Limits) -> int:
    """Moving the base to the origin, and then the subsets of each solution and the rows that it touches."""
    if y.solutions is None:
        return 0
    uses, base = Counter(m for row in statement.rows for m in row.polynomial), set(y.base)
    flipped = sum(2 ** len(base.intersection(m)) * n for m, n in uses.items())
    limits.enforce("terms", flipped)
    total: int = flipped + monomial_counter(statement)(top) * 2 ** min(top, len(base))
    reach, touched = max(top, degree(uses)), Counter(x for m in uses.elements() for x in m)
    for length, n in Counter(map(len, y.solutions)).items():
        total += n * sum(comb(length, k) for k in range(reach + 1))
    total += sum(touched[x] for s in y.solutions for x in s) // 16
    return total * (1 + height(y.solutions) // 512)


def eliminations(certificate: f.Certificate) -> Iterator[int]:
    """The cost of each matrix that has no hint. One whose hint fails is counted only then, by `check_psd`."""
    statement = certificate.statement
    sums = [term.sos for step in certificate.steps for term in step.terms if isinstance(term, f.Product)]
    for claim, pieces in zip(statement.claims, certificate.evidence, strict=True):
        for piece in pieces:
            if isinstance(piece, f.Conclusion) and piece.multiplier:
                sums.append(piece.multiplier)
            if isinstance(piece, f.Pseudoexpectation) and isinstance(claim, f.Unprovable | f.Bracket):
                count, hints, length = monomial_counter(statement), dict(piece.hints), height(piece.moments)
                yield from (count(k) ** 4 * length for i, _, k in block_rows(statement, claim.degree) if i not in hints)
    for sos in sums:
        if isinstance(sos, f.Gram) and sos.hint is None:
            yield len(sos.gram.rows) ** 4 * (1 + bits(sos.gram.rows))
