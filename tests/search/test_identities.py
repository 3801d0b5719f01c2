"""`identities` against linear algebra and Buchberger-Möller on the enumerated solutions."""

from itertools import combinations_with_replacement

import pytest
from flint import fmpq_mat
from hypothesis import given

import squarely
from small_systems import any_systems, guaranteed_systems, polynomial, solutions, value
from squarely._values.result import statement_in


def graded_lex(variables, degree):
    """Ordinary monomials from the least up, the first variable being the greatest."""
    return [m for k in range(degree + 1) for m in reversed(list(combinations_with_replacement(variables, k)))]


def evaluations(monomials, points):
    return fmpq_mat(len(points), len(monomials), [int(set(m) <= ones) for ones in points for m in monomials])


def divides(a, b):
    return all(a.count(x) <= b.count(x) for x in a)


def buchberger_moeller(variables, points, degree):
    standard, basis = [], {}
    for monomial in graded_lex(variables, degree):
        if any(divides(lead, monomial) for lead in basis):
            continue
        echelon, rank = evaluations([*standard, monomial], points).rref()
        if rank > len(standard):
            standard.append(monomial)
        else:
            tail = {m: str(-echelon[i, len(standard)]) for i, m in enumerate(standard)}
            basis[monomial] = polynomial({monomial: 1} | tail)
    return list(basis.values())


def listed(result):
    assert result.verdict == "verified", result.reason
    return statement_in(result).claims[0].equations


def as_set(polynomials):
    return {frozenset((m, str(c)) for m, c in p.items()) for p in polynomials}


@pytest.mark.parametrize("degree", [2, 4])
@given(guaranteed_systems)
def test_the_basis_is_that_of_buchberger_moeller(degree, problem):
    result = squarely.identities(problem, degree=degree, groebner=True)
    assert as_set(listed(result)) == as_set(buchberger_moeller(problem.boolean, solutions(problem), degree))
    assert result.proof_degree <= 4 * degree + 4 and result.report()["complete"]


@pytest.mark.parametrize("degree", [2, 4])
@given(guaranteed_systems.filter(solutions))
def test_the_list_spans_all_identities(degree, problem):
    result, monomials = squarely.identities(problem, degree=degree), graded_lex(problem.boolean, degree)
    rows = [[p.get(tuple(sorted(m)), 0) for m in monomials] for p in listed(result)]
    assert fmpq_mat(rows).rank() == len(monomials) - evaluations(monomials, solutions(problem)).rank()
    assert result.proof_degree <= 4 * degree + 4


@given(any_systems())
def test_identities_of_any_system_vanish_and_completeness_is_not_overstated(problem):
    result, points = squarely.identities(problem, groebner=True), solutions(problem)
    assert all(value(p, ones) == 0 for p in listed(result) for ones in points)
    if result.report()["complete"]:
        assert as_set(listed(result)) == as_set(buchberger_moeller(problem.boolean, points, 2))
