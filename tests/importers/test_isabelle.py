"""Isabelle's certificate strings."""

import json
import re
from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pasted import CERTIFICATES, VERDICTS, check_text
from squarely._formats.certificates import check_any
from support import needs_shared

ROWS = ["x >= 0", "y >= 1", "z >= 2", "w >= 3", "x + 2*y + 3*z + 4*w < 20"]
LINEAR = "(A<0 + ((A<=2 * R<1) + ((A<=0 * R<2) + ((A<=3 * R<3) + (A<=1 * R<4)))))"


def isabelle(folder, rows, string, variables="x y z w"):
    return check_text(folder, f'real {variables}\n{chr(10).join(rows)}\nclaim infeasible\nproof isabelle "{string}"')


def test_the_numbering_is_found(tmp_path):
    assert all(isabelle(tmp_path, [*rows, ROWS[4]], LINEAR).infeasible for rows in permutations(ROWS[:4]))


@pytest.mark.parametrize("equation", ["x^2 = 1", "1 = x^2"])
def test_an_equation_has_either_sign(tmp_path, equation):
    assert isabelle(tmp_path, [equation, "x > 1"], "(A<0 + (([~1/2] * A=0) + (R<1/2 * [x + ~1]^2)))")


def test_definitions_were_substituted(tmp_path):
    rows = ["2*z = 4*y + 2*w", "y = x^2", "w = y + 1", "z < 0"]
    assert isabelle(tmp_path, rows, "(A<0 + (R<1 + (R<3 * [x]^2)))")
    assert isabelle(tmp_path, rows, "(A<0 + (R<1 + (R<2 * [x]^2)))").verdict == "rejected"


def test_a_long_sum_needs_no_recursion(tmp_path):
    assert isabelle(tmp_path, ["2000*x^2 < 0"], "([x]^2 + " * 2000 + "A<0" + ")" * 2000)


@pytest.mark.parametrize(
    ("string", "verdict", "cause"),
    [
        ("((A<0 + A<=0) & (A<0 + A<=1))", "rejected", "proof.sos:"),
        ("()", "malformed", "empty"),
        ("(A<0 + ", "malformed", "ends early"),
        ("(A<0 A<=0)", "malformed", "out of place"),
        ("[v]^2", "malformed", "v is not a declared variable"),
        ("(A<0 + A<1)", "rejected", "cites 2 hypotheses"),
        ("(A<0 * R<~1)", "rejected", "negative"),
        ("([~1] * A<0) + A<0", "rejected", "beside no equation"),
        (LINEAR.replace("R<4", "R<5"), "rejected", "any numbering"),
    ],
)
def test_faults(tmp_path, string, verdict, cause):
    result = isabelle(tmp_path, ROWS, string)
    assert result.verdict == verdict and "proof.sos:8: " in result.reason and cause in result.reason


def test_zero_without_a_strict_term_refutes_nothing(tmp_path):
    assert isabelle(tmp_path, ["x >= 0", "x <= 0"], "(A<=0 + A<=1)").verdict == "rejected"


def test_too_many_numberings(tmp_path):
    rows = [f"x >= {i}" for i in range(30)]
    assert isabelle(tmp_path, rows, " + ".join(f"A<={i}" for i in range(30))).verdict == "over-limit"


@given(
    st.lists(
        st.sampled_from(
            [
                "(",
                ")",
                "(",
                ")",
                "+",
                "*",
                "A<0",
                "A<=0",
                "A<=7",
                "A=0",
                "R<1",
                "R=0",
                "R<1/0",
                "[x]",
                "[~y]^2",
                "[]",
                "[",
                "]",
                "~",
                "&",
            ]
        ),
        max_size=9,
    )
)
def test_any_string_gets_a_verdict(tmp_path_factory, tokens):
    result = isabelle(tmp_path_factory.getbasetemp(), ["x > 0", "y >= 0", "y = x^2"], " ".join(tokens))
    assert result.verdict in VERDICTS - {"verified"}


def restated(goal):
    """The hypotheses and the negated conclusion of a goal in Isabelle's notation."""
    signs = {"le": "<=", "ge": ">=", "^sup": "^", "and": ";", "longrightarrow": ";", "Longrightarrow": ";"}
    text = re.sub(r"\\<(.*?)>", lambda match: signs[match[1]], re.sub(r"\((\w+)::real\)", r"\1", goal))
    *rows, conclusion = (re.sub(r"^\((.*=.*)\)$", r"\1", part.strip()) for part in text.split(";"))
    negations = {"<=": ">", ">=": "<", "<": ">=", ">": "<="}
    return [*rows, re.sub("[<>]=?", lambda match: negations[match[0]], conclusion)]


@needs_shared
def test_the_public_goals(tmp_path):
    verdicts = []
    for entry in json.loads((CERTIFICATES / "isabelle" / "sos_cert.json").read_text()):
        if "&" in entry["certificate"]:
            text = "real x\n-1 <= x <= 1\nclaim -1 <= 64*x^7 - 112*x^5 + 56*x^3 - 7*x <= 1\nproof isabelle "
            (tmp_path / "two.sos").write_text(f'{text}"{entry["certificate"]}"')
            verdicts += [result.verdict for result in check_any(tmp_path / "two.sos")]
            continue
        rows = restated(entry["goal"])
        variables = " ".join(set(re.findall(r"[a-z]\w*", " ".join(rows))))
        verdicts.append(isabelle(tmp_path, rows, entry["certificate"], variables).verdict)
    assert verdicts == ["verified"] * 13
