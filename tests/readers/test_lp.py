import pytest

from problem_samples import SAMPLES, lines, read, refusal, table


def lp(rows="", objective="x + y", tail="", names="x y"):
    return f"Maximize\n {objective}\nSubject To\n{rows}\n{tail}\nBinary\n {names}\nEnd\n"


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        ({"objective": "x + 10 one", "rows": "c: one = 1\nr: y + one <= 1"}, ["maximize x + 10", "r: y <= 0"]),
        ({"objective": "x + 2 k", "tail": "Bounds\nk = 2.5"}, ["maximize x + 5"]),
        ({"objective": "x + [ 2 k * y ] / 2", "tail": "Bounds\nk = 3\nGeneral\nk"}, ["maximize x + 3*y"]),
        ({"objective": "x + k", "rows": "k = -1"}, ["maximize x - 1", "0 >= 1"]),
        (
            {"rows": "r: x + y - Rgr = 1", "tail": "Bounds\n-1 <= Rgr <= 0.5"},
            ["maximize x + y", "r_lower: x + y >= 0", "r_upper: x + y <= 3/2"],
        ),
        ({"rows": "r: x + y + 2 s = 1"}, ["maximize x + y", "r: 1/2*x + 1/2*y <= 1/2"]),
        ({"objective": "z", "rows": "z - 3 x - one = 0\none = 1", "tail": "Bounds\nz free"}, ["maximize 3*x + 1"]),
        ({"tail": "Bounds\n0 <= unused <= 7"}, ["maximize x + y"]),
    ],
)
def test_constants_slacks_and_objective_variables_are_removed(parts, expected):
    problem = read(lp(**parts))
    assert lines(problem) == ["boolean x y", *expected] and problem.notes[0].startswith("removed, as not 0/1")


@pytest.mark.parametrize(
    "parts",
    [
        {"tail": "Bounds\n2 <= z <= 1"},
        {"tail": "Bounds\nz = 2.5\nGeneral\nz"},
        {"rows": "x + z + w = 1"},
        {"rows": "x - z = 0\n[ z ^ 2 ] <= 1"},
    ],
)
def test_what_cannot_be_removed_exactly_is_refused(parts):
    assert "the variable z is not 0/1" in refusal(lp(**parts), "p.lp")


@pytest.mark.parametrize(
    ("name", "codec"),
    [
        ("表", "cp932"),
        ("能力", "cp932"),
        ("で表", "cp932"),
        ("あ", "cp932"),
        ("ソ[1]", "cp932"),
        ("許功", "cp950"),
        ("乗", "gbk"),
    ],
)
def test_a_second_byte_is_no_backslash_or_space(name, codec):
    """The right problem, or the encodings are named. No term is lost."""
    text = lp(f"x + y <= 1 \\ {name} + y", objective=f"x + 9 {name} + 20 y", names=f"x y {name}")
    if codec == "cp950":
        assert "one thing in Shift-JIS and another in" in refusal(text.encode(codec), "p.lp")
    else:
        assert max(table(read(text.encode(codec))).values()) == 29


def test_an_accent_before_a_comment():
    text = lp("x + été\\ + y\n <= 1", names="x y été")
    assert read(text.encode("cp1252")) == read(text)
    ambiguous = lp(objective="x + é\\ + y", names="x y é\\").encode("cp1252")
    assert refusal(ambiguous, "p.lp").startswith(
        ":2: this line says one thing in Windows-1252 and another in Shift-JIS"
    )


def test_a_constant_on_the_left_forces_both():
    assert table(read(lp("x + y - 1 >= 1"))) == {frozenset("xy"): 2}


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("c:\n x\n + 2\n y\n <=\n -\n 1", ["c: x + 2*y <= -1"]),
        ("x + y <= 1\n - x + 2 y >= 0\n y = 1", ["x + y <= 1", "-x + 2*y >= 0", "y = 1"]),
        ("a: x<1 b: y>0", ["a: x <= 1", "b: y >= 0"]),
        ("x =< 1\ny => 0\nx == 1\nx ≤ 1", ["x <= 1", "y >= 0", "x = 1", "x <= 1"]),
        ("2x+3.5y<=1e1", ["2*x + 7/2*y <= 10"]),
        ("2 * x - - y + x <= 1 \\ y + 7", ["3*x + y <= 1"]),
        ("x <= 2 y - 1\nx >= 0", ["-x + 2*y >= 1", "x >= 0"]),
        ("1 >= x + y", ["x + y <= 1"]),
        ("r: 1 <= x + y + 3 <= 4", ["r_lower: x + y >= -2", "r_upper: x + y <= 1"]),
        ("r: 2 >= x\n + y\n >= 1", ["r_lower: x + y >= 1", "r_upper: x + y <= 2"]),
        ("-inf <= x + y <= 1\nx <= +inf", ["x + y <= 1"]),
        ("e: >= 1\nf: 0 x <= 0", ["e: 0 >= 1", "f: 0 >= 0"]),
        ("q: x + [ 2 x * y + y ^ 2 ] <= 1", ["q: x + 2*x*y + y^2 <= 1"]),
        ("q: -[x*y+x^2]>=-1", ["q: x*y + x^2 <= 1"]),
        ("end: x <= 1\nbounds:\n y <= 1\n1: x >= 0", ["end: x <= 1", "bounds: y <= 1", "`1`: x >= 0"]),
        ("x <= 1\nLazy Constraints\ny <= 0", ["x <= 1", "y <= 0"]),
    ],
)
def test_rows(rows, expected):
    assert lines(read(lp(rows), "p.lp"))[2:] == expected


@pytest.mark.parametrize(
    ("objective", "expected"),
    [
        ("obj: x + [ 4 x * y - 2 y ^2 ] / 2 + 3", "x + 2*x*y - y^2 + 3"),
        ("0.1 x + 123456789012345678901234567891 y", "1/10*x + 123456789012345678901234567891*y"),
        ("obj:", "0"),
        ("", "0"),
    ],
)
def test_objectives(objective, expected):
    assert lines(read(lp(objective=objective), "p.lp"))[1] == "maximize " + expected


@pytest.mark.parametrize(
    "keywords",
    [
        ("max", "st", "bound", "bin", "gen"),
        ("MAXIMUM", "S.T.", "BOUNDS", "BINARY", "GENERAL"),
        ("Maximise", "such that", "Bounds", "Binaries", "Integers"),
        ("Maximize:", "Subject To:", "Bounds:", "Binaries:", "Generals:"),
    ],
)
def test_keywords(keywords):
    text = SAMPLES["lp"]
    for long, short in zip(("Maximize", "Subject To", "Bounds", "Binaries", "Generals"), keywords, strict=True):
        text = text.replace(long, short)
    assert read(text, "p.lp") == read(SAMPLES["lp"])


@pytest.mark.parametrize(
    "name", ["x#1", "x[1]", "x_1.0", "x[1,-2]", "x(a-b)", "e1", "a/b", "$'{}|~", "bin", "st", "end", "max", "free"]
)
def test_names_survive(name):
    problem = read(lp(f" {name} + y <= 1\n c: y +\n {name}\n >= 1", f"y + 2 {name}", names=f"{name} y"))
    assert table(problem) == {frozenset([name]): 2, frozenset("y"): 1}


@pytest.mark.parametrize(
    ("bounds", "rows"),
    [
        ("x = 1", ["x = 1"]),
        ("x >= 1\n0 >= y", ["x = 1", "y = 0"]),
        ("x free\n-inf <= y <= 1e30", []),
        ("x >= 2", ["x >= 2"]),
        ("1 <= Constant <= 1", ["Constant = 1"]),
    ],
)
def test_bounds(bounds, rows):
    assert lines(read(lp(tail="Bounds\n" + bounds)))[2:] == rows


@pytest.mark.parametrize(
    ("parts", "reason"),
    [
        ({"rows": "x + z <= 1"}, ":4: the variable z is not 0/1: it is continuous"),
        ({"objective": "z", "tail": "Bounds\n0 <= z <= 1"}, ":6: the variable z is not 0/1: it is continuous"),
        (
            {"rows": "x = z", "tail": "General\nz"},
            ":4: the variable z is not 0/1: it is a general integer, from 0 to infinity",
        ),
        ({"rows": "x +\n2,5 y <= 1"}, ":5: '2,5' has a decimal comma"),
        ({"rows": "x + y <= 1,5"}, ":4: '1,5' has a decimal comma"),
        ({"rows": "1 000 x <= 1"}, ":4: expected +, - or a relation (<=, >= or =), found '000'"),
        ({"rows": "x <= 1 000"}, ":4: expected the end of the row"),
        ({"rows": "x y <= 1"}, ":4: expected +, - or a relation"),
        ({"rows": "a: x +\nb: y <= 1"}, ":5: expected a term before the name of the next row"),
        ({"rows": "x <= y\n- x + y <= 1"}, ":5: this line may continue the right side above or begin a row"),
        ({"rows": "r: 1 <= 2\nx + y <= 2"}, ":5: this line may continue the right side above or begin a row"),
        ({"rows": "0 <= x >= 1"}, ":4: a row with two relations must be a range"),
        ({"rows": "x = 1 -> y <= 0"}, ":4: indicator constraints are not supported"),
        ({"rows": "x >= inf"}, ":4: nothing is >= +infinity"),
        ({"rows": "x + 2e1 <= 1", "names": "x y e1"}, ":4: 2e1 may be a number or a multiple of the variable e1"),
        ({"objective": "[ x * y ]"}, ":2: in the objective ] is followed by / 2"),
        ({"objective": "3x + 2y;"}, ":2: a line ends in ';', as in lp_solve's format"),
        ({"objective": "x + 3\n bin"}, ":4: Subject To must follow the objective"),
        ({"tail": "SOS\ns: S1:: x:1 y:2"}, ":6: the section SOS is not supported"),
        ({"tail": "Semi-Continuous\nx"}, ":6: the section Semi-Continuous is not supported, and here it holds 'x'"),
        ({"tail": "General Constraints\ng: x = AND ( y )"}, ":6: the section General Constraints is not supported"),
        ({"tail": "Minimize\nx"}, ":5: a second objective"),
        ({"tail": "End"}, ":6: text after End"),
    ],
)
def test_refusals(parts, reason):
    assert refusal(lp(**parts), "p.lp").startswith(reason)
