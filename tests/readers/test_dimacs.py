"""Clauses and graphs."""

import pytest

from problem_samples import lines, read, refusal, table


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("p cnf 2 1\n 1 -2 0\n%\n0\n\n", ["x1 - x2 >= 0"]),
        ("p cnf 2 1\n1 -2 0\n0\n", ["x1 - x2 >= 0"]),
        ("p cnf 2 2\n1 -2 0\n0\n", ["x1 - x2 >= 0", "0 >= 1"]),
        ("p cnf 2 2\n1\nc between\n2 0 -1\n-2\n0\n", ["x1 + x2 >= 1", "x1 + x2 <= 1"]),
        ("p cnf 2 1\n1 1 2 0\n", ["x1 + x2 >= 1"]),
        ("p cnf 2 1\n-1 -1 0\n", ["x1 <= 0"]),
        ("p cnf 2 1\n1 -1 1 -2 0\n", ["x2 <= 1"]),
        ("2 1\n1 2 0\n", ["x1 + x2 >= 1"]),
        ("1 2 0\n", ["x1 + x2 >= 1"]),
    ],
)
def test_clauses(text, rows):
    problem = read(text, "p.cnf")
    assert lines(problem) == ["boolean x1 x2", *rows]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("p wcnf 2 3 5\n5 1 0\n9 2 0\n4 -1 0\n", ["minimize 4*x1", "x1 >= 1", "x2 >= 1"]),
        ("p wcnf 2 1\n99 1 -2 0\n", ["minimize 99*x2 - 99*x1*x2"]),
        ("h 1\n2 0 3\n1 1 0\n7 2 -2 0\n2 0\n", ["minimize 5 - 3*x1", "x1 + x2 >= 1"]),
        ("p cnf 2 1\n-2 0\n", ["minimize x2"]),
    ],
)
def test_weighted_clauses(text, expected):
    assert lines(read(text, "p.wcnf"))[1:] == expected


@pytest.mark.parametrize(
    ("text", "rows", "note"),
    [
        ("p col 3 1\ne 2 1\n", ["x1 + x2 <= 1"], None),
        ("p edge 3 2\ne 1 2\ne 2 1\n", ["x1 + x2 <= 1"], "repeated edges count once"),
        ("p edge 3 9\ne 1 2\n", ["x1 + x2 <= 1"], "states 9 edges, and the file lists 1: check that it is not trunc"),
        ("p edge 3 2\ne 1 2", ["x1 + x2 <= 1"], "states 2 edges, and the file lists 1"),
        ("p edge 3 0\ne 1 2", ["x1 + x2 <= 1"], "states 0 edges, and the file lists 1"),
        (
            "p edge 3 2\ne 1 2\ne 2 2\n",
            ["x1 + x2 <= 1", "x2 <= 0"],
            "a self-loop bars its vertex from a stable set: x2",
        ),
        ("p edge 3 1\ne 1 2 0.5\n", ["x1 + x2 <= 1"], "the weights of edges are ignored"),
        ("p edge 3 0\nd 1 L2\nv 1 7\ns 1\n", [], "the s line"),
    ],
)
def test_graphs(text, rows, note):
    problem = read(text)
    assert lines(problem) == ["boolean x1 x2 x3", "maximize x1 + x2 + x3", *rows]
    assert note in problem.notes[0] if note else not problem.notes


@pytest.mark.parametrize("clause", ["x1 2 3", "x -1 2 3", "X-1 -2", "x1 1 2", "x2 -2", "x"])
def test_xor_clauses(clause):
    literals = list(map(int, clause[1:].split()))
    cube = table(read("p cnf 3 0"))
    odd = {ones for ones in cube if sum((f"x{abs(k)}" in ones) == (k > 0) for k in literals) % 2}
    assert set(table(read(f"p cnf 3 1\n{clause} 0\n"))) == odd


def test_weights_and_complement():
    problem = read("p edge 3 2\nn 1 0.1\nv 3 -2\ne 2 1\ne 3 3\n", clique=True)
    assert lines(problem)[1:] == ["maximize 1/10*x1 + x2 - 2*x3", "x1 + x3 <= 1", "x2 + x3 <= 1"]
    assert problem.notes == (
        "vertices with no weight line weigh 1: 1 of 3",
        "a self-loop has no bearing on a clique: x3",
    )


def test_the_binary_form():
    data = b"11\np edge 9 3\n" + bytes([0, 0x80, 0, 0, 0, 0, 0, 0x02, 0x20, 0])
    assert read(data, "g.clq.b") == read("p edge 9 3\ne 1 2\ne 7 8\ne 3 9\n")
    assert "truncated" in refusal(data[:-1], "g.clq.b")


@pytest.mark.parametrize(
    ("name", "text", "reason"),
    [
        ("p.cnf", "p cnf 2 2\n1 2 0\n", ":2: 2 clauses are stated, and the file has 1: it seems truncated"),
        ("p.cnf", "p cnf 2 1\n1 2", ":2: the last clause has no 0 at its end"),
        ("p.cnf", "p cnf 2 1\n1 3 0", ":2: the literal 3 is past the 2 variables"),
        ("p.cnf", "p cnf 2 2\n1 0\n0\n2 0", ":3: a 0 here may be an empty clause or a slip"),
        ("p.cnf", "p cnf 2 1\n1 0\n%\n2 0", ":4: text after the %"),
        ("p.cnf", "p cnf 2 1\n1 000 0", ":2: expected a literal"),
        ("p.cnf", "p cnf 2 1\nx1 2", ":2: an XOR clause stands on one line"),
        ("p.cnf", "1 2\n3 0", ":2: the literal 3 is past the 1 variables stated (line 1 was taken for the counts"),
        ("p.wcnf", "h 1 0\n-1 2 0", ":2: a clause begins with its weight"),
        ("p.wcnf", "h 1 0\n1,5 2 0", ":2: '1,5' has a decimal comma"),
        ("p.col", "p edge 2 1\ne 0 1\n", ":2: there is no vertex 0"),
        ("p.col", "p edge 2 1\ne 1 3\n", ":2: there is no vertex 3"),
        ("p.col", "p edge 2 1\ne 1", ":2: an edge is 'e U V'"),
        ("p.col", "p edge 20 5\ne 2 1", ":2: the file ends inside a line, after 1 of its 5 edges"),
        ("p.col", "p edge 2 0\nn 1 2\nn 1 3\n", ":3: vertex 1 has two different weights"),
        ("p.col", "e 1 2\n", ":1: expected the line 'p edge VERTICES EDGES'"),
        ("p.col", "p sp 2 1\na 1 2 3\n", ":1: expected 'p edge VERTICES EDGES'"),
    ],
)
def test_refusals(name, text, reason):
    assert refusal(text, name).startswith(reason)
