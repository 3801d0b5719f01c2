"""QUBO, QPLIB and set cover."""

import pytest

from problem_samples import SAVINGS, lines, read, refusal, table

QPLIB = """\
! A comment.
sample
QIQ
maximize
3 variables
1 # constraints
2
2 1 6
3 3 -2
1 default
1
3 0
0.5 constant
1
1 3 1 4
1
1 2 1
1e30
-1e30
0
2
0
0
0
1
0
0
0
0
0
0
0
1
2 middle
1
1 cap
"""
SAMPLES = {
    "qbsolv": ("c sample\np qubo 0 9 1 2\n0 0 -3\n0 4 2\n4 0 0.5\n", ["boolean x0 x4", "minimize -3*x0 + 5/2*x0*x4"]),
    "dimod": ("# vartype=BINARY\n1 1 2.000\n0 1 -1.000\n", ["boolean x0 x1", "minimize 2*x1 - x0*x1"]),
    "qplib": (
        QPLIB,
        ["boolean x1 middle x3", "maximize x1 + middle + 3*x1*middle - x3^2 + 1/2", "cap: middle + 2*x1*x3 <= 2"],
    ),
    "scp": (
        "2 3\n4 5\n6\n2 1\n3 1 2\n",
        ["boolean x1 x2 x3", "minimize 4*x1 + 5*x2 + 6*x3", "x1 + x3 >= 1", "x2 >= 1"],
    ),
    "rail": (
        "2 3\n4 1 1\n5 2 1 2\n6 1 2\n",
        ["boolean x1 x2 x3", "minimize 4*x1 + 5*x2 + 6*x3", "x1 + x2 >= 1", "x2 + x3 >= 1"],
    ),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_recognised_however_it_was_saved(name):
    text, expected = SAMPLES[name]
    clean = read(text)
    assert clean == read("\n".join(expected), "p.sos") and clean.notes[0].startswith("read as ")
    variants = {saving: save(text) for saving, save in SAVINGS.items()}
    variants |= {"comments": text.replace("\n", "\n# a remark\n"), "upper": text.upper().replace("MIDDLE", "middle")}
    for saving, content in variants.items():
        found = read(content)
        assert (table(found), found.notes) == (table(clean), clean.notes), saving


def test_spins():
    values = table(read("# vartype=SPIN\n0 0 3\n0 1 -2\n"))
    spins = {ones: [2 * (x in ones) - 1 for x in ("x0", "x1")] for ones in values}
    assert values == {ones: 3 * s - 2 * s * t for ones, (s, t) in spins.items()} and len(values) == 4


def test_a_triangle_of_a_symmetric_matrix():
    assert lines(read("2 2\n1 1 5\n1 2 3\n", "p.sparse", sense="max"))[1] == "maximize 5*x1 + 6*x1*x2"


@pytest.mark.parametrize("name", ["qbsolv", "qplib", "scp"])
def test_no_shorter_file_is_read(name):
    rows = SAMPLES[name][0].splitlines(True)
    for count in range(len(rows)):
        assert refusal("".join(rows[:count]), f"p.{name.replace('qbsolv', 'qubo')}")


@pytest.mark.parametrize(
    ("name", "text", "reason"),
    [
        ("p.qubo", "p qubo 0 2 0 1\n0 2 1\n", ":2: the variables are numbered 0 to 1"),
        ("p.coo", "# vartype=INTEGER\n0 1 1\n", ": the vartype is either"),
        ("p.sparse", "2 2\n1 2 1\n2 1 1\n", ":3: a pair has two entries"),
        ("p.qplib", QPLIB.replace("QIQ", "QCQ"), ":36: the variable x1 is not 0/1: it is continuous"),
        ("p.qplib", QPLIB.replace("2 1 6", "4 1 6"), ":8: an index is out of range"),
        ("p.qplib", QPLIB.replace("\n2\n2 1 6", "\n1\n2 1 6"), ":9: expected 1 field"),
        ("p.scp", "1 2\n1 1\n2 1 3\n", ":3: expected 2 different columns, numbered 1 to 2"),
    ],
)
def test_refusals(name, text, reason):
    assert refusal(text, name).startswith(reason)
