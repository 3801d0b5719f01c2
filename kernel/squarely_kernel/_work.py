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
from .rules._citations import Count, Lemma, cite, count_step, root_rows
from .rules._claims import check_statement
from .rules._moments import block_rows
from .rules._psd import bits


def counted_steps(certificate: f.Certificate, limits: Limits) -> list[Lemma]:
    """The steps with their citations resolved, if all the work that can be counted ahead is within the limits."""
    statement, budget, lemmas = certificate.statement, Budget.within(limits), list[Lemma]()
    rows = [*statement.rows, *(row for root in certificate.roots for row in root_rows(root))]
    for root in certificate.roots:
        budget.enforce("work", point_work([{(): root.low}, {(): root.high}], [root.polynomial], limits))
    check_statement(certificate)
    budget.enforce("work", sum(citations(certificate, rows)))
    for index, step in enumerate(certificate.steps):
        with at(f"step {index}"):
            lemmas.append(count_step(step, rows, lemmas, statement.matrices))
            limits.enforce("terms", lemmas[-1].degree)
            budget.enforce("work", sum([work(term, limits, statement.matrices) for term in lemmas[-1].terms]))
    for index, (claim, pieces) in enumerate(zip(statement.claims, certificate.evidence, strict=True)):
        with at(f"claim {index}"):
            for position in range(len(pieces)):
                budget.enforce("work", piece_work(claim, pieces, position, certificate, limits))
    limits.enforce("elimination", sum(eliminations(certificate)))
    return lemmas


def citations(certificate: f.Certificate, known: Sequence[f.Row]) -> Iterator[int]:
    """A few bytes can cite a long polynomial, or the whole statement. Even to count its work takes that long."""
    statement = certificate.statement
    rows = Counter({i: len(row.polynomial) for i, row in enumerate(known)})
    steps = Counter(
        {i: len(s.polynomial) + sum(len(q) + 1 for q, _ in s.given) for i, s in enumerate(certificate.steps)}
    )
    matrices = Counter({i: sum(len(p) + 1 for _, _, p in m.entries) for i, m in enumerate(statement.matrices)})
    objective = len(statement.objective.polynomial) if statement.objective else 0
    whole = len(statement.boolean) + len(statement.real) + len(rows) + rows.total() + len(matrices) + matrices.total()
    for index, step in enumerate(certificate.steps):
        given = steps[index] - len(step.polynomial)
        yield (whole + steps[index]) * (bool(given) + len(step.symmetry))
        for term in step.terms:
            match term:
                case f.Product(_, cited, earlier):
                    yield sum([rows[i] + given for i in cited] + [steps[i] for i in earlier])
                case f.RowMultiple(i):
                    yield rows[i] + given
                case f.MatrixMultiple(i):
                    yield matrices[i]
                case f.PairMultiple((i, j)) | f.Cases((i, j)):
                    yield max(steps[i], steps[j])
    for piece in (piece for pieces in certificate.evidence for piece in pieces):
        yield objective + (
            steps[piece.step] + whole * bool(piece.divisor) if isinstance(piece, f.Conclusion) else whole
        )


def work(term: Count, limits: Limits, matrices: Sequence[f.MatrixRow] = ()) -> int:
    """Each factor takes one more pass over the product so far, and makes its terms longer."""
    limits.enforce("degree", max(len(term.factors), sum(map(degree, term.factors))))
    lead, extra = term.lead, 0
    if isinstance(lead, f.MatrixMultiple):
        count, lead, entries = Counter(lead.positions), lead.weights, matrices[lead.matrix].entries
        extra = sum([count[i] * count[j] * size(p) for i, j, p in entries])
    if isinstance(lead, dict | f.Cases):
        leads = [size(lead if isinstance(lead, dict) else lead.value)]
    elif isinstance(lead, f.Squares):
        leads = [size(p) ** 2 * (1 + weight.height_bits() // 512) for weight, p in lead.squares]
    else:
        matrix = lead.gram if isinstance(lead, f.Gram) else lead.factor
        leads = [matrix_work(matrix, limits) * (1 + degree(lead.basis) // 16)]
        leads.append(extra * leads[0] // (len(matrix.rows) ** 2 or 1))
        extra = hint_work(lead.hint, limits) if isinstance(lead, f.Gram) and lead.hint else 0
    growth = 1 + len(term.factors) // 4
    rest = prod(map(size, term.factors)) * growth
    limits.enforce("terms", max(leads, default=0) * rest)
    return sum(leads) * rest * growth + extra


def matrix_work(matrix: f.Matrix, limits: Limits) -> int:
    limits.enforce("order", len(matrix.rows))
    entries = len(matrix.rows) ** 2 * (1 + bits([*matrix.rows, [matrix.denominator]]) // 512)
    limits.enforce("terms", entries)
    return entries


def hint_work(hint: f.Hint, limits: Limits) -> int:
    return sum(matrix_work(matrix, limits) for matrix in (hint.factor, hint.span) if matrix)


def piece_work(
    claim: f.AnyClaim, pieces: Sequence[f.Piece], position: int, certificate: f.Certificate, limits: Limits
) -> int:
    statement = certificate.statement
    p = statement.objective.polynomial if statement.objective else {}
    if isinstance(claim, f.Inequality | f.Solution):
        p = claim.inequality if isinstance(claim, f.Inequality) else claim.solution
    elif isinstance(claim, f.Equations) and position < 2 * len(claim.equations):
        p = claim.equations[position // 2]
    match claim, pieces[position]:
        case _, f.Conclusion(_, multiplier) if multiplier:
            return work(Count(multiplier, [p], 0), limits)
        case _, f.Conclusion(divisor=(step, point)):
            s = cite(certificate.steps, step, "step").polynomial
            return work(Count(s, [p], 0), limits) + curve_work([point], s, statement, limits)
        case _, f.Point() if position == len(pieces) - 1:
            return curve_work([x for x in pieces if isinstance(x, f.Point)], p, statement, limits)
        case ((f.Unprovable(_, top) | f.Bracket(_, top)), f.Pseudoexpectation() as y):
            return moment_work(y, statement, top, limits) + hull_work(y, statement, top, limits)
        case _, f.Vectors(vectors):
            return matrix_work(vectors, limits)
    return 0


def height(p: Polynomial) -> int:
    """The bits of p's coefficients over their common denominator, at most."""
    return common_denominator(p).bit_length() + max(map(fmpq.height_bits, p.values()), default=0)


def point_work(points: Sequence[Polynomial], polynomials: Sequence[Polynomial], limits: Limits) -> int:
    """A monomial of degree d takes d products, of numbers and of curves up to d times as long as those given."""
    length, degrees = sum(map(height, points)), Counter(len(m) for p in polynomials for m in p)
    costs = {d: d * (1 + d * length // 512) * (1 + d * (len(points) - 1)) for d in degrees}
    limits.enforce("terms", max(costs.values(), default=0))
    return sum(costs[d] * degrees[d] for d in degrees)


def curve_work(points: Sequence[f.Point], p: Polynomial, statement: f.Statement, limits: Limits) -> int:
    """Along a curve, a matrix row is one matrix for each power of the parameter."""
    entries = [q for matrix in statement.matrices for _, _, q in matrix.entries]
    total = point_work([x.point for x in points], [p, *entries, *(row.polynomial for row in statement.rows)], limits)
    limits.enforce("order", max((matrix.order for matrix in statement.matrices), default=0))
    powers = 1 + (len(points) - 1) * max([1, *map(degree, entries)])
    total += sum(hint_work(hint, limits) for x in points for _, hint in x.matrix_hints)
    return total + powers * sum(matrix.order**2 for matrix in statement.matrices)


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
    sums = [getattr(term, "sos", getattr(term, "weights", None)) for step in certificate.steps for term in step.terms]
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
