"""Flattening: one identity, the same statement, and no more than the counted degree."""

import json

import pytest
from flint import fmpq, fmpz
from hypothesis import given, settings
from hypothesis import strategies as st

import small_systems
import squarely
from small_systems import closed_systems, polynomial
from squarely._flatten.booleans import boolean_multipliers
from squarely._values.errors import NotFound, OverLimit
from squarely._values.result import judge, theorems_in
from squarely_kernel import Limits, check_file
from squarely_kernel import grammar as f
from squarely_kernel._reader import read
from squarely_kernel.polynomials import ONE, affine, collect, degree, times
from support import SHARED, needs_shared, run, run_json

X, Y = ("x",), ("y",)
min_or_max = st.sampled_from(["min", "max"])


def squares(*roots, weight=ONE):
    return f.Squares([(weight, polynomial(root)) for root in roots])


def matrix(rows, denominator=1):
    return f.Matrix([list(map(fmpz, row)) for row in rows], fmpz(denominator))


def proved(steps, rows=(), *, boolean=(), real=(), claim=None):
    statement = f.Statement(boolean, real, rows, [claim or f.Inequality(steps[-1].polynomial)])
    result = judge(f.Certificate(1, statement, steps, [[f.Conclusion(len(steps) - 1)]]))
    assert result, result.reason
    return result


def is_flat(step):
    cites = any(isinstance(term, f.PairMultiple) or getattr(term, "steps", ()) for term in step.terms)
    return step.booleans is not None and not cites


def flattened(result):
    """The flattened certificate, once it is seen to keep every promise."""
    flat = squarely.flatten(result)
    assert flat and flat.digest == result.digest and flat.claim == result.claim
    for before, after in zip(theorems_in(result), theorems_in(flat), strict=True):
        assert (after.degree or 0) <= (before.degree or 0)
    certificate = read(flat.certificate, Limits())
    for claim, pieces in zip(certificate.statement.claims, certificate.evidence, strict=True):
        if not (isinstance(claim, f.Bracket) and claim.bracket == "K"):
            assert all(is_flat(certificate.steps[piece.step]) for piece in pieces if isinstance(piece, f.Conclusion))
    return certificate


@settings(max_examples=25)
@given(min_or_max.flatmap(closed_systems), st.sampled_from([2, 4]))
def test_a_flattened_bound_has_at_most_the_counted_degree(problem, top):
    result = squarely.bound(problem, degree=top)
    assert result and result.proof_degree <= 4 * top + 4
    flattened(result)


@settings(max_examples=25)
@given(min_or_max.flatmap(closed_systems), st.sampled_from([2, 4]), st.booleans())
def test_flattened_identities_have_at_most_the_counted_degree(problem, top, groebner):
    flattened(squarely.identities(problem, degree=top, groebner=groebner))


@settings(max_examples=25)
@given(min_or_max.flatmap(closed_systems).filter(lambda problem: not small_systems.solutions(problem)))
def test_a_flattened_refutation_has_degree_four(problem):
    result = squarely.refute(problem)
    assert result.infeasible and result.proof_degree <= 4
    assert len(flattened(result).steps) == 1


@settings(max_examples=15)
@given(small_systems.any_systems())
def test_bounds_with_equations_and_polynomial_rows(problem):
    result = squarely.bound(problem)
    if result and set(result.report().get("rules", ())) <= {"rounding"}:
        flattened(result)


@given(
    st.dictionaries(st.lists(st.sampled_from("xyr"), max_size=6).map(lambda m: tuple(sorted(m))), st.integers(-3, 3))
)
def test_the_boolean_multipliers_make_up_the_reduction(terms):
    p, boolean = polynomial(terms), frozenset("xy")
    multipliers = boolean_multipliers(p, boolean)
    total = [term for x, u in multipliers for term in times(u, {(x, x): ONE, (x,): -ONE}).items()]
    assert collect([*total, *collect(p.items(), boolean).items()]) == p
    assert all(x in boolean and degree(u) + 2 <= degree(p) for x, u in multipliers)


def test_a_bound_keeps_only_what_its_bracket_needs_and_says_so():
    result = squarely.bound(small_systems.cycle(5))
    flat, certificate = squarely.flatten(result), flattened(result)
    assert (flat.bound, flat.attained, flat.optimum) == (result.bound, result.attained, 2)
    assert ["keeps its lemmas" in flat.notes[0], "keeps its rounding" in flat.notes[1]] == [True, True]
    assert sum(map(is_flat, certificate.steps)) == 1
    assert squarely.flatten(flat).certificate == flat.certificate


def test_a_plain_bracket_is_flattened_too():
    assert len(flattened(squarely.bound(small_systems.cycle(5), plain=True)).steps) == 1


def test_a_multiple_of_an_identity_becomes_the_two_squares_of_the_signed_product():
    rows = [f.Row({X: ONE}, ">="), f.Row({X: -ONE}, ">=")]
    signs = [f.Step(row.polynomial, [f.Product(squares({(): 1}), [i])]) for i, row in enumerate(rows)]
    unused = f.Step({(): ONE}, [f.Product(squares({(): 1}))])
    last = f.Step({("x", "y"): ONE}, [f.PairMultiple((0, 1), {Y: ONE})])
    (step,) = flattened(proved([*signs, unused, last], rows, real=("x", "y"))).steps
    roots = [{(): 1, Y: 1}, {(): 1, Y: -1}]
    assert [(term.rows, list(term.sos.squares)) for term in step.terms] == [
        ((i,), squares(root, weight=fmpq(1, 4)).squares) for i, root in enumerate(roots)
    ]


def test_the_identity_is_for_the_claim_as_it_is_written():
    claim = f.Inequality({("x", "x", "x"): ONE})
    (step,) = flattened(proved([f.Step({X: ONE}, [f.Product(squares({X: 1}))])], boolean=("x",), claim=claim)).steps
    assert step.polynomial == claim.inequality and step.booleans == (("x", {X: ONE}),)


SAME_FORM = [
    f.Gram(matrix([[4, 2, 0], [2, 10, 0], [0, 0, 0]], 4), [(), X, Y]),
    f.Factor(matrix([[2, 0], [1, 3]], 2), [(), X]),
    f.Squares([(ONE, polynomial({(): 1, X: 0.5})), (fmpq(9, 4), {X: ONE}), (fmpq(0), {Y: ONE}), (ONE, {})]),
]


@pytest.mark.parametrize("inner", SAME_FORM)
@pytest.mark.parametrize("outer", [*SAME_FORM, None])
@pytest.mark.parametrize("boolean", [(), ("x",), ("x", "y")])
def test_every_kind_of_square_multiplies_every_other(inner, outer, boolean):
    form, g, h = polynomial({(): 1, X: 1, ("x", "x"): 2.5}), polynomial({(): 3, Y: -1}), polynomial({X: 1, Y: -2})
    lemma = collect([*times(form, g).items(), *times({X: ONE}, h).items()])
    steps = [
        f.Step(lemma, [f.Product(inner, [0]), f.RowMultiple(1, {X: ONE})]),
        f.Step(times(form, lemma), [f.Product(outer, steps=[0])])
        if outer
        else f.Step(affine(fmpq(2, 3), lemma), [f.Product(squares({(): 1}, weight=fmpq(2, 3)), steps=[0])]),
    ]
    real = tuple(name for name in "xy" if name not in boolean)
    assert len(flattened(proved(steps, [f.Row(g, ">="), f.Row(h, "=")], boolean=boolean, real=real)).steps) == 1


def test_a_chain_of_ten_thousand_lemmas_each_cited_twice():
    half = squares({(): 1}, weight=fmpq(1, 2))
    steps = [f.Step({X: ONE}, [f.Product(squares({X: 1}))])]
    steps += [f.Step({X: ONE}, [f.Product(half, steps=[i])] * 2) for i in range(10_000)]
    (step,) = flattened(proved(steps, boolean=("x",))).steps
    assert step.terms[0].sos.squares == ((ONE, {X: ONE}),)


def test_a_proof_that_would_double_at_each_lemma_is_refused_with_its_size():
    names = tuple(f"x{i}" for i in range(40))
    steps = [f.Step({(): ONE}, [f.Product(squares({(): 1}))])]
    for i, x in enumerate(names):
        steps.append(f.Step({(): ONE}, [f.Product(squares({(x,): 1}, {(): 1, (x,): -1}), steps=[i])]))
    with pytest.raises(OverLimit, match=r"takes [\d,]+ products.*limit is 10,000,000"):
        squarely.flatten(proved(steps, boolean=names))


BEYOND = {
    "a product of inequalities": "real x y\na: x >= 0\nb: y >= 0\nclaim x*y >= 0\nproof a*b\n",
    "a strict inequality": "real x\na: x > 0\nb: x <= 0\nclaim infeasible\nproof a + b\n",
    "a sum-of-squares multiplier": "real x\nclaim x^2 >= 0\nmultiplier x^2\nproof x^4\n",
}


@pytest.mark.parametrize("rule", BEYOND)
def test_a_rule_beyond_the_paper_is_named_and_nothing_is_written(rule, tmp_path):
    (tmp_path / "proof.sos").write_text(BEYOND[rule])
    code, (report,) = run_json("flatten", tmp_path / "proof.sos", "--out", tmp_path / "flat.json")
    assert code == 4 and f"cannot be flattened: it uses {rule}" in report["reason"]
    assert not (tmp_path / "flat.json").exists()


def test_a_rounded_inequality_cannot_be_flattened():
    with pytest.raises(NotFound, match="the rounding rule"):
        squarely.flatten(squarely.prove(small_systems.cycle(5), "x1 + x2 + x3 + x4 + x5 <= 2"))


def test_a_certificate_with_no_proof_stays_as_it_is():
    statement = f.Statement(("x",), (), (), [f.Solution({X: ONE}, ONE)])
    result = judge(f.Certificate(1, statement, (), [[f.Point({X: ONE})]]))
    flat = squarely.flatten(result)
    assert flat.certificate == result.certificate and "nothing to flatten" in flat.notes[0]


def test_the_command_writes_what_the_bare_kernel_accepts(tmp_path):
    source, out = tmp_path / "proofs.sos", tmp_path / "flat.json.gz"
    source.write_text("boolean x y\nclaim x >= 0\nproof x^2\nclaim x + y >= 2*x*y\nproof (x - y)^2\n")
    code, (report,) = run_json("flatten", source, "--out", out)
    assert (code, report["certificate"], report["proof_degree"]) == (0, str(out), 2)
    assert check_file(out).report()["digest"] == report["digest"]
    assert list(map(is_flat, read(out.read_bytes(), Limits()).steps)) == [True, True]


def test_the_command_refuses_what_check_refuses_and_spares_its_input(tmp_path):
    source, out = tmp_path / "cycle.json", tmp_path / "flat.json"
    assert run("flatten", source, "--out", out)[0] == 2
    tree = json.loads(squarely.bound(small_systems.cycle(5)).certificate)
    source.write_text(json.dumps(tree))
    assert run("flatten", source, "--out", source)[0] == 2
    assert run("flatten", source, "--out", out, "--limit-terms", 40)[0] == 3
    tree["statement"]["claims"][0]["bound"] = "2"
    source.write_text(json.dumps(tree))
    assert run("flatten", source, "--out", out)[0] == 1
    assert not out.exists()


@needs_shared
def test_a_public_knapsack_at_degree_four():
    flattened(squarely.bound(SHARED / "data/problems/sos/mknap1-1.sos", degree=4))
