"""What a certificate will cost, from its sizes alone (SPEC.md, section 9).

The unit is a product of two coefficients of up to 512 bits. A wrong count here can refuse a file, or
let one take long. It cannot make one pass.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cache, reduce
from math import comb, prod

import attrs
from flint import fmpq, fmpz

from . import grammar as f
from .polynomials import Polynomial, degree, size
from .refusals import Budget, Limits, at
from .rules._psd import bits
from .rules._steps import Count, Lemma, cite, count_step, root_rows


def counted_steps(certificate: f.Certificate, limits: Limits) -> list[Lemma]:
    """The steps with their citations resolved, if all the work that can be counted ahead is within the limits."""
    statement, budget, lemmas = certificate.statement, Budget(**attrs.asdict(limits)), list[Lemma]()
    roots, rows = certificate.roots, [*statement.rows, *(row for x in certificate.roots for row in root_rows(x))]
    budget.enforce("work", sum(point_work([{(): x.low}, {(): x.high}], [x.polynomial], limits) for x in roots))
    budget.enforce("work", sum(citations(certificate, rows)))
    for index, step in enumerate(certificate.steps):
        with at(f"step {index}"):
            lemmas.append(count_step(step, rows, lemmas, statement.matrices))
            limits.enforce("terms", lemmas[-1].degree)
            budget.enforce("work", sum([work(term, limits, statement.matrices) for term in lemmas[-1].terms]))
    for index, (claim, pieces) in enumerate(zip(statement.claims, certificate.evidence, strict=False)):
        with at(f"claim {index}"):
            for amount in claim_work(claim, pieces, certificate, limits):
                budget.enforce("work", amount)
    return lemmas


def citations(certificate: f.Certificate, known: Sequence[f.Row]) -> Iterator[int]:
    """A few bytes can cite a long polynomial, or the whole statement. Even to count its work takes that long."""
    statement, given = certificate.statement, [sum(size(q) for q, _ in step.given) for step in certificate.steps]
    rows = Counter({i: size(row.polynomial) for i, row in enumerate(known)})
    steps = Counter({i: size(x.polynomial) + given[i] + len(x.terms) for i, x in enumerate(certificate.steps)})
    matrices = Counter({i: sum(size(p) for _, _, p in m.entries) for i, m in enumerate(statement.matrices)})
    objective = size(statement.objective.polynomial) if statement.objective else 0
    whole = len(statement.boolean) + len(statement.real) + len(rows) + rows.total() + len(matrices) + matrices.total()
    for k, step in enumerate(certificate.steps):
        yield (whole + steps[k]) * 8 * (bool(step.given) + 4 * len(step.symmetry))
        for term in step.terms:
            match term:
                case f.Product(_, cited, earlier):
                    yield sum([rows[i] + given[k] for i in cited] + [steps[i] for i in earlier])
                case f.RowMultiple(i) | f.MatrixMultiple(i):
                    yield rows[i] + given[k] if isinstance(term, f.RowMultiple) else matrices[i]
                case f.PairMultiple((i, j)) | f.Cases((i, j)):  # pragma: no branch (there is no other term)
                    yield max(steps[i], steps[j])
    for x in (piece for pieces in certificate.evidence for piece in pieces):
        yield objective + (steps[x.step] + whole * bool(x.divisor) if isinstance(x, f.Conclusion) else whole)


def work(term: Count, limits: Limits, matrices: Sequence[f.MatrixRow] = ()) -> int:
    """Each factor takes one more pass over the product so far, and makes its terms longer."""
    limits.enforce("degree", max(len(term.factors), sum(map(degree, term.factors))))
    lead, hint = term.lead, 0
    if isinstance(lead, f.MatrixMultiple):
        count, entries = Counter(lead.positions), matrices[lead.matrix].entries
        limits.enforce("terms", products := sum([count[i] * count[j] * size(p) for i, j, p in entries]))
        return work(Count(lead.weights, [], 0), limits) * (1 + products // (1 + count.total() ** 2))
    if isinstance(lead, dict | f.Cases):
        leads = [size(lead if isinstance(lead, dict) else lead.value)]
    elif isinstance(lead, f.Squares):
        leads = [size(p) ** 2 * (1 + weight.height_bits() // 512) for weight, p in lead.squares]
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
    limits.enforce("terms", entries := len(matrix.rows) ** 2 * (1 + bits([*matrix.rows, [matrix.denominator]]) // 512))
    return entries


def hint_work(hint: f.Hint, limits: Limits) -> int:
    return sum(matrix_work(matrix, limits) for matrix in (hint.factor, hint.span) if matrix)


def claim_work(claim: f.AnyClaim, pieces: Sequence[f.Piece], file: f.Certificate, limits: Limits) -> Iterator[int]:
    """The work of each piece. The points of one claim are one curve."""
    statement, points = file.statement, [piece for piece in pieces if isinstance(piece, f.Point)]
    stated = [x for x in attrs.astuple(claim, recurse=False) if isinstance(x, dict)] or getattr(claim, "equations", [])
    p = max(stated, key=size, default=statement.objective.polynomial if statement.objective else {})
    yield curve_work(points, p, statement, limits) if points else 0
    for piece in pieces:
        match claim, piece:
            case _, f.Conclusion(_, multiplier) if multiplier:
                yield work(Count(multiplier, [p], 0), limits)
            case _, f.Conclusion(divisor=(step, point)):
                s = cite(file.steps, step, "step").polynomial
                yield work(Count(s, [p], 0), limits) + curve_work([point], s, statement, limits)
            case ((f.Unprovable(_, top) | f.Bracket(_, top)), f.Pseudoexpectation() as y):
                yield moment_work(y, statement, top, limits) + hull_work(y, statement, top, limits)
            case _, f.Vectors(vectors):
                yield matrix_work(vectors, limits)


def height(values: Collection[fmpq]) -> int:
    """The bits of these numbers over their common denominator, at most."""
    return reduce(fmpz.lcm, map(fmpq.denom, values), fmpz(1)).bit_length() + max([0, *map(fmpq.height_bits, values)])


def point_work(points: Sequence[Polynomial], polynomials: Sequence[Polynomial], limits: Limits) -> int:
    """A monomial of degree d takes d products, of numbers and of curves up to d times as long as those given."""
    length = sum(height(point.values()) for point in points)
    kinds = Counter((len(m), value.height_bits()) for p in polynomials for m, value in p.items())
    costs = {(d, own): d * (1 + (own + d * length) // 512) * (1 + d * (len(points) - 1)) for d, own in kinds}
    limits.enforce("terms", max(costs.values(), default=0))
    return sum(costs[kind] * kinds[kind] for kind in kinds)


def curve_work(points: Sequence[f.Point], p: Polynomial, statement: f.Statement, limits: Limits) -> int:
    """Along a curve, a matrix row is one matrix for each power of the parameter."""
    entries = [q for matrix in statement.matrices for _, _, q in matrix.entries]
    total = point_work([x.point for x in points], [p, *entries, *(row.polynomial for row in statement.rows)], limits)
    top, length = max([1, *map(degree, entries)]), sum(height(x.point.values()) for x in points)
    for matrix in statement.matrices:
        limits.enforce("order", matrix.order)
        own = height([value for _, _, q in matrix.entries for value in q.values()])
        limits.enforce("terms", dense := matrix.order**2 * (1 + (own + top * length) // 512))
        total += (1 + (len(points) - 1) * top) * (dense + 50)
    return total + sum(hint_work(hint, limits) for x in points for _, hint in x.matrix_hints)


def monomial_counter(statement: f.Statement) -> Callable[[int], int]:
    """How many reduced monomials there are of at most a given degree."""
    booleans, reals = len(statement.boolean), len(statement.real)
    return cache(lambda t: sum(comb(booleans, k) * comb(reals + t - k, reals) for k in range(t + 1)))


def moment_work(y: f.Pseudoexpectation, statement: f.Statement, top: int, limits: Limits) -> int:
    limits.enforce("degree", top)
    count, length = monomial_counter(statement), height(y.moments.values())
    limits.enforce("order", count(top // 2))
    total = sum(hint_work(hint, limits) for _, hint in y.hints)
    for row in [f.Row({(): fmpq(1)}, ">="), *statement.rows]:
        left = top - degree(row.polynomial)
        entries = count(left) if row.relation == "=" else count(left // 2) ** 2
        entries *= 1 + (length + height(row.polynomial.values())) // 512 + top // 32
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
    return total * (1 + height(y.solutions.values()) // 512)


def eliminations(lemmas: Sequence[Lemma]) -> int:
    """The cost of the steps' matrices that have no hint. `check_psd` counts any other when it comes to it."""
    sums = [getattr(term.lead, "weights", term.lead) for lemma in lemmas for term in lemma.terms]
    return sum(len(x.basis) ** 4 * (1 + bits(x.gram.rows)) for x in sums if isinstance(x, f.Gram) and not x.hint)
