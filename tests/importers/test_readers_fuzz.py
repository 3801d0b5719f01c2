"""Good certificates of each form, damaged at random. The outcome is a verdict, and rounding keeps the statement."""

import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pasted import VERDICTS
from squarely import Limits, certify, gram, squares
from squarely._formats.certificates import check_any
from squarely_kernel import check
from support import CERTS

LIMITS = Limits(terms=10**5, work=10**6, order=50)
HINTED = Limits(terms=10**5, work=10**6, order=50, elimination=0)  # Even a small matrix then needs its hint.
WORDS = [*'01-+*/^.,;:()[]{}"`#xye \n', "", "2", "1e400", "1e-400", "9" * 30, "…", "²", "nan", "null", "\\", "\x1b"]
edits = st.lists(st.tuples(st.integers(0, 10**4), st.sampled_from(WORDS), st.integers(0, 2)), min_size=1, max_size=3)

CLAIM = "real x y\nclaim 2*x^2 - 2*x*y + 3*y^2 >= 0\nproof "
PRINTOUT = "GramMatrix with row/column basis:\n MonomialBasis([x, y])\nAnd entries in a 2×2 M:\n 2.0 -1.0\n -1.0 3.0"
ISABELLE = 'real x y\nx > 0\ny = x\ny <= 0\nclaim infeasible\nproof isabelle "(((A<0 * R<1) + (A<=0 * (R<1 * [1]^2))))"'
FILES = {  # The first of each is the one that is checked, and the last is the one that is damaged.
    "printout": {"p.sos": CLAIM + PRINTOUT},
    "printout in JSON": {"p.json": json.dumps({"polynomial": "2x^2 - 2x*y + 3y^2", "output": PRINTOUT})},
    "list": {"p.sos": CLAIM + "[2, x - y/2, 5/2, y]"},
    "isabelle": {"p.sos": ISABELLE},
    "weights": {"p.sos": CLAIM + 'squares("w", [x - y/2, y])', "w": "2\n5/2\n"},
    "polynomials": {"p.sos": CLAIM + 'squares([2, 5/2], "p")', "p": "x - y/2\ny\n"},
    "table": {"p.sos": CLAIM + 'gram([x, y], "q")', "q": ";x;y\nx;2,0;-1\ny;-1;3\n"},
}


def damaged(text, changes):
    for position, word, length in changes:
        position %= len(text) + 1
        text = text[:position] + word + text[position + length :]
    return text


def assert_verdict(result):
    assert result.verdict in VERDICTS
    assert check(result.certificate).report()["digest"] == result.digest if result else result.reason


@pytest.mark.parametrize("form", FILES)
@given(edits)
def test_text_forms(tmp_path_factory, form, changes):
    folder = tmp_path_factory.getbasetemp()
    paths = [folder / name for name in FILES[form]]
    for path in paths:
        path.write_text(FILES[form][path.name], encoding="utf-8")
    assert all(check_any(paths[0], limits=LIMITS))
    paths[-1].write_text(damaged(FILES[form][paths[-1].name], changes), encoding="utf-8")
    plain, rounded = (check_any(paths[0], round=round, limits=LIMITS) for round in (False, True))
    for before, after in zip(plain, rounded, strict=True):
        assert_verdict(before)
        assert_verdict(after)
        assert not before or before.digest == after.digest


def without_hints(data):
    return json.dumps(json.loads(data, object_hook=lambda tree: {k: v for k, v in tree.items() if "hint" not in k}))


@pytest.fixture(scope="module")
def native():
    singular = certify("(x - y)^2 + 1 >= 0", gram([1, "x", "y"], [[1, 0, 0], [0, 1, -1], [0, -1, 1]]))
    return [without_hints(singular.certificate), without_hints((CERTS / "cycle5.json").read_bytes()) + " " * 2000]


@settings(max_examples=3 * settings().max_examples)
@given(st.integers(0, 1), st.integers(0, 10**4), st.sampled_from(["", "0", "1", "2", "-1", "1/2", "1 1", "9" * 400]))
def test_hints_never_change_the_verdict_on_our_own_certificates(tmp_path_factory, native, which, place, word):
    numbers = list(re.finditer("[0-9]+", native[which]))
    number, path = numbers[place % len(numbers)], tmp_path_factory.getbasetemp() / "native.json"
    path.write_text(native[which][: number.start()] + word + native[which][number.end() :])
    (result,), bare = check_any(path, limits=HINTED), check(path.read_bytes(), LIMITS).report()
    assert_verdict(result)
    assert result.verdict == "over-limit" or (result.verdict, result.digest) == (bare["verdict"], bare.get("digest"))


ARGUMENTS = ["x + y <= 2", "x^2 + y^2 <= 2", "disk/2", "x - 1", "1/2", "b"]


@settings(max_examples=3 * settings().max_examples)
@given(st.integers(0, len(ARGUMENTS) - 1), edits, st.booleans(), st.booleans())
def test_the_python_interface(which, changes, round, remainder):
    claim, row, term, root, entry, boolean = (damaged(x, changes) if k == which else x for k, x in enumerate(ARGUMENTS))
    proof = [gram([root], [[entry]]), squares(["y - 1"], weights=[entry]), term]
    options = {"rows": {"disk": row}, "boolean": boolean, "round": round, "remainder": remainder, "limits": LIMITS}
    assert_verdict(certify(claim, proof, **options))
