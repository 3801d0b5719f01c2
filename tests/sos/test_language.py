"""Ranges, loops, chains, definitions, spins and matrix rows, each against the same problem written out."""

import pytest

import squarely
from pasted import check_text
from squarely._formats.certificates import check_any
from squarely._formats.sos.document import read_document, read_entries, read_identities
from squarely._formats.sos.expressions import parse_relation
from squarely._formats.sos.problem import read_sos_problem
from squarely._values.errors import Malformed, OverLimit
from squarely._values.kernel import DEFAULT_LIMITS, spell


def read(text):
    return read_sos_problem(text, "f.sos")


X3 = "real x1 x2 x3\n"


@pytest.mark.parametrize(
    ("short", "long"),
    [
        ("real x1..x3", X3),
        ("real x1 .. x2, x3", X3),
        ("real x1..3", X3),
        ("real x_9..x_11 y08..y10", "real x_9 x_10 x_11 y08 y09 y10"),
        ("real x[1]..x[2]", "real x[1] x[2]"),
        ("real a1_1..a2_2", "real a1_1 a1_2 a2_1 a2_2"),
        ("let n = 2\nboolean x[1..n, 0..n-1]", "boolean x[1,0] x[1,1] x[2,0] x[2,1]"),
        (X3 + "0 <= x1 < 1", X3 + "x1 >= 0\nx1 < 1"),
        (X3 + "box: 1 >= x1 = x2 > 0", X3 + "box.1: 1 >= x1\nbox.2: x1 = x2\nbox.3: x2 > 0"),
        (X3 + "let s = x1 + x2\n2s^2 <= t\nlet t := s*x3", X3 + "2*(x1 + x2)^2 <= (x1 + x2)*x3"),
        (X3 + "let s = x1 + x2\ns(1) <= -s", X3 + "x1 + x2 <= -x1 - x2"),
        (X3 + "sum(x1..x3) <= 1", X3 + "x1 + x2 + x3 <= 1"),
        (X3 + "prod([x1..x3]) <= sum()", X3 + "x1*x2*x3 <= 0"),
        (X3 + "maximize sum((i + 1)*x[i]^i for i in 1..3)", X3 + "maximize 2*x1 + 3*x2^2 + 4*x3^3"),
        (X3 + "sum(x_i*x_{j} for i = 1:3, j = i+1:3) = 0", X3 + "x1*x2 + x1*x3 + x2*x3 = 0"),
        (X3 + "sum(x[i] for i in 1..3 for j in 1..3 if i != j and j > 1) = 0", X3 + "2*x1 + x2 + x3 = 0"),
        (X3 + "sum(sum(x[j] for j in 1..i) for i in 0..2) + 1 = 0", X3 + "2*x1 + x2 + 1 = 0"),
        (X3 + "sum(v^2 for v in x1..x3) = sum(k for k in [1, 5])", X3 + "x1^2 + x2^2 + x3^2 = 6"),
        (X3 + "let w = [4, 5, 6]\nsum(w[i] x[i] for i in 1..3) <= w[2]", X3 + "4x1 + 5x2 + 6x3 <= 5"),
        (X3 + "let a = [[1, 2], [3, x3]]\na[2,1] + a[2, 2] = 0", X3 + "3 + x3 = 0"),
        (X3 + "dot([4, 5, 6], [x1..x3]) <= 9", X3 + "4x1 + 5x2 + 6x3 <= 9"),
        (X3 + "e: x[i] <= x[i % 3 + 1] for i in 1..3", X3 + "e[1]: x1 <= x2\ne[2]: x2 <= x3\ne[3]: x3 <= x1"),
        (X3 + "0 <= x[i] <= i for i in 2..3  # a box", X3 + "x2 >= 0\nx2 <= 2\nx3 >= 0\nx3 <= 3"),
        (X3 + "CyclicSum(x1^2*x2, (x1, x2, x3)) = 0", X3 + "x1^2*x2 + x2^2*x3 + x3^2*x1 = 0"),
        (X3 + "SymmetricProduct(x1 + 1, (x1, x2)) = 0", X3 + "(x1 + 1)*(x2 + 1) = 0"),
        ("spin s1..s2\ns1*s[2] <= 0", "boolean `[s1=1]` `[s2=1]`\n(2*`[s1=1]` - 1)*(2*`[s2=1]` - 1) <= 0"),
        (X3 + "psd m: 2*[[1, x1], [x1, x2/2]]", X3 + "psd m: [[2, 2*x1],\n  [2*x1, x2]]"),
        (X3 + "psd [[x[i]*x[j] for j in 1..2] for i in 1..2]", X3 + "psd: [[x1^2, x1*x2], [x1*x2, x2^2]]"),
    ],
)
def test_the_same_problem(short, long):
    assert read(short) == read(long)


@pytest.mark.parametrize(
    "word", ["let", "spin", "psd", "root", "symmetry", "sum", "prod", "dot", "pow", "for", "in", "if", "optimum", "Σ"]
)
def test_words_of_the_language_are_still_names(word):
    text = "real W x\nW >= 0\nW x = 1\nW (x + 1) <= W(x + 2)\nx W >= 2 W\nmaximize W\nclaim W >= x W\nproblem\n"
    text += "real x\nW: x >= 0"
    ours, theirs = (read_document(text.replace("W", name), "f").sections for name in (word, f"`{word}`"))
    assert [section.problem for section in ours] == [section.problem for section in theirs]
    assert len(ours[0].problem.rows) == 4 and ours[0].claims[0].row == theirs[0].claims[0].row


def test_letters_that_spell_a_word_are_still_a_product():
    problem = read("real l e t s u m x\nlet x = 1\nsum(x + 1) = 0\nsum(i*x for i in 1..2) = 0\nlet y = x")
    assert [spell(row.polynomial) for row in problem.rows] == ["e*l*t*x - 1", "m*s*u*x + m*s*u", "3*x"]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("real x3..x1", 1, "runs backwards"),
        ("real x1..y3", 1, "is no range"),
        ("real x1..x3 x2", 1, "declared twice"),
        ("real x[2..1]", 1, "is empty"),
        (X3 + "0 <= x1 >= 1", 2, "one way"),
        (X3 + "x1 >= 0\n  -x2 >= 1", 3, "a second relation"),
        (X3 + "let x1 = 2", 2, "declared twice"),
        (X3 + "let s = 1\nlet s = 2", 3, "declared twice"),
        (X3 + "let s = t\nlet t = s + 1", 2, "by itself"),
        (X3 + "let s = y", 2, "y is not a declared"),
        (X3 + "let s = x1\ns: x2 >= 0", 3, "named s"),
        (X3 + "sum(x[i] for i in 1..4) = 0", 2, "x[4]"),
        (X3 + "sum(x1 for x1 in 1..2) = 0", 2, "cannot be an index"),
        (X3 + "sum(x[i/2] for i in 1..2) = 0", 2, "not an integer"),
        (X3 + "sum(i for i in 1..2) + i = 0", 2, "i is not a declared"),
        (X3 + "let w = [1, 2]\nw[0] = x1", 3, "from 1 to 2"),
        (X3 + "dot([1, 2], [x1..x3]) = 0", 2, "one length"),
        ("spin s\nreal s", 2, "declared twice"),
        (X3 + "psd m: [[1, x1], [x2, 1]]", 2, "entries (1, 2) and (2, 1) differ"),
        (X3 + "psd m: [[1, x1]]", 2, "not a square matrix"),
        (X3 + "root b: b^2 = 2 in [1, 2]\nx1 >= b", 3, "only a proof may use"),
        (X3 + "root b: b^2 = x1 in [1, 2]", 2, "x1 is not a declared"),
        (X3 + "root b: b^2 = 2", 2, "write it as"),
        (X3 + "x1 >= sqrt(2)", 2, "irrational"),
        (X3 + "Σ(x1) >= 0", 2, "CyclicSum"),
        (X3 + "claim relaxation at degree 2 is sqrt(5)", 2, "write the digits"),
        (X3 + "claim optimum is 2*sqrt(5)", 2, "write the digits"),
        (X3 + "claim not provable infeasible", 2, "at degree 2"),
        (X3 + "Claim x1 >= 0", 2, "in lower case"),
    ],
)
def test_faults(text, line, cause):
    with pytest.raises(Malformed) as caught:
        read(text)
    assert str(caught.value).startswith(f"f.sos:{line}: ") and cause in str(caught.value)


DOUBLING = "".join(f"let a{k + 1} = a{k} + a{k}\n" for k in range(60))


@pytest.mark.parametrize(
    "text",
    [
        "real x1..x999999999999",
        "real x[1..99999, 1..99999]",
        X3 + "sum(i for i in 1..10^30) = 0",
        X3 + "x1 >= 0 for i in 1..10^12",
        X3 + f"let a0 = x1\n{DOUBLING}a60 = 0",
        "real x1..x14\nSymmetricSum(x1, (x1..x14)) = 0",
    ],
    ids=range(6),
)
def test_over_limit(text):
    with pytest.raises(OverLimit, match=r"^f\.sos:\d+: "):
        read(text)


def test_claims_of_values_and_of_no_proof():
    text = (
        "real x\nclaim optimum is -1.0316\nclaim optimum is exactly 2.50\nclaim relaxation at degree 2 is exactly 2\n"
        "claim not sos x^2 - 1\nclaim not provable infeasible at degree 4\nclaim c: 0 <= x^2 < x^2 + 1 at degree 2"
    )
    claims = [claim for _, claim in read_document(text, "f").claims()]
    values = [(c.kind, str(c.value), str(c.unit)) for c in claims[:3]]
    assert values == [("optimum", "-2579/2500", "1/10000"), ("optimum", "5/2", "0"), ("relaxation", "2", "0")]
    assert [(c.kind, c.name, spell(c.row.polynomial), c.row.relation, c.degree) for c in claims[3:]] == [
        ("not sos", "", "x^2 - 1", ">=", None),
        ("unprovable", "", "- 1", ">=", 4),
        ("relation", "c.1", "x^2", ">=", 2),
        ("relation", "c.2", "1", ">", 2),
    ]


def test_each_relation_of_a_chain_needs_its_proof(tmp_path):
    text = "spin s t\nclaim -1 <= s*t <= 1\nproof (s + t)^2/2\n"
    for more, verdict in [("", "not-found"), ("proof (s + t)^2/2", "rejected"), ("proof (s - t)^2/2", "verified")]:
        (tmp_path / "f.sos").write_text(text + more)
        assert [result.verdict for result in check_any(tmp_path / "f.sos")] == ["verified", verdict]


def test_a_bad_claim_does_not_stop_the_others():
    text = "real x\nlet s = x^2\nclaim a: y >= 0\nclaim b: s >= 0\nproblem p\nreal x x\nclaim c: x >= 0"
    a, b, c = read_entries(text, "f", DEFAULT_LIMITS, None)
    assert (a.name, b.name, c.name, c.section.name) == ("a", "b", "c", "p")
    assert "f:3: y" in str(a.claim) and spell(b.claim.row.polynomial) == "x^2" and "f:6: " in str(c.claim)


def test_bare_identities():
    claims, bare = read_identities("x*y  # one\nx = y\nclaim x^2 = x", "f", read("boolean x y"), DEFAULT_LIMITS)
    assert [claim.line for claim in claims] == [3] and list(map(spell, bare)) == ["x*y", "x - y"]


def test_definitions_serve_claims_made_elsewhere():
    problem = read("spin s\nreal x\nlet u = s + x")
    assert spell(parse_relation("u >= x", problem).polynomial) == "2*`[s=1]` - 1"


def test_a_knapsack_in_three_lines(tmp_path):
    text = "boolean x1..x20\nmaximize sum(i*x[i] for i in 1..20)\nsum(x1..x20) <= 2"
    (tmp_path / "k.sos").write_text(text)
    problem = squarely.read_problem(tmp_path / "k.sos")
    assert (
        problem.objective.polynomial == {(f"x{i}",): i for i in range(1, 21)} and len(problem.rows[0].polynomial) == 21
    )


def test_loops_and_definitions_in_a_proof(tmp_path):
    text = "real x1..x3\ncap: x[i]^2 <= 1 for i in 1..3\nlet half = 1/2\nclaim sum(x1..x3) <= {}\n"
    proof = "proof half*sum(cap[i] + (1 - x[i])^2 for i in 1..3)"
    assert check_text(tmp_path, text.format(3) + proof) and not check_text(tmp_path, text.format(2) + proof)
