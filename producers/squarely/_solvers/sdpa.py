"""The model in SDPA's sparse format, and the solution files of CSDP and SDPA.

The format's programs are: minimise a'y subject to Z = sum of y_i A_i - C' PSD, and maximise <C', X>
subject to <A_i, X> = a_i. That is the standard form with C' = -C. Blocks of order 1 make one diagonal block.
"""

import re
from collections.abc import Sequence

import numpy as np
from scipy import sparse

from .._values.errors import malformed
from .sdp import Array, FloatSolution, Indices, Sdp
from .standard_form import standard_form

NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")


def _layout(sdp: Sdp) -> tuple[list[int], Indices]:
    """The blocks' sizes, a diagonal one's negated, and each entry's block, row and column from 1, row <= column."""
    scalar = np.array(sdp.orders) == 1
    sizes = [order for order in sdp.orders if order > 1] + ([-int(scalar.sum())] if scalar.any() else [])
    number = np.where(scalar, len(sizes), np.cumsum(~scalar))[sdp.block]
    offset = np.where(scalar, np.cumsum(scalar), 1)[sdp.block]
    return sizes, np.column_stack([number, sdp.column + offset, sdp.row + offset])


def sdpa_text(sdp: Sdp, comments: Sequence[str]) -> str:
    form, (sizes, places) = standard_form(sdp), _layout(sdp)
    lines = [f"* {comment}" for comment in comments]
    lines += [
        str(len(form.sides)),
        str(len(sizes)),
        " ".join(map(str, sizes)),
        " ".join(map(repr, form.sides.tolist())),
    ]
    matrices = sparse.coo_array(sparse.vstack([sparse.csr_array(-form.cost[None, :]), form.constraints], format="csr"))
    entries = zip(matrices.row.tolist(), places[matrices.col].tolist(), matrices.data.tolist(), strict=True)
    lines += [f"{matrix} {block} {i} {j} {value!r}" for matrix, (block, i, j), value in entries if value]
    return "\n".join(lines) + "\n"


def read_solution(sdp: Sdp, text: str, source: str) -> FloatSolution:
    form, (sizes, places) = standard_form(sdp), _layout(sdp)
    multipliers, *matrices = _read(text, source, sizes)
    if len(multipliers) != len(form.sides):
        cause = f"it has {len(multipliers)} multipliers, but this model has {len(form.sides)} constraints"
        raise malformed(source, None, f"{cause}; give the problem and the options that were exported")
    block, i, j = places.T - 1
    slack, x = (flat[_starts(sizes)[block] + i * np.maximum(sizes, 0)[block] + j] for flat in matrices)
    solution = form.solution(x, multipliers, slack)
    if not solution.finite():
        raise malformed(source, None, "the solution is not finite, or is far too large to be this model's")
    return solution


def read_output(text: str, source: str, sizes: list[int]) -> tuple[Array, list[Array]]:
    """y, and the blocks of X: a diagonal one as a vector."""
    multipliers, _, x = _read(text, source, sizes)
    blocks = zip(np.split(x, _starts(sizes)[1:-1]), sizes, strict=True)
    return multipliers, [block.reshape(size, size) if size > 0 else block for block, size in blocks]


def _starts(sizes: list[int]) -> Indices:
    return np.cumsum([0, *(size * size if size > 0 else -size for size in sizes)])


def _read(text: str, source: str, sizes: list[int]) -> tuple[Array, Array, Array]:
    """y, Z and X. The matrices are flat, block after block and row after row."""
    return (_sdpa_output if re.search(r"^\s*(xVec\s*=|SDPA start)", text, re.MULTILINE) else _csdp_solution)(
        text, source, sizes
    )


def _csdp_solution(text: str, source: str, sizes: list[int]) -> tuple[Array, Array, Array]:
    """A line of y, then lines `1 block i j value` for Z and `2 block i j value` for X."""
    starts = _starts(sizes).tolist()
    multipliers, matrices = None, np.zeros((2, starts[-1]))
    for number, line in enumerate(text.splitlines(), 1):
        words = line.split()
        if bad := [word for word in words if not NUMBER.fullmatch(word)]:
            raise malformed(source, number, f"{bad[0]!r:.40} is not a number")
        if words and multipliers is None:
            multipliers = np.array(words, dtype=float)
        elif words:
            if (
                len(words) != 5
                or words[0] not in ("1", "2")
                or not all(w.isdecimal() and len(w) < 19 for w in words[:4])
            ):
                raise malformed(source, number, "expected `1 block row column value`, or the same with 2")
            matrix, block, i, j = (int(word) - 1 for word in words[:4])
            size = sizes[block] if 0 <= block < len(sizes) else 0
            if min(i, j) < 0 or max(i, j) >= abs(size) or (size < 0 and i != j):
                raise malformed(source, number, f"the model, with blocks {sizes!r:.80}, has no such entry")
            start, width = starts[block], max(size, 0)
            matrices[matrix, start + i * width + j] = matrices[matrix, start + j * width + i] = float(words[4])
    if multipliers is None or not matrices[1].any():
        raise malformed(source, None, "the file ends before the matrix X")
    return multipliers, matrices[0], matrices[1]


def _sdpa_output(text: str, source: str, sizes: list[int]) -> tuple[Array, Array, Array]:
    """SDPA calls y, Z and X `xVec`, `xMat` and `yMat`, and prints whole blocks in braces."""

    def section(name: str, length: int | None = None) -> Array:
        match = re.search(rf"^\s*{name}\s*=\s*(\{{[-+0-9.eE,{{}}\s]*\}})", text, re.MULTILINE)
        values = np.array([float(word) for word in NUMBER.findall(match[1])] if match else [])
        if not match or length not in (None, len(values)):
            raise malformed(source, None, f"{name} is missing, cut short, or not of this model's size")
        return values

    return section("xVec"), section("xMat", _starts(sizes)[-1]), section("yMat", _starts(sizes)[-1])
