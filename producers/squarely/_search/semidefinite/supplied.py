"""Starting from the output of CSDP or SDPA."""

import os
import re

import numpy as np

from ..._formats.text import read_text
from ..._solvers.interior_point.path import warm_start
from ..._solvers.sdpa import read_output
from ..._values.errors import malformed
from ..._values.problem import Problem
from ..settings import Settings
from .model import LinearModel
from .pursuit import Pursuit

LARGEST_ERROR = 0.1
"""Relative to the terms of each equation. Four digits come well within it."""

POLISHED = "the supplied solution was not exactly feasible or not accurate enough: a few steps from it mended that"


def start_from(
    path: str | os.PathLike[str], model: LinearModel, pursuit: Pursuit, settings: Settings
) -> list[str] | None:
    """Round the solution, and go on from it if that leaves too wide a gap. Notes, or None if it is far from optimal."""
    source = os.fspath(path)
    sizes, matrices, rows = _layout(model.problem, source)
    point, blocks = read_output(read_text(path, settings.limits), source, sizes)
    if len(point) != len(model.problem.real):
        raise malformed(source, None, f"it has {len(point)} variables, but the problem has {len(model.problem.real)}")
    grams = [
        blocks[matrices[at.index]][np.ix_(at.positions, at.positions)]
        if at.positions
        else blocks[rows[at.index][0]][None, rows[at.index][1], None]
        for at, _ in model.parts
    ]
    program = pursuit.program
    if len(pursuit.coordinates.kept) < len(point):
        return ["the problem's matrices are linearly dependent, so a search was made in place of the supplied solution"]
    x = program.scaled_grams(grams)
    costs, moments = program.objective(x), program.adjoint(x)
    with np.errstate(all="ignore"):
        sizes_of_terms = abs(program.table).T @ np.abs(x)
        infeasibility = np.abs(moments[1:] + costs).max() / (1 + sizes_of_terms[1:].max())
        gap = abs(moments[0] - costs @ point) / (1 + sizes_of_terms[0] + np.abs(costs) @ np.abs(point))
    if not (error := max(infeasibility, gap)) < LARGEST_ERROR or not np.abs(np.append(point, x)).max() < 1e50:
        return None
    pursuit.round_pair(point, x)
    if pursuit.over:
        return []
    pursuit.follow_from(warm_start(program, point, x, max(1e-5, error)))
    return [POLISHED if pursuit.over else "the supplied solution could not be rounded or refined, so a search was made"]


def _layout(problem: Problem, source: str) -> tuple[list[int], list[int], list[tuple[int, int]]]:
    """The file's block sizes, each matrix row's block, and each plain row's block and place, by their names."""
    given = [matrix.name for matrix in problem.matrices] + [row.name for row in problem.rows]
    names = [re.fullmatch(r"block([0-9]{1,9})(?:_([0-9]{1,9}))?", name) for name in given]
    places = [(int(name[1]) - 1, int(name[2] or 0) - 1) for name in names if name]
    matrices, rows = [block for block, _ in places[: len(problem.matrices)]], places[len(problem.matrices) :]
    sizes = {block: -place - 1 for block, place in rows}
    sizes |= {block: row.order for block, row in zip(matrices, problem.matrices, strict=False)}
    fits = all(0 <= place < -sizes[block] for block, place in rows) and all(r.relation == ">=" for r in problem.rows)
    if not fits or len(places) < len(names) or sorted(sizes) != list(range(len(sizes))):
        raise malformed(source, None, "a solver's output goes only with the problem in SDPA's format that it solved")
    return [sizes[block] for block in range(len(sizes))], matrices, rows
