"""The kernel's shortcuts for listed solutions, against plain evaluation."""

import random
from itertools import combinations

import pytest
from flint import fmpq

from squarely_kernel.grammar import Row, Statement
from squarely_kernel.refusals import Rejected
from squarely_kernel.rules._moments import check_solutions, flip

NAMES = "abcd"
SUBSETS = [subset for size in range(len(NAMES) + 1) for subset in combinations(NAMES, size)]


def polynomial(chance):
    return {m: fmpq(chance.choice([-1, 1, 2])) for m in chance.sample(SUBSETS[:12], chance.randint(1, 4))}


def value(p, ones):
    return sum(c for m, c in p.items() if set(m) <= ones)


def holds(row, ones):
    number = value(row.polynomial, ones)
    return {">=": number >= 0, ">": number > 0, "=": number == 0}[row.relation]


def test_flipping_a_polynomial_is_flipping_the_point():
    chance = random.Random(0)
    for base in map(frozenset, SUBSETS):
        p = polynomial(chance)
        flipped = flip(p, base)
        assert all(value(flipped, set(s)) == value(p, base ^ set(s)) for s in SUBSETS)


def test_a_point_is_refused_exactly_if_a_row_fails_and_the_first_is_named():
    chance = random.Random(1)
    for _ in range(60):
        rows = [Row(polynomial(chance), chance.choice([">=", ">=", ">", "="])) for _ in range(3)]
        statement, base = Statement(NAMES, (), rows, ()), frozenset(chance.choice(SUBSETS))
        for s in SUBSETS[::2]:
            if failing := [i for i, row in enumerate(rows) if not holds(row, base ^ set(s))]:
                with pytest.raises(Rejected, match=f"row {failing[0]} fails"):
                    check_solutions({s: fmpq(1)}, base, statement)
            else:
                check_solutions({s: fmpq(1)}, base, statement)


def test_two_monomials_of_a_row_are_noticed_in_whatever_order_they_are_met():
    for u, v in combinations(NAMES, 2):
        statement = Statement(NAMES, (), [Row({(x,): fmpq(1)}, ">=") for x in NAMES], ())
        statement.rows.append(Row({(): fmpq(1), (u,): fmpq(-1), (v,): fmpq(-1)}, ">="))
        with pytest.raises(Rejected, match="row 4 fails"):
            check_solutions({tuple(NAMES): fmpq(1)}, frozenset(), statement)
