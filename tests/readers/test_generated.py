"""Generated files: a valid one means what its generator meant, and a damaged one is read or refused, no more."""

from fractions import Fraction
from math import prod

import pytest
from flint import fmpq
from hypothesis import example, given
from hypothesis import strategies as st

from problem_samples import SAMPLES, points, read, refusal, table
from squarely import Limits, Problem, SquarelyError
from squarely._show.problem import problem_text
from squarely_kernel.grammar import Objective, Row

NAMES = ["x1", "x2", "x3", "x4"]
COMPARE = {"<=": Fraction.__le__, ">=": Fraction.__ge__, "=": Fraction.__eq__}
DECIMALS = st.integers(-30, 30).map(lambda tenths: f"{tenths / 10:+}")
VECTORS = st.lists(DECIMALS, min_size=4, max_size=4)
LITERALS = st.lists(st.sampled_from([1, 2, 3, 4, -1, -2, -3, -4]), min_size=1, max_size=4)
SPACES = st.sampled_from([" ", "  ", "\t", "\n "])
PIECES = [
    *"\n\n \t017+-*^/2.,:;[]~=%$\\#`@ehpncé²٣\x01",
    *("-1", "<=", ">=", "->", "x1", "x9", "inf", "free", "1e5", "1e999999999", "99999999999", "1/0", "min:"),
    *("\n RHS", "\nRANGES\n", "\nQUADOBJ\n", "\nQCMATRIX cover\n", "\nOBJNAME ", "'MARKER'", " FX ", " MI "),
    *("\nst\n", "\nbin ", "\nend\n"),
]


def expected_table(feasible, cost):
    return {frozenset(x for x in point if point[x]): cost(point) for point in points(NAMES) if feasible(point)}


def dot(vector, point):
    return sum(Fraction(a) * point[x] for a, x in zip(vector, NAMES, strict=True))


def truth(literal, point):
    return point[f"x{abs(literal)}"] ^ (literal < 0)


@given(VECTORS, st.lists(st.tuples(VECTORS, st.sampled_from(list(COMPARE)), DECIMALS), max_size=3), st.data())
def test_linear_problems_in_three_formats(cost, rows, data):
    def terms(vector):
        return "".join(
            word + data.draw(SPACES) for a, x in zip(vector, NAMES, strict=True) for word in (a[0], a[1:], x)
        )

    lp = f"min\n{terms(cost)}\nst\n" + "".join(f"{terms(a)} {r}{data.draw(SPACES)}{b}\n" for a, r, b in rows)
    opb = f"min: {terms(cost)};" + "".join(f"{terms(a)} {r} {b};\n" for a, r, b in rows)
    mps = ["ROWS", " N c", *(f" {'LGE'[list(COMPARE).index(r)]} r{i}" for i, (_, r, _) in enumerate(rows)), "COLUMNS"]
    for j, x in enumerate(NAMES):
        mps += [f" {x} c {cost[j]}", *(f" {x} r{i} {a[j]}" for i, (a, _, _) in enumerate(rows))]
    mps += ["RHS", *(f" r{i} {b}" for i, (_, _, b) in enumerate(rows)), "BOUNDS", *(f" BV B {x}" for x in NAMES)]
    expected = expected_table(
        lambda point: all(COMPARE[r](dot(a, point), Fraction(b)) for a, r, b in rows), lambda point: dot(cost, point)
    )
    for text in (lp + "bin\nx1 x2 x3 x4\nend", opb, "\n".join([*mps, "ENDATA"])):
        assert table(read(text)) == expected


@given(st.lists(st.tuples(st.integers(0, 12), LITERALS), max_size=6), SPACES)
def test_weighted_clauses_and_products(clauses, space):
    expected = expected_table(
        lambda point: all(any(truth(x, point) for x in clause) for w, clause in clauses if w >= 9),
        lambda point: sum(w * prod(1 - truth(x, point) for x in clause) for w, clause in clauses if w < 9),
    )
    wcnf = f"p wcnf 4 {len(clauses)} 9\n" + space.join(str(word) for w, c in clauses for word in (w, *c, 0))
    assert table(read(wcnf)) == expected

    def literal(x):
        return f"x{x}" if x > 0 else f"~x{-x}"

    opb = "* #variable= 4\nmin: " + " ".join(f"+{w} " + space.join(literal(-x) for x in c) for w, c in clauses if w < 9)
    opb += ";" + "".join(" ".join(f"+1 {literal(x)}" for x in c) + " >= 1;" for w, c in clauses if w >= 9)
    assert table(read(opb)) == expected


@pytest.mark.parametrize("format", sorted(set(SAMPLES) - {"sos"}))
@given(data=st.data())
def test_a_damaged_file_is_read_or_refused(format, data):
    text = SAMPLES[format]
    edits = st.tuples(st.integers(0, len(text)), st.integers(0, 6), st.lists(st.sampled_from(PIECES), max_size=3))
    for start, length, pieces in data.draw(st.lists(edits, min_size=1, max_size=3)):
        text = text[:start] + "".join(pieces) + text[start + length :]
    check_outcome(text, data.draw(st.sampled_from([format, None])))


@pytest.mark.parametrize("format", [None, *sorted(set(SAMPLES) - {"sos"})])
@given(st.one_of(st.binary(), st.text(), st.lists(st.sampled_from(PIECES)).map(" ".join)))
def test_noise_is_read_or_refused(format, content):
    check_outcome(content, format)


@given(
    st.sampled_from([b"\x1f\x8b\x08", b"\xfd7zXZ\x00", b"BZh91AY&SY", b"\xff\xfe", b"11\np edge 3 1\n"]), st.binary()
)
def test_noise_after_a_signature_is_read_or_refused(signature, rest):
    check_outcome(signature + rest, None)


def check_outcome(content, format):
    """Whatever is read is a sound value: its printed form reads back as itself."""
    try:
        problem = read(content, format=format, limits=Limits(terms=10_000, digits=1000))
    except SquarelyError as error:
        assert error.verdict in ("malformed", "over-limit")
    else:
        assert read(problem_text(problem), "p.sos") == problem


@pytest.mark.parametrize("format", ["mps", "lp", "opb", "cnf", "wcnf"])
def test_every_truncation_is_refused(format):
    text = SAMPLES[format].rstrip()
    for length in range(text.index("\n", text.index("\n") + 1), len(text)):
        assert refusal(text[:length], f"p.{format}")[1].isdigit()


@st.composite
def problems(draw):
    odd = st.sampled_from(["claim", "real", "at", "degree", "gram", "x#1", "x#", "x,", "x[1]", "x[ 1]", "1", "`", "x²"])
    texts = st.text(st.characters(min_codepoint=32, max_codepoint=255), min_size=1, max_size=4).filter(str.isprintable)
    names = draw(st.lists(odd | texts, min_size=3, max_size=6, unique=True))
    labels, variables = names[:2], names[2:]
    monomials = st.lists(st.sampled_from(variables), max_size=3).map(lambda names: tuple(sorted(names)))
    numbers = st.builds(fmpq, st.integers().filter(bool), st.integers(1, 9))
    polynomials = st.dictionaries(monomials, numbers, max_size=8)
    rows = [Row(draw(polynomials), draw(st.sampled_from([">=", ">", "="])), name) for name in ["", *labels]]
    objective = draw(st.none() | st.builds(Objective, st.sampled_from(["max", "min"]), polynomials))
    split = draw(st.integers(0, len(variables)))
    return Problem(tuple(variables[:split]), tuple(variables[split:]), tuple(rows), objective, ("a\nx >= 1",), "p\nq")


@example(Problem(("#", "a<b"), (), (Row({("#",): fmpq(-1), ("a<b",): fmpq(1)}, ">="),)))
@given(problems())
def test_the_printed_form_reads_back(problem):
    assert read(problem_text(problem), "p.sos") == problem
