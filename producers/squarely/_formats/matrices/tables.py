"""Gram matrices as exact numbers, from lists and from files."""

import csv
import re
from collections.abc import Sequence
from pathlib import Path

from flint import fmpq, fmpz

from ..._values.budget import Budget
from ..._values.errors import Malformed, SquarelyError, at, malformed
from ..._values.kernel import Limits, Matrix
from ..text import decode, read_bytes

_INTEGERS = re.compile(r"-?[0-9]{1,18}+(?:,-?[0-9]{1,18}+)*+")
_ELISION = re.compile(r"\.\.\.|[…⋯⋮⋱]")
_NUMERIC = re.compile(r"[-+−]?[.,]?[0-9][-+−0-9.,/eEdD]*+")
_COMMENT = re.compile(r"%|```|#(?!N/A|[A-Z/0]++[!?])")  # A spreadsheet's #DIV/0! is an entry.
_DECIMAL_COMMA = re.compile(r"[^.,]*+,[^.,]*+")
_THOUSANDS = re.compile(r"[-+−]?[1-9][0-9]{0,2},[0-9]{3}")

Table = list[tuple[int, list[str]]]  # The cells of each line, after its number.


def matrix_of(rows: Sequence[Sequence[fmpq]], limits: Limits) -> Matrix:
    """The same entries over one denominator."""
    order, count = max([len(rows), *map(len, rows)]), sum(map(len, rows))
    limits.enforce("order", order)
    denominator, denominators = fmpz(1), {x.q for row in rows for x in row}
    for q in denominators:
        denominator = denominator.lcm(q)
        limits.enforce("digits", denominator.bit_length() * 3 // 10)
        limits.enforce("terms", count * (1 + denominator.bit_length() // 512))
    if denominator == 1:
        return Matrix([[x.p for x in row] for row in rows], denominator)
    return Matrix([[(x * denominator).p for x in row] for row in rows], denominator)


def read_matrix(path: Path, key: str | None, budget: Budget) -> Matrix:
    """The matrix of a text, `.npy`, `.npz` or `.mat` file, told apart by content. `key` chooses among several."""
    limits = budget.limits
    try:
        with open(path, "rb") as file:
            archive = file.read(4) == b"PK\x03\x04"
    except OSError as error:
        raise malformed(str(path), None, f"cannot be read: {error.strerror}") from None
    data = b"" if archive else read_bytes(path, limits)
    if archive or data.startswith((b"\x93NUMPY", b"MATLAB ")):
        from . import arrays

        with at(str(path)):
            if archive:
                return arrays.read_npz(path, key, limits)
            return arrays.read_mat(data, key, limits) if data.startswith(b"M") else arrays.read_npy(data, limits)
    if path.suffix.lower() in (".npy", ".npz", ".mat") and (b"\0" in data[:200] or data.startswith(b"\x80")):
        raise malformed(str(path), None, "this is no NumPy array and no MATLAB file of version 5 to 7")
    return _read_table(decode(data, str(path)), str(path), budget)


def _read_table(text: str, source: str, budget: Budget) -> Matrix:
    """Numbers parted by commas, semicolons, tabs or blanks. Titles, and labels of rows and columns, are passed over."""
    budget.limits.enforce("order", text.count("\n") // 4)
    lines = [(number, line.strip(" ")) for number, line in enumerate(text.split("\n"), 1)]
    lines = [(number, line) for number, line in lines if line.strip(',;\t" ') and not _COMMENT.match(line)]
    if not lines:
        raise malformed(source, None, "the file holds no number")
    if all(_INTEGERS.fullmatch(line) for _, line in lines):
        with at(source):
            budget.limits.enforce("order", max(len(lines), *(line.count(",") + 1 for _, line in lines)))
        if len(lines) <= lines[-1][1].count(",") + 1:
            return Matrix([list(map(fmpz, map(int, line.split(",")))) for _, line in lines], fmpz(1))
    last = lines[-1][1].strip(" [];")
    delimiter = next((sign for sign in "\t;|," if sign in re.sub('"[^"]*"', "", last)), None)
    table = []
    for number, line in lines:
        with at(f"{source}:{number}"):
            table.append((number, _cells(line, delimiter, budget.limits)))
    table, rows = _without_labels(table), []
    commas = [(number, cell) for number, cells in table for cell in cells if "," in cell]
    if commas and all(_THOUSANDS.fullmatch(cell) for _, cell in commas):
        advice = "could have a decimal comma or a thousands separator: write a decimal point, and no separator"
        raise malformed(source, commas[0][0], f"{commas[0][1]!r} {advice}")
    for number, cells in table:
        try:
            rows.append([budget.number(_plain(cell)) for cell in cells])
        except SquarelyError as error:
            raise type(error)(f"{source}:{number}: {error}") from None
    with at(source):
        return matrix_of(rows, budget.limits)


def _plain(cell: str) -> str:
    return (cell.replace(",", ".") if "," in cell and _DECIMAL_COMMA.fullmatch(cell) else cell).replace("//", "/")


def _cells(line: str, delimiter: str | None, limits: Limits) -> list[str]:
    if elision := _ELISION.search(line):
        raise Malformed(f"'{elision[0]}' marks entries that were elided: print all of them")
    line = line.strip(" []") if "[" not in line and "]" not in line else line.strip(" [],;")
    limits.enforce("order", line.count(delimiter) if delimiter else len(line.split(None, limits.order + 2)) - 1)
    try:
        quoted = delimiter and '"' in line
        cells = next(csv.reader([line], delimiter=delimiter or ",")) if quoted else line.split(delimiter)
    except csv.Error as error:
        raise Malformed(f"not a line of a table: {error}") from None
    cells = [cell.strip(' \t"').removesuffix(";") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _without_labels(table: Table) -> Table:
    """The rows of numbers: without empty columns, the labels above them, and a column of labels on their left."""
    used = {k for _, cells in table for k, cell in enumerate(cells) if cell}
    table = [(number, [cell for k, cell in enumerate(cells) if k in used]) for number, cells in table]
    start = next((k for k, (_, cells) in enumerate(table) if not _are_words(cells)), 0)
    body, width = table[start:], len(table[-1][1])
    head = [cell for cell in body[0][1] if cell]
    if head and len(body) == len(head) + 1 and _are_counted(head):
        body = body[1:]
    margin = [cells[0] for _, cells in body if cells]
    if len(body) == width - 1 and (_are_words(margin) or _are_counted(margin)):
        return [(number, cells[1:]) for number, cells in body]
    return body


def _are_words(cells: list[str]) -> bool:
    """Most of them, so that one bad entry does not make labels of a row. The monomial 1 counts as neither."""
    return 2 * sum(not _NUMERIC.fullmatch(cell) for cell in cells if cell != "1") > len(cells) - cells.count("1")


def _are_counted(cells: list[str]) -> bool:
    return any(cells == [str(k) for k in range(first, first + len(cells))] for first in (0, 1))
