"""Seeded inputs."""

import json
import random
from collections.abc import Iterable
from itertools import combinations, combinations_with_replacement, islice
from pathlib import Path

import numpy as np
from flint import fmpz, fmpz_mat

from squarely._exact.hints import find_hint
from squarely_kernel.grammar import Matrix
from squarely_kernel.polynomials import spell_monomial


def write_graph(path: Path, order: int, edges: Iterable[tuple[int, int]]) -> Path:
    lines = [f"e {u + 1} {v + 1}" for u, v in edges]
    path.write_text("\n".join([f"p edge {order} {len(lines)}", *lines, ""]), encoding="utf-8")
    return path


def random_graph(folder: Path, order: int, density: float = 0.5) -> Path:
    generator = random.Random(0)
    edges = (edge for edge in combinations(range(order), 2) if generator.random() < density)
    return write_graph(folder / f"random{order}.col", order, edges)


def paley_graph(folder: Path, prime: int) -> Path:
    """With its vertices shuffled."""
    squares, place = {x * x % prime for x in range(1, prime)}, random.Random(0).sample(range(prime), prime)
    edges = ((place[u], place[v]) for u, v in combinations(range(prime), 2) if v - u in squares)
    return write_graph(folder / f"paley{prime}.col", prime, edges)


def assignment(folder: Path, side: int) -> Path:
    generator, names = random.Random(0), np.array([[f"x{i}_{j}" for j in range(side)] for i in range(side)])
    costs = " + ".join(f"{generator.randint(1, 20)}*{name}" for name in names.flat)
    lines = [
        "boolean " + " ".join(names.flat),
        f"minimize {costs}",
        *(" + ".join(x) + " = 1" for x in [*names, *names.T]),
    ]
    path = folder / f"assignment{side}.sos"
    path.write_text("\n".join([*lines, ""]), encoding="utf-8")
    return path


def rosenbrock(folder: Path, count: int) -> Path:
    terms = (f"100*(x{i + 1} - x{i}^2)^2 + (1 - x{i})^2" for i in range(1, count))
    path = folder / f"rosenbrock{count}.sos"
    path.write_text(f"real x1..x{count}\nminimize {' + '.join(terms)}\n", encoding="utf-8")
    return path


def precedence_chain(folder: Path, length: int) -> Path:
    """x0 is 1, each variable forces the next, and the last is 0."""
    lines = ["boolean " + " ".join(f"x{i}" for i in range(length)), "x0 >= 1", f"x{length - 1} <= 0"]
    path = folder / f"chain{length}.sos"
    path.write_text("\n".join([*lines, *(f"x{i} <= x{i + 1}" for i in range(length - 1)), ""]), encoding="utf-8")
    return path


def gram_matrix(order: int, definite: bool) -> list[list[int]]:
    """B*B' with entries of about 40 bits. B has twice as many columns as rows, or else half as many."""
    width = 2 * order if definite else order // 2
    largest = int((2**40 * 3 / width) ** 0.5)
    factor = np.random.default_rng(0).integers(-largest, largest, (order, width))
    return list((factor @ factor.T).tolist())


def monomial_basis(order: int) -> list[tuple[str, ...]]:
    """The first monomials in ten variables. Those of degree 4 at most number 1,001."""
    names = [f"x{i}" for i in range(10)]
    return list(islice((m for k in range(9) for m in combinations_with_replacement(names, k)), order))


def gram_polynomial(basis: list[tuple[str, ...]], rows: list[list[int]]) -> dict[str, int]:
    total: dict[tuple[str, ...], int] = {}
    for a, row in zip(basis, rows, strict=True):
        for b, entry in zip(basis, row, strict=True):
            key = tuple(sorted(a + b))
            total[key] = total.get(key, 0) + entry
    return {spell_monomial(monomial): value for monomial, value in total.items()}


def dense_certificate(folder: Path, order: int, definite: bool = True) -> tuple[Path, fmpz_mat]:
    """A certificate of one Gram matrix with its hint, and the hint's factor."""
    rows, basis = gram_matrix(order, definite), monomial_basis(order)
    gram = Matrix([list(map(fmpz, row)) for row in rows], fmpz(1))
    hint = find_hint(gram)
    if hint is None:
        raise RuntimeError("the sample has no hint")

    def written(matrix: Matrix) -> dict[str, object]:
        return {"denominator": str(matrix.denominator), "rows": [" ".join(map(str, row)) for row in matrix.rows]}

    p = {monomial: str(value) for monomial, value in gram_polynomial(basis, rows).items()}
    sos = {"gram": written(gram), "basis": list(map(spell_monomial, basis))}
    sos["hint"] = {"pivots": list(hint.pivots), "factor": written(hint.factor)}
    statement = {"boolean": [], "real": sorted(set().union(*basis)), "rows": [], "claims": [{"inequality": p}]}
    steps = [{"polynomial": p, "terms": [{"sos": sos}]}]
    path = folder / f"gram{order}.json"
    path.write_text(json.dumps({"squarely": 1, "statement": statement, "steps": steps, "evidence": [[{"step": 0}]]}))
    return path, fmpz_mat(list(hint.factor.rows))
