"""The file's matrices as a proof of the derived statement. Nothing here is trusted: the kernel checks the proof."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations, product
from math import comb

from attrs import frozen
from flint import fmpq, fmpq_mat

from ..._exact.hinting import hinted
from ..._values.budget import TermBudget
from ..._values.decimals import at_most
from ..._values.errors import Rejected, at
from ..._values.kernel import (
    ONE,
    ZERO,
    Gram,
    Matrix,
    MatrixMultiple,
    Polynomial,
    Product,
    RowMultiple,
    Squares,
    Statement,
    Step,
)
from .statement import Bits, FlagAlgebra


@frozen
class FlagSquare:
    """One type of the file, as it is spelled there, with its flags of one order and their matrix Q."""

    name: str
    labelled: int
    type: Bits
    order: int
    flags: Sequence[Bits]
    q: fmpq_mat


def proof(
    algebra: FlagAlgebra, statement: Statement, squares: Sequence[FlagSquare], bound: fmpq
) -> tuple[Step, list[str]]:
    """The step `slack = sum of <Q, M> + sum of (a graph's slack) * (its density) + bound * (1 - all densities)`,
    and the file's name for the type of each of its first terms.
    """
    sign, objective = 1 if algebra.question.sense == "max" else -1, statement.objective
    densities = objective.polynomial if objective else {}
    slacks: Polynomial = {(name,): sign * (bound - densities.get((name,), ZERO)) for name in algebra.names}
    terms, names = list[MatrixMultiple | Product | RowMultiple](), []
    budget = TermBudget(algebra.limits)
    for square in squares:
        for index, q in _lifted(square, algebra):
            budget.spend(len(slacks) + q.nrows() ** 2 + sum(len(p) for *_, p in statement.matrices[index].entries))
            numerators, denominator = q.numer_denom()
            rows, sums = numerators.tolist(), dict.fromkeys(slacks, ZERO)
            for i, j, p in statement.matrices[index].entries:
                if weight := rows[i][j] * (1 if i == j else 2):
                    for monomial, count in p.items():
                        sums[monomial] += count * weight
            slacks = {monomial: slack - sums[monomial] / denominator for monomial, slack in slacks.items()}
            with at(f"the type {square.name!r}"):
                gram = hinted(Gram(Matrix(rows, denominator), [()] * len(rows)), algebra.limits)
            terms.append(MatrixMultiple(index, list(range(len(rows))), gram))
            names.append(square.name)
    (worst,), least = min(slacks.items(), key=lambda item: item[1])
    if least < 0:
        others = sum(slack < 0 for slack in slacks.values()) - 1
        raise Rejected(
            f"the matrices do not prove the bound {bound!s:.100}: they miss it by about {at_most(-least)} at the "
            f"admissible graph {worst}" + f", and by no more than that at {others} more" * (others > 0)
        )
    terms += [Product(Squares([(slack, {(): ONE})]), [row]) for row, slack in enumerate(slacks.values()) if slack]
    terms.append(RowMultiple(len(slacks), {(): sign * bound}))
    return Step({(): sign * bound} | {monomial: -sign * value for monomial, value in densities.items()}, terms), names


def _lifted(square: FlagSquare, algebra: FlagAlgebra) -> Iterator[tuple[int, fmpq_mat]]:
    """The same square in the statement's types and flags, as T Q T' for each matrix row that it touches.

    T holds the density of each of the file's flags in each of the row's, which may be larger. A type whose order has
    the wrong parity is the sum of its extensions by one labelled vertex, which the file's flags then ignore.
    """
    kind, s, k = algebra.kind, square.labelled, square.order - square.labelled
    size = s + (algebra.order - s) % 2
    half, indices = (algebra.order - size) // 2, {key: index for index, key in enumerate(algebra.flags)}
    if half < 1:  # Two flags that are just their type: the term is a density, and only weakens the proof.
        return
    columns: dict[Bits, list[int]] = {}
    for column, flag in enumerate(square.flags):
        columns.setdefault(kind.canonical(flag, square.order, s), []).append(column)
    for rest in product((0, 1), repeat=len(kind.slots(size)) - len(square.type)):
        order = kind.best_order(square.type + rest, size)
        key = size, kind.induced(order)(square.type + rest)
        if key not in indices:
            continue
        labels, t = tuple(map(order.index, range(s))), fmpq_mat(len(algebra.flags[key]), len(square.flags))
        parts = [kind.induced(labels + part) for part in combinations(range(size, size + half), k)]
        for flag, row in algebra.flags[key].items():
            for found, count in Counter(kind.canonical(part(flag), square.order, s) for part in parts).items():
                for column in columns.get(found, ()):
                    t[row, column] = count
        yield indices[key], t * square.q * t.transpose() / (comb(half, k) ** 2 * algebra.choices(size))
