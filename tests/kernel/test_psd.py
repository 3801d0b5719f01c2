"""The PSD test against principal minors, with hints that are honest, useless or hostile."""

import random
from contextlib import nullcontext
from itertools import combinations, product

import pytest
from flint import fmpq_mat, fmpz, fmpz_mat

from kernel_samples import hint_shows_psd
from squarely._values.elimination import negative_witness
from squarely_kernel import Limits
from squarely_kernel.grammar import Hint, Matrix
from squarely_kernel.refusals import Rejected
from squarely_kernel.rules import _psd


def integers(rows, over=1):
    return Matrix([[fmpz(entry) for entry in row] for row in rows], fmpz(over))


def is_psd(rows):
    subsets = (s for size in range(1, len(rows) + 1) for s in combinations(range(len(rows)), size))
    return all(fmpz_mat([[rows[i][j] for j in s] for i in s]).det() >= 0 for s in subsets)


def near_the_boundary(chance):
    """A Gram matrix of low rank, perhaps with one pair of entries moved."""
    order, rank = chance.randint(1, 5), chance.randint(1, 4)
    root = fmpz_mat(order, rank, [chance.randint(-2, 2) for _ in range(order * rank)])
    rows, i, j = (root * root.transpose()).tolist(), chance.randrange(order), chance.randrange(order)
    rows[i][j] = rows[j][i] = rows[i][j] + chance.randint(-1, 1)
    return rows


def test_the_characteristic_polynomial_and_elimination_agree_with_the_minors():
    chance = random.Random(0)
    small = [[[a, b, c], [b, d, e], [c, e, f]] for a, b, c, d, e, f in product((-1, 0, 1), repeat=6)]
    for rows in small + [near_the_boundary(chance) for _ in range(300)]:
        witness = negative_witness(integers(rows).rows)
        assert is_psd(rows) == (not witness), rows
        with pytest.raises(Rejected) if witness else nullcontext():
            _psd.check_psd(integers(rows), len(rows), None, Limits())
        if witness:
            w = fmpq_mat([witness])
            assert (w * fmpq_mat(rows) * w.transpose())[0, 0] < 0, rows


def test_no_hint_shows_a_matrix_psd_that_is_not():
    chance, shown = random.Random(1), 0
    for _ in range(1000):
        rows = near_the_boundary(chance)
        pivots = chance.sample(range(len(rows)), chance.randint(0, min(2, len(rows))))
        factor = integers([[chance.randint(-2, 2)] for _ in pivots], chance.randint(1, 3))
        span = integers([[chance.randint(-1, 1) for _ in pivots] for _ in rows], chance.randint(1, 2))
        if hint_shows_psd(
            integers(rows, chance.randint(1, 3)), Hint(pivots, factor, chance.choice([span, None])), Limits()
        ):
            shown += 1
            assert is_psd(rows), rows
    assert shown > 30


def test_honest_hints_work_without_elimination():
    none = Limits(elimination=0)
    definite = integers([[50, 100], [100, 250]], 50)
    assert hint_shows_psd(definite, Hint([0, 1], integers([[27, 0], [66, 0]], 30)), none)
    assert not hint_shows_psd(definite, Hint([0, 1], integers([[1, 0], [2, 1]])), none), "dominance must be strict"
    singular, span = integers([[4000, 2000], [2000, 1000]]), integers([[2], [1]], 2)
    assert hint_shows_psd(singular, Hint([0], integers([[1]]), span), none)
    assert hint_shows_psd(singular, Hint([1], integers([[0]])), Limits())


def test_the_primes_are_distinct_and_their_product_passes_hadamards_bound(monkeypatch):
    used, real = [], _psd.nmod_mat
    monkeypatch.setattr(_psd, "nmod_mat", lambda matrix, prime: used.append(prime) or real(matrix, prime))
    for order, length in product((1, 2, 3, 4, 8, 16, 17), (1, 14, 15, 29, 30, 59, 60, 61, 200)):
        used.clear()
        entry = 2**length - 1
        assert _psd.rank_at_most(fmpz_mat([[entry] * (order + 1)] * (order + 1)), length, order, Limits())
        assert len(set(used)) == len(used) and all(fmpz(prime).is_prime() and prime < 2**63 for prime in used)
        modulus = fmpz(1)
        for prime in used:
            modulus *= prime
        assert modulus**2 > ((order + 1) * entry**2) ** (order + 1)
