"""Whatever a .sos file holds, the outcome is a verdict, and a verified claim is true."""

from fractions import Fraction
from math import prod

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pasted import VERDICTS
from squarely import Limits
from squarely._formats.certificates import check_any
from squarely._values.result import statement_in

LIMITS = Limits(terms=10**5)
HEAD = "real x y\nboolean b\ng: x >= 0\ns: y > x\ne: x*b = 1\n"
WORDS = [
    *[
        "x",
        "y",
        "b",
        "g",
        "s",
        "e",
        "xy",
        "x[1]",
        "`x`",
        "0",
        "1",
        "2",
        "1/2",
        "0.5",
        "1e3",
        "1e400",
        "-1",
        "+",
        "-",
        "*",
        "/",
        "^",
        "^2",
        "²",
        "⁻¹",
        "√",
        "(",
        ")",
        "[",
        "]",
        "{",
        "}",
        ",",
        ";",
        ":",
        "#",
        '"',
        "`",
        "...",
        "<=",
        ">=",
        "=",
        "<",
        ">",
    ],
    *["gram(", "squares(", "sqrt(", "Rational(", "big(", "[1, x]", "[[1, 0], [0, 1]]", "[1 2; 2 1]", "[]", '"f.sos"'],
    *["\n", "\n  ", "\nclaim ", "\nproof ", "\nmultiplier ", "\nproblem ", "\nreal ", "\nmaximize ", "infeasible"],
    *["at degree 2", "not provable", "relaxation at degree 2 is", "isabelle", "And entries in a 1×1 M:"],
    "GramMatrix with row/column basis: MonomialBasis([x])",
]
soup = st.lists(st.sampled_from(WORDS), max_size=12).map(" ".join)


def trees(*leaves):
    return st.recursive(
        st.sampled_from(["x", "y", "b", "0", "1", "2", "0.001", "1e-30", "1e200", *leaves]),
        lambda inner: st.one_of(
            st.builds("({} {} {})".format, inner, st.sampled_from("++-**"), inner),
            st.builds("({})^{}".format, inner, st.sampled_from("02223")),
            *([st.builds("gram([{}, {}], [[{}, 1], [1, 2]])".format, inner, inner, st.floats(0, 2))] if leaves else []),
            *([st.builds("[{}, {}]".format, st.integers(-1, 2), inner)] if leaves else []),
        ),
        max_leaves=6,
    )


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz") / "f.sos"


def results(path, data, **options):
    path.write_bytes(data if isinstance(data, bytes) else data.encode())
    found = check_any(path, limits=LIMITS, **options)
    assert found and {result.verdict for result in found} <= VERDICTS
    return found


@given(st.binary(max_size=60) | st.text(max_size=60))
def test_any_bytes(path, data):
    assert not any(results(path, data))


@settings(max_examples=5 * settings().max_examples)
@given(st.sampled_from(["", "claim ", "claim x >= 0\nproof ", "claim infeasible\nproof "]), soup)
def test_any_tokens(path, start, text):
    results(path, HEAD + start + text)


def value(polynomial, point):
    return sum(Fraction(str(c)) * prod(point[x] for x in m) for m, c in polynomial.items())


@settings(max_examples=5 * settings().max_examples)
@given(trees(), st.sampled_from([">=", ">", "="]), st.none() | trees("g", "s", "e"), st.booleans())
def test_what_is_verified_is_true(path, claim, sign, proof, round):
    (result,) = results(path, f"{HEAD}claim {claim} {sign} 0\nproof {proof or claim}", round=round)
    for y in (Fraction(9, 8), 2, 50) if result else ():
        (stated,) = statement_in(result).claims
        found = value(stated.equations[0] if sign == "=" else stated.inequality, {"x": 1, "y": y, "b": 1})
        assert {">=": found >= 0, ">": found > 0, "=": found == 0}[sign]
