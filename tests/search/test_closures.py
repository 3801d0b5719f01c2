"""Closures, the sign test and the paper's degree bounds, against brute force."""

from itertools import combinations

from hypothesis import given
from hypothesis import strategies as st

import squarely
from small_systems import any_systems, closed_systems, guaranteed_systems, names, polynomial, solutions
from squarely import Problem
from squarely._search.boolean.clock import Clock
from squarely._search.boolean.identities.classes import Classes
from squarely._search.boolean.identities.orientation import find_flips, sign_class
from squarely._search.boolean.identities.space import orientations
from squarely._search.outcomes import conclude
from squarely._values.cube import bits
from squarely_kernel.grammar import Conclusion, Inequality, Row


def supports(system):
    return [sum(system.cube.bit[x] for x in ones) ^ system.cube.flip for ones in solutions(system.problem)]


def counted_degree(derivations, step):
    claim = Inequality(derivations.steps[step].polynomial), [Conclusion(step)]
    result = conclude(derivations.system.problem, [claim], derivations.steps, squarely.Limits())
    assert result.verdict == "verified", result.reason
    assert "rules" not in result.report()
    return result.proof_degree


@given(guaranteed_systems)
def test_a_closure_is_the_least_solution_above_a_set(problem):
    (derivations,) = orientations(problem)
    points, propagator = supports(derivations.system), derivations.propagator
    assert (propagator.root is None) == (not points)
    for mask in range(2 ** len(problem.boolean)) if points else ():
        above = [point for point in points if point & mask == mask]
        assert propagator.extend(propagator.root, mask) == min(above, key=int.bit_count, default=None)


@given(any_systems())
def test_propagation_is_sound_for_any_rows(problem):
    for derivations in orientations(problem):
        propagator = derivations.propagator
        for point in supports(derivations.system):
            assert propagator.extend(propagator.root, point) == point


@given(guaranteed_systems)
def test_propagation_has_degree_four(problem):
    (derivations,) = orientations(problem)
    root = derivations.propagator.root
    steps = [derivations.impossible(0)] if root is None else [derivations.pair(bit, 0)[0] for bit in bits(root)]
    assert all(counted_degree(derivations, step) <= 4 for step in steps)


@given(guaranteed_systems)
def test_conditioning_on_s_variables_has_degree_2s_plus_4(problem):
    (derivations,) = orientations(problem)
    propagator = derivations.propagator
    for mask in range(1, 2 ** len(problem.boolean), 3) if propagator.root is not None else ():
        if propagator.extend(propagator.root, mask) is None:
            assert counted_degree(derivations, derivations.impossible(mask)) <= 2 * mask.bit_count() + 4


@given(guaranteed_systems)
def test_both_signs_of_a_basis_element_have_degree_4t_plus_4(problem):
    (derivations,) = orientations(problem)
    if derivations.propagator.root is None:
        assert solutions(problem) == []
        return
    for lead, tail in Classes(derivations.propagator, len(problem.boolean), 4, Clock()).basis.items():
        assert all(counted_degree(derivations, s) <= 4 * lead.bit_count() + 4 for s in derivations.pair(lead, tail))


def passes(problem, flipped):
    signs = [(row.polynomial, sign) for row in problem.rows for sign in ((1, -1) if row.relation == "=" else (1,))]
    return all(sum((c * sign > 0) != (m[0] in flipped) for m, c in p.items() if m) <= 1 for p, sign in signs)


@given(st.lists(st.dictionaries(st.sampled_from(names(5)), st.sampled_from([-1, 1]), max_size=3), max_size=6))
def test_flips_are_found_exactly_when_they_exist(rows):
    problem = Problem(names(5), (), tuple(Row(polynomial({(x,): c for x, c in row.items()}), ">=") for row in rows))
    exist = any(passes(problem, flipped) for k in range(6) for flipped in combinations(names(5), k))
    flips = find_flips(problem)
    assert (flips is not None) == exist
    assert flips is None or passes(problem, flips)


@given(closed_systems("max"))
def test_a_covering_system_is_called_max_closed(problem):
    assert "Max-closed" in sign_class(problem)


def test_a_long_chain_is_refuted_with_a_step_a_link():
    x = names(2000)
    rows = [{(x[0],): 1, (): -1}, *({(b,): 1, (a,): -1} for a, b in zip(x, x[1:], strict=False)), {(x[-1],): -1}]
    result = squarely.refute(Problem(x, (), tuple(Row(polynomial(row), ">=") for row in rows)))
    assert (result.infeasible, result.proof_degree) == (True, 4)
    assert result.certificate.count(b'"terms"') == 2001
