"""Random problems of SDPLIB's families, as text in SDPA's format: minimise c'x where sum of x_k*F_k - F_0 is PSD."""

from itertools import combinations, combinations_with_replacement, product

import numpy as np
import scipy.linalg


def text(costs, sizes, entries, digits=17):
    """An entry is (k, block, i, j, value), with the block and the place counted from 0."""
    lines = [str(len(costs)), str(len(sizes)), " ".join(map(str, sizes)), " ".join(f"{c:.{digits}g}" for c in costs)]
    lines += [f"{k} {block + 1} {i + 1} {j + 1} {value:.{digits}g}" for k, block, i, j, value in entries if value]
    return "\n".join(lines) + "\n"


def upper(k, block, matrix):
    return [(k, block, i, j, matrix[i, j]) for i, j in zip(*np.nonzero(np.triu(matrix)), strict=True)]


def symmetric_units(n):
    for i, j in combinations_with_replacement(range(n), 2):
        unit = np.zeros((n, n))
        unit[i, j] = unit[j, i] = 1
        yield unit


def edges(n, density, seed):
    return np.argwhere(np.triu(np.random.default_rng(seed).random((n, n)) < density, 1)).tolist()


def laplacian(n, density, seed):
    matrix = np.zeros((n, n))
    for i, j in edges(n, density, seed):
        matrix[np.ix_([i, j], [i, j])] += [[1, -1], [-1, 1]]
    return matrix


def mcp(n, density, seed=0):
    return text([1] * n, [n], upper(0, 0, laplacian(n, density, seed) / 4) + [(i + 1, 0, i, i, 1) for i in range(n)])


def qp(n, density, seed=0):
    """A quadratic over a box."""
    diagonal = [(i % n + 1, 0, i, i, 1) for i in range(2 * n)]
    return text([1] * n, [2 * n], [(0, 0, i, j, (-1) ** (i + j // 3)) for i, j in edges(n, density, seed)] + diagonal)


def gpp(n, density, seed=0):
    """Bisection. Every Y annihilates the vector of ones."""
    entries = upper(0, 0, -laplacian(n, density, seed) / 4) + upper(1, 0, np.ones((n, n)))
    return text([0] + [1] * n, [n], entries + [(i + 2, 0, i, i, 1) for i in range(n)])


def theta(n, pairs):
    entries = upper(0, 0, np.ones((n, n))) + upper(1, 0, np.eye(n))
    return text([1] + [0] * len(pairs), [n], entries + [(k + 2, 0, i, j, 0.5) for k, (i, j) in enumerate(pairs)])


def theta_by_signs(n, pairs):
    """As in thetaG11: Y has a unit diagonal, and a matrix of rank 1 for each edge."""
    entries = [(0, 0, i, i, 0.5) for i in range(n)] + [(0, 0, i, n, 0.25) for i in range(n)]
    entries += [(i + 1, 0, i, i, 1) for i in range(n + 1)]
    for k, pair in enumerate(pairs, n + 2):
        entries += [(k, 0, i, j, 1) for i, j in combinations_with_replacement([*sorted(pair), n], 2)]
    return text([1] * (n + 1 + len(pairs)), [n + 1], entries)


def control(n, seed=0):
    a, b, c = np.random.default_rng(seed).uniform(-100, 100, (3, n, n)).round(4)
    zero, entries, k = np.zeros((n, n)), upper(0, 1, np.eye(n)), 0
    for k, p in enumerate(symmetric_units(n), 1):
        entries += upper(k, 0, np.block([[-p @ a - a.T @ p, -p @ b], [zero, zero]])) + upper(k, 1, p)
    for i in range(n):
        entries += [*upper(k + 1 + i, 0, -np.outer(c[i], c[i])), (k + 1 + i, 0, n + i, n + i, 1)]
    return text([0] * (k + n) + [-1], [2 * n, n], entries + upper(k + n + 1, 0, -np.eye(2 * n)), 6)


def hinf(n, seed=0, singular=True):
    """The H-infinity synthesis of Gahinet and Apkarian. A singular plant has no direct terms."""
    rng = np.random.default_rng(seed)
    a, (b1, b2, c1, c2) = rng.standard_normal((n, n)), rng.standard_normal((4, n, 1))
    entries, k = [(0, 2, i, n + i, -1) for i in range(n)], 1
    for side, (a_, b, c, used) in enumerate([(a, b1, c1, b2), (a.T, c1, b1, c2)]):
        free = scipy.linalg.null_space(np.append(used, 0 if singular else rng.standard_normal())[None, :])
        top, last = free[:n], free[n:]
        entries += [(0, side, i, n, x) for i, x in enumerate((top.T @ b).ravel())]
        entries += [*upper(1, side, last.T @ last), (1, side, n, n, 1)]
        for unit in symmetric_units(n):
            half, k = top.T @ a_ @ unit @ top + top.T @ unit @ c @ last, k + 1
            entries += upper(k, side, -half - half.T)
            entries += [(k, 2, i + side * n, j + side * n, 1) for _, _, i, j, _ in upper(k, 2, unit)]
    return text([1] + [0] * (k - 1), [n + 1, n + 1, 2 * n], entries)


def qap(n, seed=0):
    """The assignment relaxation of Zhao, Karisch, Rendl and Wolkowicz. No Y is definite."""
    rng, one, ones = np.random.default_rng(seed), np.eye(n), np.ones((n, n))
    flows, distances = (np.triu(m, 1) + np.triu(m, 1).T for m in rng.integers(0, 10, (2, n, n)))
    sums = np.kron(one, ones) + np.kron(ones, one)
    balance = np.block([[np.full((1, 1), 2 * n), np.full((1, n * n), -2)], [np.full((n * n, 1), -2), sums]])
    entries = upper(0, 0, -np.pad(np.kron(flows, distances), (1, 0))) + upper(1, 0, balance) + [(2, 0, 0, 0, 1)]
    costs = [0, 1]
    for i in range(1, n * n + 1):
        costs.append(0)
        entries += [(len(costs), 0, 0, i, 1), (len(costs), 0, i, i, -2)]
    for i, j in combinations(range(n * n), 2):
        if sums[i, j]:
            costs.append(0)
            entries.append((len(costs), 0, i + 1, j + 1, 1))
    return text(costs, [n * n + 1], entries)


def bars(width, height):
    """For each bar of a grid whose left side is fixed, its strain and its turn as forms in the displacements."""
    nodes = list(product(range(width + 1), range(height + 1)))
    for p, q in combinations(range(len(nodes)), 2):
        step = np.subtract(nodes[q], nodes[p])
        if np.abs(step).max() == 1 and nodes[q][0]:
            forms = np.zeros((2, len(nodes), 2))
            forms[:, q] = np.array([step, [-step[1], step[0]]]) / (step @ step)
            forms[:, p] = -forms[:, q]
            yield forms[:, height + 1 :].reshape(2, -1)


def truss(width, height, loads, seed=0):
    """The stiffest truss under several loads: a small block for each bar."""
    strains = [strain for strain, _ in bars(width, height)]
    rng, free = np.random.default_rng(seed), len(strains[0])
    forces = rng.standard_normal((loads, free)) * (rng.random((loads, free)) < 3 / free)
    forces[:, -1] += 1
    last = 1 + loads * (free + 1)
    entries = [(0, len(strains), 0, 0, -1)] + [(2 + j, len(strains), 0, 0, -1) for j in range(loads)]
    for block, strain in enumerate(strains):
        entries += [(1, block, 0, 0, 1)] + [(2 + j, block, j + 1, j + 1, 1) for j in range(loads)]
        entries += [(k, block, 0, j + 1, x) for j in range(loads) for k, x in enumerate(strain, 2 + loads + j * free)]
    assert max(entry[0] for entry in entries) == last
    return text([1, *[0] * loads, *(-2 * forces.ravel())], [loads + 1] * len(strains) + [1], entries, 7)


def arch(width, height, seed=0):
    """The lightest frame that does not buckle: stiff along its bars, and barely so across them."""
    members, rng = list(bars(width, height)), np.random.default_rng(seed)
    entries = [(0, 0, i, i, 1) for i in range(members[0].shape[1]) if rng.random() < 0.3]
    for k, (strain, turn) in enumerate(members, 1):
        entries += upper(k, 0, 4900 * np.outer(strain, strain) + 12 * np.outer(turn, turn))
        entries += [(k, 1, k - 1, k - 1, 1), (0, 1, k - 1, k - 1, 1e-6)]
    return text([2] * len(members), [members[0].shape[1], -len(members)], entries, 10)


def infeasible(m, n, seed=0):
    """Some definite Y is orthogonal to each F_k, up to rounding, and not to F_0."""
    rng = np.random.default_rng(seed)
    matrices = [g + g.T for g in rng.standard_normal((m + 1, n, n))]
    y = (root := rng.standard_normal((n, n + 2))) @ root.T
    matrices = [f - y * ((f * y).sum() - n * (k == 0)) / (y * y).sum() for k, f in enumerate(matrices)]
    return text([np.trace(f) for f in matrices[1:]], [n], [e for k, f in enumerate(matrices) for e in upper(k, 0, f)])


def unbounded(m, n, seed=0):
    """The sum of the F_k is definite, and that of the costs negative."""
    rng = np.random.default_rng(seed)
    matrices, costs = [g + g.T for g in rng.standard_normal((m + 1, n, n))], rng.standard_normal(m)
    matrices[1] = (root := rng.standard_normal((n, n + 2))) @ root.T / n - sum(matrices[2:])
    return text(costs - costs.mean() - 0.1, [n], [e for k, f in enumerate(matrices) for e in upper(k, 0, f)])
