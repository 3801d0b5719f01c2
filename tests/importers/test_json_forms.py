"""CertSDP's files, and the printouts of SumOfSquares.jl."""

import copy
import json
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pasted import CERTIFICATES, VERDICTS, check_text
from squarely import Limits
from squarely._formats.certificates import check_any
from support import needs_shared, run_json


def terms(*pairs):
    return [{"exponents": [power], "coefficient": coefficient} for power, coefficient in pairs]


CLAIM = {"variables": ["t"], "basis": [[0], [1]], "polynomial": terms((0, "1/4"), (1, "-1"), (2, "1"))}
GRAM = [["1/4", "-1/2"], ["-1/2", "1"]]
SAMPLES = {
    "lite": CLAIM | {"gram_matrix": GRAM},
    "gram": {"certificate_type": "sos_gram_certificate", "sos_problem": CLAIM, "solution": {"gram_matrix": GRAM}},
    "rows": {
        "certificate_type": "positivstellensatz_certificate",
        "problem": {
            "data": {
                "variables": ["t"],
                "polynomial": terms((3, "4")),
                "constraints": [{"name": "ray", "polynomial": terms((1, "1"))}],
            }
        },
        "solution": {"terms": [{"constraint_product": ["ray"], "sos": {"squares": [terms((1, "2"))]}}]},
    },
    "quotient": {
        "certificate_type": "rational_function_sos_certificate",
        "problem": {"data": CLAIM},
        "solution": {
            "numerator_sos": {"squares": [terms((1, "-1/2"), (2, "1"))]},
            "denominator_sos": {"squares": [terms((1, "1"))]},
        },
    },
    "raw output": {
        "variables": ["t"],
        "target_polynomial_terms": [{"monomial": {"t": 2}, "coefficient": "3//2"}],
        "coefficient_map": [{"gram_entry": [1, 1], "monomial": {"t": 2}}],
        "gram_matrix_noisy": [{"i": 1, "j": 1, "value": 1.5}],
    },
    "printout": {"polynomial": "t^2", "output": "(1.0*t)^2"},
}


def places(tree, path=()):
    yield path, tree
    for key, member in tree.items() if isinstance(tree, dict) else enumerate(tree) if isinstance(tree, list) else ():
        yield from places(member, (*path, key))


def replaced(tree, path, value):
    holder = top = [copy.deepcopy(tree)]
    *keys, last = 0, *path
    for key in keys:
        holder = holder[key]
    holder[last] = value
    return json.dumps(top[0])


@pytest.mark.parametrize("name", SAMPLES)
def test_each_form(tmp_path, name):
    assert check_text(tmp_path, json.dumps(SAMPLES[name]), "c.json")


@pytest.mark.parametrize(
    ("name", "path", "value", "cause"),
    [
        ("lite", ("gram_matrix", 1, 0), "sqrt(2)", "gram_matrix[1][0]: expected a number, found 'sqrt(2)'"),
        ("lite", ("gram_matrix", 1, 0), True, "gram_matrix[1][0]: expected a string or a number"),
        ("lite", ("basis", 0), [-1], "basis[0][0]: expected a whole number"),
        ("lite", ("basis", 0), [0, 0], "basis[0]: expected exponents"),
        ("lite", (), {"a": 1}, "not a certificate"),
        ("lite", ("polynomial", 0, "denominator"), "2", "'denominator' is unknown"),
        ("gram", ("sos_problem", "lower_bound"), "1", "'lower_bound' is unknown"),
        ("gram", ("polynomial",), [], "both 'polynomial' and 'sos_problem' state a claim"),
        ("printout", ("polynomial",), "x² + xy² + y²", "xy could be a variable or a product"),
        ("printout", (), [{"goal": "", "certificate": ""}], "state each as rows in a .sos file"),
        ("gram", ("certificate_type",), "rational_psd_certificate", "is not supported"),
        ("rows", ("problem", "data", "constraints", 0, "relation"), "=", "'relation' is unknown"),
        ("rows", ("solution", "terms", 0, "constraint_product"), ["other"], "no constraint is named"),
    ],
)
def test_faults_have_their_place(tmp_path, name, path, value, cause):
    result = check_text(tmp_path, replaced(SAMPLES[name], path, value), "c.json")
    assert result.verdict == "malformed" and cause in result.reason


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ('{"variables": ["t"], "variables": []}', "malformed"),
        ("", "malformed"),
        ("[" * 100_000, "over-limit"),
        (replaced(SAMPLES["lite"], ("basis", 1), [10**30]), "over-limit"),
        (replaced(SAMPLES["lite"], ("gram_matrix", 0, 0), "1e999999999"), "over-limit"),
    ],
    ids=range(5),
)
def test_bad_json(tmp_path, text, verdict):
    assert check_text(tmp_path, text, "c.json").verdict == verdict


values = st.recursive(
    st.sampled_from([None, True, 0, 1, 2, -1, 0.5, 1e300, "", "t", "0", "1/0", "1e-400", "\ud800", float("nan")]),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(["t", "squares", "squarely"]), inner),
    max_leaves=3,
)


@settings(max_examples=5 * settings().max_examples)
@given(st.sampled_from([(name, path) for name in SAMPLES for path, _ in places(SAMPLES[name])]), values, st.booleans())
def test_any_change_gets_a_verdict(tmp_path_factory, place, value, round):
    path = tmp_path_factory.getbasetemp() / "c.json"
    path.write_text(replaced(SAMPLES[place[0]], place[1], value))
    assert {result.verdict for result in check_any(path, round=round)} <= VERDICTS


@needs_shared
def test_the_public_exact_files_and_each_changed_coefficient(tmp_path):
    paths = [path for path in (CERTIFICATES / "certsdp").glob("*/*.json") if path.parent.name != "float"]
    assert len(paths) == 8
    for path in paths:
        assert run_json("check", path)[0] == 0
        tree = json.loads(path.read_text())
        for place, value in places(tree):
            unused = path.stem == "simplex_edge_product" and place[2:4] == ("constraints", 1)
            read = not unused and not {"lmi_certificate", "decomposition"} & set(place)
            if read and isinstance(value, str) and (place[-1] == "coefficient" or "gram_matrix" in place):
                changed = replaced(tree, place, str(Fraction(value) + Fraction(1, 1000)))
                assert check_text(tmp_path, changed, "c.json").verdict == "rejected", (path, place)


@needs_shared
def test_the_public_clarabel_matrix():
    (path,) = (CERTIFICATES / "certsdp" / "float").glob("*.json")
    code, (report,) = run_json("check", path)
    assert code == 1 and "--round" in report["reason"] and float(report["residual"]) < 1e-12
    assert run_json("check", path, "--round")[0] == 0


@needs_shared
def test_the_public_printouts(tmp_path):
    path = CERTIFICATES / "sumofsquares_jl" / "printed_outputs.json"
    texts = [f"real x y\nclaim {x['polynomial']} >= 0\nproof {x['output']}" for x in json.loads(path.read_text())]
    pasted = [check_text(tmp_path, text, round=True) for text in texts]
    for results in (pasted, check_any(path, round=True)):
        assert [result.verdict for result in results] == ["verified"] * 4 + ["malformed"]
    assert "proof.sos:6: '…' marks entries that were elided" in pasted[4].reason and not any(check_any(path))


def sparse_sos(bound="-1", **more):
    """x >= -1 wherever 1 - x^2 >= 0, as x + 1 = (x + 1)^2/2 + (1 - x^2)/2."""

    def terms(*coefficients):
        return [{"exponents": [k], "coefficient": x} for k, x in enumerate(coefficients)]

    def block(order):
        entries = [{"i": i + 1, "j": j + 1, "value": "1/2"} for j in range(order) for i in range(j + 1)]
        return {"basis_exponents": [[k] for k in range(order)], "gram_matrix": {"n": order, "entries": entries}}

    ball = {"id": "ball", "constraint_terms": terms("1", "0", "-1"), "sos_block": block(1)}
    return {
        "certsdp_sparse_sos_certificate_version": "3.0",
        "problem": {"variables": ["x"], "target_terms": terms("0", "1"), "lower_bound": bound, **more},
        "sos_blocks": [block(2)],
        "putinar": {"localizing_blocks": [ball], "bound": bound},
    }


@pytest.mark.parametrize(
    ("tree", "verdict", "words"),
    [
        (sparse_sos(), "verified", "with 1 - x^2 >= 0: x + 1 >= 0"),
        (sparse_sos("-1/2"), "rejected", ""),
        (sparse_sos() | {"putinar": None}, "rejected", ""),
        (sparse_sos(sense="max"), "malformed", "'sense' is unknown"),
        (
            {"certsdp_certificate_version": "3.0", "certificate_type": "chordal_psd_certificate"},
            "malformed",
            "schema 3",
        ),
        ({"certsdp_quantum_certificate_version": "3.0"}, "malformed", "certsdp_quantum_certificate of CertSDP's"),
        (list(range(1000)), "malformed", "not a certificate"),
    ],
)
def test_schema_3_of_certsdp_is_read_or_named(tmp_path, tree, verdict, words):
    (tmp_path / "a.json").write_text(json.dumps(tree))
    [result] = check_any(tmp_path / "a.json")
    assert result.verdict == verdict and words in (result.reason or result.claim)


@pytest.mark.parametrize("start", ["[", '{"squarely": 1, "gram": ['])
def test_json_is_counted_before_it_is_parsed(tmp_path, monkeypatch, start):
    (tmp_path / "a.json").write_text(start + "[]," * 2000)
    monkeypatch.setattr(json, "loads", None)
    [result] = check_any(tmp_path / "a.json", limits=Limits(reading=1000))
    assert result.verdict == "over-limit" and "reading limit" in result.reason
