import pytest

from problem_samples import SAMPLES, lines, read, refusal


def mps(head="", rows=" L r", columns=" x obj 1 r 2\n y obj 3 r 4", tail=""):
    return f"NAME t\n{head}\nROWS\n N obj\n{rows}\nCOLUMNS\n M 'MARKER' 'INTORG'\n{columns}\n{tail}\nENDATA\n"


def body(**parts):
    return lines(read(mps(**parts), "p.mps"))[1:]


def test_the_sample_is_the_same_problem_as_in_lp():
    assert read(SAMPLES["mps"]) == read(SAMPLES["lp"])
    assert lines(read(SAMPLES["mps"])) == [
        "boolean x1 x2 x3",
        "maximize 5/2*x1 + 2*x2 - x3",
        "weight: 3*x1 + 2*x2 <= 9/2",
        "cover: x1 + x3 >= 1",
    ]


@pytest.mark.parametrize("head", ["OBJSENSE MAX", "OBJSENSE\n    MAX", "OBJSENSE\nMAXIMIZE", "objsense max"])
def test_objsense(head):
    assert body(head=head)[0] == "maximize x + 3*y"


@pytest.mark.parametrize(
    ("comment", "head", "sense", "note"),
    [
        ("*SENSE:Maximize", "", "max", "as PuLP's comment"),
        ("  * sense: MAXIMIZE", "", "max", "as PuLP's comment"),
        ("*SENSE:Minimize\n* a maximum flow", "", "min", None),
        ("*SENSE:Maximize", "OBJSENSE MIN", "min", "overrides a *SENSE comment"),
        ("* Max problem is converted into Min one", "", "min", "see --sense"),
    ],
)
def test_a_sense_in_a_comment(comment, head, sense, note):
    problem = read(comment + "\n" + mps(head, tail="BOUNDS\n BV B x\n BV B y"))
    assert problem.objective.sense == sense
    assert note in problem.notes[0] if note else not problem.notes


@pytest.mark.parametrize("bounds", [" BV B z\n BV B x", " BV B x\n BV B z 1", " BV z", " BV z 1"])
def test_a_column_that_stands_only_in_bounds(bounds):
    problem = read(mps(tail=f"BOUNDS\n{bounds}"), "p.mps")
    assert problem.boolean == ("x", "y", "z") and "only in BOUNDS is in no row: z" in problem.notes[0]


def test_the_objectives_constant_is_minus_its_right_side():
    assert body(tail="RHS\n RHS obj 7 r 5") == ["minimize x + 3*y - 7", "r: 2*x + 4*y <= 5"]
    assert body(tail="RHS\n obj 7 r 5") == ["minimize x + 3*y - 7", "r: 2*x + 4*y <= 5"]


@pytest.mark.parametrize(
    ("kind", "width", "lower", "upper"),
    [("L", 2, 3, 5), ("L", -2, 3, 5), ("G", 2, 5, 7), ("G", -2, 5, 7), ("E", 2, 5, 7), ("E", -2, 3, 5)],
)
def test_ranges(kind, width, lower, upper):
    rows = body(rows=f" {kind} r", tail=f"RHS\n B r 5\nRANGES\n R r {width}")[1:]
    assert rows == [f"r_lower: 2*x + 4*y >= {lower}", f"r_upper: 2*x + 4*y <= {upper}"]


def test_zero_and_infinite_ranges_and_sides():
    assert body(tail="RHS\n B r 5\nRANGES\n R r 0")[1:] == ["r: 2*x + 4*y = 5"]
    assert body(rows=" E r", tail="RANGES\n R r -inf")[1:] == ["r: 2*x + 4*y <= 0"]
    assert body(tail="RHS\n B r Infinity")[1:] == []


def test_an_unclosed_marker_and_no_bounds_mean_boolean_with_a_note():
    assert read(mps()).notes == ("an integer column with no bounds is read as 0/1: x, y",)


def test_an_empty_row_is_kept():
    assert body(rows=" L r\n G empty", tail="RHS\n B empty 1")[2] == "empty: 0 >= 1"


@pytest.mark.parametrize("indent", [" ", ""])
def test_columns_named_like_sections(indent):
    names = ("RHS", "RANGES", "OBJSENSE", "ENDATA", "NAME")
    problem = read(mps(columns="\n".join(f"{indent}{name} r 1" for name in names), tail="RHS\nRHS r 2"))
    assert problem.boolean == names
    assert lines(problem)[2] == "r: RHS + RANGES + OBJSENSE + ENDATA + NAME <= 2"


def test_fixed_columns_allow_spaces_in_names():
    text = SAMPLES["mps"].replace("x1  ", "x 1 ").replace("x1\n", "x 1\n").replace("weight", "wei ht")
    assert lines(read(text))[2] == "`wei ht`: 3*`x 1` + 2*x2 <= 9/2"
    assert refusal(text.replace("4.5", "4,5"), "p.mps").startswith(":17: '4,5' has a decimal comma")


def test_digits_are_kept():
    long = "123456789012345678901234567891"
    assert body(columns=f" x obj 0.1 r {long}") == ["minimize 1/10*x", f"r: {long}*x <= 0"]


@pytest.mark.parametrize(
    ("bounds", "rows"),
    [
        (" FX B x 1", ["x = 1"]),
        (" UP B x 0", ["x = 0"]),
        (" BV B x\n LO B x 1", ["x = 1"]),
        (" UP x 0.5", ["x = 0"]),
        (" BV x 1", []),
        (" LI B x -0.5\n UI B x 1.5", []),
        (" LO B x 1\n UP B x 0", ["x >= 1", "x <= 0"]),
    ],
)
def test_bounds(bounds, rows):
    assert body(tail="BOUNDS\n" + bounds)[2:] == rows


def test_objname_other_free_rows_and_dollar_comments():
    problem = read(mps(head="OBJNAME\n r", rows=" N r $ the cost", columns=" x obj 1 r 2 $ two\n y r 4 $ four"))
    assert lines(problem)[1:] == ["minimize 2*x + 4*y"]
    assert "other N rows are left out: obj" in problem.notes[0]


def test_a_row_named_like_a_column_is_renamed():
    assert body(rows=" L x", columns=" x x 1")[1] == "x_row1: x <= 0"


def test_quadratic_sections():
    objective = "minimize x + 3*y + 3*x^2 + 5*x*y"
    assert body(tail="QUADOBJ\n x x 6\n y x 5")[0] == objective
    assert body(tail="QMATRIX\n x x 6\n y x 5\n x y 5")[0] == objective
    assert body(tail="QCMATRIX r\n x x 6\n y x 5\n x y 5")[1] == "r: 2*x + 4*y + 6*x^2 + 10*x*y <= 0"


@pytest.mark.parametrize(
    ("tail", "reason"),
    [
        (" M 'MARKER' 'INTEND'\n z r 1", ":11: the variable z is not 0/1: it is continuous"),
        ("BOUNDS\n UP B y 2", ":11: the variable y is not 0/1: it is a general integer, from 0 to 2"),
        ("BOUNDS\n LO B y 0", ":11: the variable y is not 0/1: it is a general integer, from 0 to infinity"),
        ("BOUNDS\n UP B y -1", ":11: the variable y is not 0/1: it is a general integer, from -infinity to -1"),
        ("BOUNDS\n BV B y\n MI B y", ":12: the variable y is not 0/1"),
        ("BOUNDS\n SC B y 1", ":11: the variable y is not 0/1: it is semi-continuous"),
        ("BOUNDS\n FX B y 1\n BV B y", ":12: BV follows a bound that fixes y"),
        ("QUADOBJ\n x z 1", ":11: the column 'z' is not in COLUMNS"),
        ("SOS\n S1 SOS s 1", ":11: the section SOS is not supported"),
        ("INDICATORS\n IF r x 1", ":11: the section INDICATORS is not supported"),
        ("CONES\n a b c", ":10: 'CONES' is not a section"),
        (" y r 1", ":10: the column y has two entries in the row r"),
        (" y s 1", ":10: the row 's' is not in ROWS"),
        ("RHS\n B r 1,5", ":11: '1,5' has a decimal comma"),
        ("RHS\nRHS r", ":11: the row r has no value"),
        ("RHS\n B r -inf", ":11: the row r cannot have the right side -inf"),
        ("RHS\n B r 1\n C obj 2", ":12: RHS holds two vectors"),
        ("RHS\n B r 1\n B r 2", ":12: the row r has two entries in RHS"),
        ("QUADOBJ\n x y 1\n y x 1", ":12: QUADOBJ has two entries"),
        ("QMATRIX\n x y 1", ":11: QMATRIX must be symmetric"),
        ("OBJSENSE", ":11: OBJSENSE is not followed by MAX or MIN"),
        ("ENDATA\nQUADOBJ", ":11: a section after ENDATA"),
    ],
)
def test_refusals(tail, reason):
    assert refusal(mps(tail=tail), "p.mps").startswith(reason)
