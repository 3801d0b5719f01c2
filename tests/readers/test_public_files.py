"""The public problem files, with HiGHS as a second opinion on MPS and LP."""

import csv
import re
from fractions import Fraction

import pytest

import squarely
from problem_samples import SAMPLES, read, table
from squarely._formats.text import read_bytes
from squarely._show.problem import problem_text
from support import SHARED, needs_shared, run_json

FAULTS = SHARED / "data" / "faults" / "problems"
FOLDER = SHARED / "data" / "problems"
FILES = sorted(path for path in FOLDER.glob("*/*") if path.parent.name != "mps-not-binary")
LINEAR = [path for path in FILES if path.parent.name in ("mps", "lp")]


def name_of(path):
    return path.name


def content(path):
    return read_bytes(path, squarely.Limits())


@needs_shared
@pytest.mark.parametrize(
    "path",
    [pytest.param(path, marks=[pytest.mark.slow] * (path.stat().st_size > 40_000)) for path in FILES],
    ids=name_of,
)
def test_counts_class_recognition_and_printing(path):
    problem = squarely.read_problem(path)
    assert read(content(path)) == problem
    text = problem_text(problem)
    assert read(text) == problem
    if path.parent.name != "sos":
        sources = (FOLDER / "SOURCES.md").read_text().splitlines()
        cells = next(line for line in sources if line.startswith(f"| {path.parent.name}/{path.name} ")).split(" | ")
        fixed = any("fixes a variable" in note for note in problem.notes)
        assert (len(problem.boolean), len(problem.rows) - fixed) == (int(cells[4]), int(cells[5].split()[0]))
        if (stated := re.search("M..-closed", cells[6])) and "enumeration" not in cells[6]:
            assert stated[0] in text.splitlines()[1]


@needs_shared
@pytest.mark.parametrize(("name", "variable"), [("exmip1.mps", "COL01"), ("silly-names.mps", "C0")])
def test_other_variables_are_refused_by_name(name, variable):
    with pytest.raises(squarely.SquarelyError, match=f"the variable {variable} is not 0/1"):
        squarely.read_problem(FOLDER / "mps-not-binary" / name)


@needs_shared
@pytest.mark.parametrize("path", LINEAR, ids=name_of)
def test_public_files_agree_with_highs(path, tmp_path):
    compare_with_highs(content(path), tmp_path / f"p.{path.parent.name}")


@pytest.mark.parametrize("kind", "LGE")
@pytest.mark.parametrize("width", ["2", "-2"])
def test_ranges_and_the_constant_agree_with_highs(kind, width, tmp_path):
    text = SAMPLES["mps"].replace(" L  weight", f" {kind}  weight")
    text = text.replace("BOUNDS", f"    RHS value 7\nRANGES\n    R weight {width}\nBOUNDS")
    compare_with_highs(text.encode(), tmp_path / "p.mps")


def compare_with_highs(data, path):
    """The two models are equal, coefficient by coefficient, once ours is rounded to floats."""
    highspy = pytest.importorskip("highspy")
    path.write_bytes(data)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    model, problem = highs.getLp(), squarely.read_problem(path)
    names, matrix = model.col_names_, model.a_matrix_
    assert sorted(names) == sorted(problem.boolean)
    assert all(kind == highspy.HighsVarType.kInteger for kind in model.integrality_)

    def nonzero(terms):
        return sorted((monomial, float(value)) for monomial, value in terms if value)

    assert problem.objective.sense == ("max" if model.sense_ == highspy.ObjSense.kMaximize else "min")
    costs = [((), model.offset_), *(((x,), c) for x, c in zip(names, model.col_cost_, strict=True))]
    assert nonzero(problem.objective.polynomial.items()) == nonzero(costs)
    ranges = [([], lower, upper) for lower, upper in zip(model.row_lower_, model.row_upper_, strict=True)]
    starts, indices, values = matrix.start_, matrix.index_, matrix.value_
    for j, (x, lower, upper) in enumerate(zip(names, model.col_lower_, model.col_upper_, strict=True)):
        for k in range(starts[j], starts[j + 1]):
            ranges[indices[k]][0].append(((x,), values[k]))
        if (lower, upper) != (0, 1):
            ranges.append(([((x,), 1)], lower, upper))
    expected = []
    for terms, lower, upper in ranges:
        if lower > -highspy.kHighsInf:
            expected.append(("=" if lower == upper else ">=", nonzero([*terms, ((), -lower)])))
        if lower != upper < highspy.kHighsInf:
            expected.append((">=", nonzero([*((m, -a) for m, a in terms), ((), upper)])))
    assert sorted((row.relation, nonzero(row.polynomial.items())) for row in problem.rows) == sorted(expected)


def second_table():
    """The rows of reference values that are about the formats of cuts, QUBOs and other graphs."""
    path = SHARED / "data" / "reference-values.md"
    text = path.read_text().partition("\n## ")[2] if path.exists() else ""
    return re.findall(r"^\| (\w+/[^ ,]+)[^|]*\| (max|min) \| ([-0-9.]+) \|", text, re.MULTILINE)


@needs_shared
@pytest.mark.parametrize(("name", "sense", "value"), [row for row in second_table() if not re.search("/[GQ]", row[0])])
def test_the_bracket_holds_the_reference_value(name, sense, value):
    result, value = squarely.bound(squarely.read_problem(FOLDER / name, sense=sense)), float(value)
    low, high = sorted([result.bound, result.attained])
    assert low - 1e-6 * abs(value) <= value <= high + 1e-6 * abs(value) and high - low <= 1e-5 * abs(result.bound)


def faults():
    path = FAULTS / "EXPECTED.tsv"
    return list(csv.DictReader(path.read_text().splitlines(), delimiter="\t")) if path.exists() else []


@needs_shared
@pytest.mark.parametrize("row", faults(), ids=lambda row: f"{row['file']} {row['arguments']}")
def test_files_that_are_easily_misread(row):
    command, *flags = row["arguments"].split()
    code, (report,) = run_json(command, FAULTS / row["file"], *flags)
    assert code == 0, report
    if row["optimum"]:
        problem = squarely.read_problem(FAULTS / row["file"], max_cut="--max-cut" in flags)
        best = {"max": max, "min": min}[row["sense"]]
        assert (problem.objective.sense, best(table(problem).values())) == (row["sense"], int(row["optimum"]))
        assert best(Fraction(report["bound"]), int(row["optimum"])) == Fraction(report["bound"])
    if row["relaxation"]:
        assert float(Fraction(report["bound"])) == pytest.approx(float(row["relaxation"]), rel=2e-5)
