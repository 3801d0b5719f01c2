"""The moment and localizing blocks in the free coordinates (`eq:F`), less all that a solver does not need."""

import random
from collections.abc import Iterator, Sequence
from functools import cache

from attrs import frozen
from flint import fmpq, nmod, nmod_mat

from ...._solvers.pencil import Form, PencilBlock
from ...._values.cube import Poly, product, scaled
from ...._values.kernel import ONE, degree
from ..identities.quotient import Quotient
from ..identities.space import Space
from ..identities.system import LinearRow

PRIME = 2**61 - 1


@frozen
class Block:
    """The matrix of g * z_A * z_B over `basis`, where g is `scale` times row `row`, or 1 if that is None."""

    row: int | None
    scale: fmpq
    basis: Sequence[int]
    matrix: PencilBlock


def natural_scale(p: Poly) -> fmpq:
    """A power of four near the largest coefficient: it scales for floating point, and has an exact root."""
    largest = max(map(abs, p.values()), default=ONE)
    return fmpq(4) ** ((largest.p.bit_length() - largest.q.bit_length() + 1) // 2)


def build_blocks(space: Space) -> list[Block]:
    quotient, system = space.quotient, space.system
    top = quotient.classes.degree
    bases = [[mask for mask in quotient.classes.closures if mask.bit_count() <= k] for k in range(top // 2 + 1)]
    moment = _matrix(quotient, None, bases[-1])
    blocks = [Block(None, ONE, *(_without_kernel(bases[-1], moment) if quotient.pivots else (bases[-1], moment)))]
    implied, seen = {row.index for row in system.linear if _implied(row, space)}, set()
    for index, row in enumerate(system.problem.rows):
        if index in implied or row.relation == "=" or (written := degree(row.polynomial)) > top:
            continue
        scale = 1 / natural_scale(system.rows[index])
        g, basis = scaled(system.rows[index], scale), bases[(top - written) // 2]
        if (key := (len(basis), frozenset((mask, str(value)) for mask, value in g.items()))) not in seen:
            seen.add(key)
            kept, matrix = _without_kernel(basis, _matrix(quotient, g, basis))
            blocks += [Block(index, scale, kept, matrix)] if kept else []
    return blocks


def _implied(row: LinearRow, space: Space) -> bool:
    """Whether the moment block implies the row's: it holds on the cube, or is its own square up to a factor."""
    sizes = set(map(abs, row.weights.values()))
    if row.slack(row.negative) - sum(weight for weight, _ in row.positive) >= 0:
        return True
    classes = space.quotient.classes
    if len(row.weights) == 2 and not row.positive:
        return sizes == {row.constant} and classes.representative(row.negative) is None
    if len(sizes) != 1 or len(row.weights) > 50:
        return False
    g = scaled(space.system.rows[row.index], fmpq(row.scale, sizes.pop()))
    return classes.reduce(product(g, g)) == classes.reduce(g)


def _matrix(quotient: Quotient, g: Poly | None, basis: Sequence[int]) -> PencilBlock:
    form = quotient.form if g is None else cache(lambda mask: quotient.reduce(product(g, {mask: ONE})))
    pairs = ((i, j, a | b) for i, a in enumerate(basis) for j, b in enumerate(basis[: i + 1]))
    return PencilBlock(len(basis), {(i, j): entry for i, j, mask in pairs if (entry := form(mask))})


def _without_kernel(basis: Sequence[int], matrix: PencilBlock) -> tuple[Sequence[int], PencilBlock]:
    """Drop the rows that depend on earlier ones at every point, as seen at three random points modulo a prime."""
    if matrix.order == 1 or not matrix.entries:
        return (basis if matrix.entries else []), matrix
    stacked, chance = nmod_mat(3 * matrix.order, matrix.order, PRIME), random.Random(0)
    for offset in range(0, 3 * matrix.order, matrix.order):
        for (i, j), value in _at_random_point(matrix, chance):
            stacked[offset + i, j] = stacked[offset + j, i] = value
    echelon, rank = stacked.rref()
    columns = iter(range(matrix.order))
    place = {next(j for j in columns if int(echelon[i, j])): i for i in range(rank)}
    entries = {(place[i], place[j]): form for (i, j), form in matrix.entries.items() if i in place and j in place}
    return [basis[j] for j in place], PencilBlock(rank, entries)


def _at_random_point(matrix: PencilBlock, chance: random.Random) -> Iterator[tuple[tuple[int, int], nmod]]:
    coordinate = cache(lambda _: chance.getrandbits(60))
    values: dict[int, nmod] = {}
    for place, form in matrix.entries.items():
        if id(form) not in values:
            values[id(form)] = nmod(_evaluate(form, [coordinate(k) for k in form]), PRIME)
        yield place, values[id(form)]


def _evaluate(form: Form, values: Sequence[int]) -> fmpq:
    return sum((share * value for share, value in zip(form.values(), values, strict=True)), fmpq(0))
