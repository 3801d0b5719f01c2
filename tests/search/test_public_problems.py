"""Published problems, against values that another solver found on a model built apart from ours."""

import re

import pytest

import squarely
from support import SHARED, needs_shared

pytestmark = needs_shared
PROBLEMS = SHARED / "data" / "problems"
SLOW = {("graphs/myciel4.col", 4), ("opb/stein15.opb", 4), ("sos/mknap1-3.sos", 4)}


def reference_rows():
    table = SHARED / "data" / "reference-values.md"
    pattern = r"^\| (\w+/[^ ,]+)(, clique)? \| \w+ \|([^|]*)\|([^|]*)\| (\S+)"
    text = table.read_text().partition("\n## ")[0] if table.exists() else ""
    for name, clique, k2, k4, best in re.findall(pattern, text, re.MULTILINE):
        for degree, value in ((2, k2), (4, k4)):
            if value.strip() and (name, degree) not in SLOW:
                yield name, bool(clique), degree, float(value), float(best)


@pytest.mark.parametrize("name, clique, degree, reference, best", list(reference_rows()))
def test_the_bracket_holds_the_reference_value(name, clique, degree, reference, best):
    result = squarely.bound(squarely.read_problem(PROBLEMS / name, clique=clique), degree=degree)
    low, high = sorted([result.bound, result.attained])
    assert low - 1e-6 * abs(reference) <= reference <= high + 1e-6 * abs(reference)
    assert high - low <= abs(result.bound) / 100_000 and result.proof_degree <= 4 * degree + 4
    assert result.optimum is None or float(result.optimum) == best


@pytest.mark.parametrize("name", ["cnf/hole6.cnf", "opb/8-pigeons.opb"])
def test_pigeonhole_files_are_refuted(name):
    assert squarely.refute(PROBLEMS / name).infeasible


def test_a_system_outside_the_guarantee_gets_its_proof_side():
    result = squarely.bound(PROBLEMS / "opb/p0033.opb")
    assert 2520 < result.bound <= 3089 and result.attained is None


def test_a_clique_number_is_proved():
    assert squarely.bound(squarely.read_problem(PROBLEMS / "graphs/johnson8-4-4.gph", clique=True)).optimum == 14
