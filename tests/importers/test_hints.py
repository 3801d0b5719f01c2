"""Large matrices are decided by a hint or by a negative vector, with no elimination."""

import json
import re
import subprocess
import sys

import numpy as np
import pytest
from flint import fmpq, fmpz, fmpz_mat
from hypothesis import given
from hypothesis import strategies as st

from kernel_samples import hint_shows_psd
from pasted import check_text, gram_claim, gram_proof
from squarely import Limits
from squarely._exact.hints import find_hint, negative_vector
from squarely._values.elimination import negative_witness
from squarely._values.kernel import serialise
from squarely_kernel import check
from squarely_kernel import grammar as f

ORDER = 60
BASIS = [(f"x{i}",) for i in range(ORDER)]
NO_ELIMINATION = Limits(elimination=ORDER**4)


def matrix(rows):
    return f.Matrix([[fmpz(int(x)) for x in row] for row in rows], fmpz(3))


def product(rank, size, order=ORDER):
    factor = np.random.default_rng(rank).integers(-size, size + 1, (order, rank)).astype(object)
    return factor @ factor.T


def nearly_dependent():
    factor = np.random.default_rng(0).integers(-9, 10, (ORDER, 20)).astype(object) * 10**12
    factor[1] = factor[0] + np.arange(20)
    return factor @ factor.T


PSD = {
    "definite": product(80, 1000),
    "half rank": product(30, 1000),
    "small span": np.kron(product(40, 9, 30), np.ones((2, 2), int)),
    "rank one": product(1, 5),
    "zero": product(1, 0),
    "ill-conditioned": product(30, 9) * 10**40 + np.eye(ORDER, dtype=int),
    "ill-conditioned first rows": nearly_dependent(),
}
INDEFINITE = {
    "plainly": product(30, 9) - np.eye(ORDER, dtype=int),
    "below rounding error": product(30, 9) * 10**22 - np.eye(ORDER, dtype=int),
    "zero diagonal": np.ones((ORDER, ORDER), int) - np.eye(ORDER, dtype=int),
}


@pytest.mark.parametrize("name", PSD)
def test_a_hint_is_found(name):
    q = matrix(PSD[name])
    assert hint_shows_psd(q, find_hint(q), Limits()) and negative_vector(q) is None


@pytest.mark.parametrize("name", INDEFINITE)
def test_a_negative_vector_is_found(tmp_path, name):
    rows = INDEFINITE[name].tolist()
    result = check_text(tmp_path, gram_claim(BASIS, rows) + gram_proof(BASIS, rows), limits=NO_ELIMINATION)
    w = fmpz_mat([json.loads(re.search(r"w = (\[.*?\])", result.reason)[1])])
    assert result.verdict == "rejected" and (w * fmpz_mat(rows) * w.transpose())[0, 0] < 0


@given(st.integers(0, 10**6), st.integers(1, 6), st.integers(0, 2))
def test_hints_and_vectors_agree_with_elimination(seed, rank, shift):
    factor = np.random.default_rng(seed).integers(-2, 3, (5, rank))
    q = matrix(factor @ factor.T + (shift - 1) * np.eye(5, dtype=int))
    hint, psd = find_hint(q), not negative_witness(q.rows)
    assert (hint is not None and hint_shows_psd(q, hint, Limits())) == psd == (negative_vector(q) is None)


def native(tmp_path, rows):
    text = gram_claim(BASIS, rows) + gram_proof(BASIS, rows)
    return json.loads(check_text(tmp_path, text).certificate)


@pytest.mark.parametrize("useless", [None, {"pivots": [], "factor": {"rows": [], "denominator": "1"}}])
def test_our_own_certificates_get_their_hints(tmp_path, useless):
    tree = native(tmp_path, PSD["small span"].tolist())
    digest, sos = check(json.dumps(tree).encode()).report()["digest"], tree["steps"][0]["terms"][0]["sos"]
    del sos["hint"]
    sos.update({"hint": useless} if useless else {})
    assert check(json.dumps(tree).encode(), NO_ELIMINATION).verdict == "over-limit"
    result = check_text(tmp_path, json.dumps(tree), "c.json", limits=NO_ELIMINATION)
    assert result.digest == digest and check(result.certificate, NO_ELIMINATION).verdict == "verified"


def test_a_moment_matrix_gets_its_hint(tmp_path):
    names = [x for (x,) in BASIS]
    moments = {(): fmpq(4)} | {(x,): fmpq(2) for x in names} | {(x, y): fmpq(1) for x in names for y in names if x < y}
    statement = f.Statement(names, [], [], [f.Unprovable({("x0",): fmpq(-1)}, 2)])
    data = serialise(f.Certificate(1, statement, [], [[f.Pseudoexpectation(moments, fmpz(4))]]))
    assert check(data, NO_ELIMINATION).verdict == "over-limit"
    assert check_text(tmp_path, data.decode(), "c.json", limits=NO_ELIMINATION).digest == check(data).report()["digest"]


def test_small_files_load_no_numpy(tmp_path):
    check_text(tmp_path, "real x\nclaim 1 + x^2 >= 0\nproof gram([1, x], [1 0; 0 1])").save(tmp_path / "c.json")
    script = (
        "import sys; from squarely._formats.certificates import check_any\n"
        "print(all(check_any('c.json') + check_any('proof.sos')), {'numpy', 'scipy', 'sympy'} & set(sys.modules))"
    )
    output = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert output.stdout == "True set()\n", output.stderr
