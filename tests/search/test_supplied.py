"""`--basis` and `--identities`: both routes, with and without proofs."""

import pytest
from hypothesis import given

import squarely
from small_systems import guaranteed_systems, solutions
from squarely import SquarelyError
from squarely._search.boolean.relaxation import relax
from squarely._search.settings import Settings
from support import CERTS, run, run_json

CYCLE = CERTS / "cycle5.sos"
EDGES = ["12", "23", "34", "45", "51"]
PROVED = [f"claim x{a}*x{b} = 0\nproof (x{a}*x{b})^2\nproof x{a}^2*e{a}{b}\n" for a, b in EDGES]


def written(folder, text):
    (folder / "supplied.sos").write_text(text)
    return folder / "supplied.sos"


@pytest.mark.parametrize("route", ["basis", "identities"])
def test_proved_identities_give_an_unconditional_bracket(route, tmp_path):
    result = squarely.bound(CYCLE, **{route: written(tmp_path, "".join(PROVED))})
    assert result.attained**2 < 5 < result.bound**2 and result.bound < 2.2361
    assert result.proof_degree == 4 and "assumptions" not in result.report()


@pytest.mark.parametrize("form", ["claim x{}*x{} = 0", "x{}*x{} = 0  # an edge", "x{}*x{}"])
def test_identities_without_proofs_are_assumptions(form, tmp_path):
    supplied = written(tmp_path, "\n".join(form.format(*edge) for edge in EDGES) + "\nx1^2 - x1\nx1*x2*x3\n")
    code, (report,) = run_json("bound", CYCLE, "--identities", supplied, "--out", tmp_path / "c.json")
    assert code == 0 and "bound" not in report and "optimum" not in report
    assert len(report["assumptions"]) == 5 and "assuming x1*x2 = 0" in report["claim"]
    assert 2.236 < squarely.bound(CYCLE, identities=supplied).conditional_bound < 2.2361
    assert run("check", tmp_path / "c.json")[0] == 0
    assert run("check", tmp_path / "c.json", "--problem", CYCLE)[0] == 1
    assert "Assuming, without proof" in run("bound", CYCLE, "--basis", supplied, "--out", tmp_path / "c.json")[1]


def test_only_the_identities_without_proofs_are_assumed(tmp_path):
    result = squarely.bound(CYCLE, basis=written(tmp_path, "".join(PROVED[:4]) + "x5*x1 = 0\n"))
    assert result.report()["assumptions"] == ["x1*x5 = 0"] and result.conditional_bound < 2.2361


def test_a_false_assumption_proves_nothing_about_the_problem(tmp_path):
    result = squarely.bound(CYCLE, identities=written(tmp_path, "x1\nx2\nx3\nx4\n"))
    assert result.bound is None and result.optimum is None and 1 <= result.conditional_bound < 1.001


def test_a_basis_that_holds_one_is_a_conditional_refutation(tmp_path):
    result = squarely.bound(CYCLE, basis=written(tmp_path, "1\n"))
    assert result.verdict == "verified" and not result.infeasible and result.report()["conditional_infeasible"]


def test_an_incomplete_list_gives_the_proof_side_alone(tmp_path):
    result = squarely.bound(CYCLE, identities=written(tmp_path, PROVED[0]))
    assert 2.2361 < result.bound < 2.51 and result.attained is None
    assert any("not known to be complete" in note for note in result.notes)


def test_prove_takes_a_basis(tmp_path):
    result = squarely.prove(CYCLE, "x1 + x2 + x3 + x4 + x5 <= 2.24", basis=written(tmp_path, "".join(PROVED)))
    assert result.verdict == "verified" and "rules" not in result.report()


@pytest.mark.parametrize(
    "text, verdict, cause",
    [
        (PROVED[0] + PROVED[1].replace("x2^2*e23", "x2^2*e12"), "rejected", r"supplied.sos:4.*coefficient"),
        ("x1*x2\nx1*y\n", "malformed", r"supplied.sos:2.*y"),
        ("claim x1 >= 0\n", "malformed", "expected an identity"),
    ],
)
def test_faults_in_the_file_have_their_line(text, verdict, cause, tmp_path):
    with pytest.raises(SquarelyError, match=cause) as error:
        squarely.bound(CYCLE, basis=written(tmp_path, text))
    assert error.value.verdict == verdict


def test_what_identities_prints_and_writes_can_be_supplied(tmp_path):
    _, printed, _ = run("identities", CYCLE, "--degree", 4, "--groebner", "--out", tmp_path / "basis.json")
    assert squarely.bound(CYCLE, basis=written(tmp_path, printed)).conditional_bound < 2.2361
    assert squarely.bound(CYCLE, basis=tmp_path / "basis.json").bound < 2.2361
    with pytest.raises(SquarelyError, match="not those of"):
        squarely.bound(CERTS / "edge.sos", basis=tmp_path / "basis.json")


@pytest.mark.parametrize("route, supplied_degree", [("identities", 2), ("basis", 2), ("basis", 4)])
@given(guaranteed_systems.filter(solutions))
def test_both_routes_give_the_coordinates_of_the_closures(route, supplied_degree, tmp_path_factory, problem):
    path = tmp_path_factory.mktemp("routes") / "identities.json"
    squarely.identities(problem, degree=supplied_degree, groebner=route == "basis").save(path)
    direct, supplied = relax(problem, Settings()).space, relax(problem, Settings(**{route: path})).space
    assert supplied.hull is not None and supplied.quotient.standard == direct.quotient.standard
    assert all(supplied.quotient.form(m) == direct.quotient.form(m) for m in supplied.quotient.classes.closures)


def test_a_system_that_is_not_min_closed_takes_a_basis(tmp_path):
    problem = tmp_path / "parity.sos"
    problem.write_text("boolean a b c\nmaximize a + b + c\nodd: a + b - 2*a*b - c = 0\n")
    basis = "2*a*b - a - b + c\n2*a*c - a + b - c\n2*b*c + a - b - c\n"
    result = squarely.bound(problem, basis=written(tmp_path, basis))
    assert 2 - 1e-4 < result.attained <= 2 <= result.conditional_bound < 2 + 1e-4
