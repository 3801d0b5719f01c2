import pytest

from problem_samples import lines, read, refusal


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("max: -1 x1 2 ~x2;", ["maximize -x1 + 2 - 2*x2"]),
        ("min: ;", ["minimize 0"]),
        ("min: +2 x1 +5 ;", ["minimize 2*x1 + 5"]),
        ("+3 ~x1 x2 ~x3 >= 1 ;", ["3*x2 - 3*x1*x2 - 3*x2*x3 + 3*x1*x2*x3 >= 1"]),
        ("+1 x1 x1 +1 x2 ~x2 = 1 ;", ["x1^2 + x2 - x2^2 = 1"]),
        ("1 x1\n* between\n+ 1 x2\n<= +1; 1 x1 > 0; * after", ["x1 + x2 <= 1", "x1 > 0"]),
        ("+1*x1-2*x2*x3>=-1;", ["x1 - 2*x2*x3 >= -1"]),
        ("@pick 0.1 a[1] +1 b_{2} >= 1;", ["pick: 1/10*a[1] + `b_{2}` >= 1"]),
        ("+0 x1 >= 0 ;", ["0 >= 0"]),
        ("123456789012345678901234567891 x1 >= 1;", ["123456789012345678901234567891*x1 >= 1"]),
    ],
)
def test_statements(text, expected):
    assert lines(read(text, "p.opb"))[1:] == expected


def test_variables():
    assert read("* #variable= 3 #constraint= 1\n1 x2 >= 1;").boolean == ("x1", "x2", "x3")
    assert read("1 x10 1 x2 >= 1;").boolean == ("x2", "x10")
    problem = read("* #variable= 1 #constraint= 0\n1 x0 1 x1 >= 1;")
    assert problem.boolean == ("x0", "x1") and len(problem.notes) == 2


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("1 x1 >= 1;\n1 x2 >= 1", ":2: expected ';', found nothing more: is the text truncated?"),
        ("1 x1 >= 1\n1 x2 >= 1;", ":2: expected ';'"),
        ("min: 1 x1\n1 x2 >= 1;", ":2: expected ';'"),
        ("* #variable= 1 #constraint= 2\n1 x1 >= 1;", ":2: the header states 2 constraints, and the file has 1"),
        ("1 x1\n+1,5 x2 >= 1;", ":2: '+1,5' has a decimal comma"),
        ("1 000 x1 >= 1;", ":1: expected a variable, found '000'"),
        ("1 x1 2 >= 1;", ":1: expected a variable"),
        ("1 x1, 1 x2 >= 1;", ":1: expected a variable, found ','"),
        ("1 x1^2 >= 1;", ":1: expected a variable, found '^2'"),
        ("1 p-2 >= 1;", ":1: expected a variable, found 'p-2'"),
        ("1 x1 >= x2;", ":1: expected a number"),
        ("1 x1 >= -;", ":1: expected a number"),
        ("soft: 6;\n[2] 1 x1 >= 1;", ":1: soft constraints (WBO) are not supported"),
        ("min: 1 x1;\nmax: 1 x1;", ":2: a second objective"),
        ("* nothing", ":1: the file holds no objective and no constraint"),
    ],
)
def test_refusals(text, reason):
    assert refusal(text, "p.opb").startswith(reason)


def test_with_no_semicolon_each_line_is_a_statement():
    text = "* a comment; no more\nmin: +2 x1 +1 x2\n+1 x1 +1 ~x2 >= 1\n"
    assert lines(read(text, "p.opb"))[1:] == ["minimize 2*x1 + x2", "x1 - x2 >= 0"]
    assert refusal(text.replace("x1 +1 x2", "x1\n+1 x2"), "p.opb").startswith(":3: expected a relation")
