"""What the code assumes of the solvers, on raw answers: signs, triangle order, scaling, status codes and files."""

import shutil
import subprocess

import numpy as np
import pytest
import scs

import squarely
from squarely import SquarelyError
from squarely._search.boolean.model.model import build_model
from squarely._search.boolean.relaxation import relax
from squarely._search.settings import Settings
from squarely._solvers import first_order
from squarely._solvers.interior_point import solve_by_interior_point
from squarely._solvers.repair import depth, least_eigenvalue
from squarely._solvers.standard_form import standard_form
from support import CERTS, run, run_json

# Between them: both standard forms, blocks of order 1, and several blocks of different orders.
MODELS = [("steiner9.opb", 2), ("knapsack.sos", 4), ("petersen.col", 2)]


def model_of(name, degree):
    problem = squarely.read_problem(CERTS / name)
    relaxation = relax(problem, Settings(degree=degree))
    objective = relaxation.space.system.cube.inward(problem.objective.polynomial)
    sign = 1 if problem.objective.sense == "max" else -1
    return build_model(relaxation.space, relaxation.blocks, {m: sign * c for m, c in objective.items()}, None).sdp


def test_the_models_cover_both_standard_forms():
    assert {standard_form(model_of(*model)).own is None for model in MODELS} == {True, False}


@pytest.mark.parametrize("name, degree", MODELS)
@pytest.mark.parametrize(
    "solver",
    [
        lambda sdp: solve_by_interior_point(sdp, 1e-8, 600),
        lambda sdp: first_order.FirstOrder(sdp).run(1e-8, 10**5, 600)[0],
    ],
)
def test_a_raw_answer_is_feasible_and_optimal_in_our_conventions(name, degree, solver):
    sdp = model_of(name, degree)
    answer = solver(sdp)
    assert depth(sdp, answer.point) > -1e-5
    assert min(least_eigenvalue(sdp.matrix(answer.gram, b)) for b in range(len(sdp.orders))) > -1e-5
    assert np.abs(sdp.residual(answer.gram)).max() < 1e-5
    assert sdp.bound(answer.gram) == pytest.approx(sdp.objective @ answer.point, abs=1e-5)


def test_the_status_codes_are_those_of_scs():
    assert (first_order.SOLVED, first_order.INTERRUPTED) == (scs.SOLVED, scs.SIGINT)


@pytest.mark.parametrize("name, degree", MODELS)
@pytest.mark.parametrize("program", ["csdp", "sdpa"])
def test_an_outside_solution_is_made_exact(name, degree, program, tmp_path):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    model, answer, options = tmp_path / "m.dat-s", tmp_path / "m.out", (CERTS / name, "--degree", degree)
    assert run("export", *options, "--out", model)[0] == 0
    subprocess.run([program, model, answer], capture_output=True, cwd=tmp_path, check=False)
    code, (report,) = run_json("bound", *options, "--solution", answer, "--out", tmp_path / "c.json")
    own = squarely.bound(CERTS / name, degree=degree)
    outside = squarely.bound(CERTS / name, degree=degree, solution=answer)
    assert (code, report["verdict"]) == (0, "verified")
    # SDPA prints four digits unless it is told otherwise.
    assert abs(outside.bound - own.bound) < (1e-4 if program == "csdp" else 2e-2) * own.bound


@pytest.mark.parametrize(
    "text, cause",
    [
        ("", "ends before"),
        ("1 2 3\n2 1 1 1 0.5\n", "has 3 multipliers"),
        ("1 2 3\n2 1 1 1 nan\n", r"m.sol:2: 'nan' is not a number"),
        ("1 2 3\n2 1 1 1 0,5\n", r"m.sol:2: '0,5' is not a number"),
        ("1 2 3\n2 1 1 99 1\n", "m.sol:2: .*no such entry"),
        ("1 2 3\n2 1 1\n", "m.sol:2: expected"),
        ("xVec =\n{1,2}\n", "xMat is missing"),
    ],
)
def test_a_solution_of_another_model_is_refused(text, cause, tmp_path):
    (tmp_path / "m.sol").write_text(text)
    with pytest.raises(SquarelyError, match=cause):
        squarely.bound(CERTS / "cycle5.sos", solution=tmp_path / "m.sol")
