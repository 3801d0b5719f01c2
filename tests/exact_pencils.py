"""Pencils built straight from their definitions, and an exact judge of what a solver makes of them."""

from itertools import combinations

from flint import fmpq, fmpq_mat, fmpz_mat

from squarely._solvers.gap import value_at
from squarely._solvers.pencil import Pencil, PencilBlock
from squarely._values.elimination import negative_witness

ONE = fmpq(1)


def cycle(n):
    return [(i, (i + 1) % n) for i in range(n)]


def moment_pencil(n, edges=(), *, degree=2, weights=None, rows=(), interior=True):
    """Stable sets of a graph, with further rows (a, b) for a.x <= b. The coordinates are the stable sets."""
    banned = {frozenset(edge) for edge in edges}
    levels = [[frozenset()]]
    for _ in range(degree):
        grown = (s | {v} for s in levels[-1] for v in range(max(s, default=-1) + 1, n))
        levels.append([s for s in grown if not banned & set(map(frozenset, combinations(s, 2)))])
    index = {s: k for k, s in enumerate(s for level in levels for s in level)}

    def block(g, half):
        basis = [s for s in index if len(s) <= half]
        entries = {}
        for i, a in enumerate(basis):
            for j, b in enumerate(basis[: i + 1]):
                form = {}
                for m, c in g.items():
                    if (k := index.get(a | b | m)) is not None:
                        form[k] = form.get(k, 0) + fmpq(c)
                if form := {k: c for k, c in form.items() if c}:
                    entries[i, j] = form
        return PencilBlock(len(basis), entries)

    blocks = [block({frozenset(): 1}, degree // 2)]
    for a, b in rows:
        blocks.append(block({frozenset(): b} | {frozenset([v]): -c for v, c in enumerate(a)}, degree // 2 - 1))
    objective = {index[frozenset([v])]: fmpq(w) for v, w in enumerate(weights or [1] * n) if w}
    centre = [fmpq(sum(s <= t for t in index), len(index)) for s in index if s] if interior else None
    return Pencil(len(index) - 1, objective, blocks, centre)


def scalar(form):
    return PencilBlock(1, {(0, 0): {k: fmpq(c) for k, c in form.items()}})


def matrix_at(block, point):
    matrix = fmpq_mat(block.order, block.order)
    for (i, j), form in block.entries.items():
        matrix[i, j] = matrix[j, i] = value_at(form, point)
    return matrix


def checked_sides(pencil, solution):
    """The value attained, or None, and the bound proved, after exact checks of both."""
    grams = [fmpq_mat(fmpz_mat(list(gram.rows))) / gram.denominator for gram in solution.grams]
    for gram in grams:
        assert gram == gram.transpose()
        assert not negative_witness(gram.numer_denom()[0].tolist())
    rest = dict(pencil.objective)
    for block, gram in zip(pencil.blocks, grams, strict=True):
        for (i, j), form in block.entries.items():
            for k, c in form.items():
                rest[k] = rest.get(k, 0) + c * sum(gram[position] for position in {(i, j), (j, i)})
    bound = sum((abs(c) if k else c for k, c in rest.items()), fmpq(0))
    if solution.point is None:
        return None, bound
    assert len(solution.point) == pencil.dimension
    for block in pencil.blocks:
        assert not negative_witness(matrix_at(block, solution.point).numer_denom()[0].tolist())
    return value_at(pencil.objective, solution.point), bound


def negated_square(a, b):
    """Maximise -(a.x - b)^2 over the cube's moments. If a.x = b at one 0/1 point, as far as it can be from the
    others, then both optimal matrices have rank 1: the optimum 0 is not strictly complementary."""
    n = len(a)
    cube = moment_pencil(n)
    objective = {0: fmpq(-b * b)} | {1 + i: fmpq(2 * b * c - c * c) for i, c in enumerate(a)}
    objective |= {k: fmpq(-2 * c * d) for k, (c, d) in enumerate(combinations(a, 2), n + 1)}
    return Pencil(cube.dimension, {k: c for k, c in objective.items() if c}, cube.blocks, cube.interior)
