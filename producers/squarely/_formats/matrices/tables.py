"""Gram matrices as exact numbers, from lists and from files."""

import csv
import re
from collections.abc import Callable, Sequence
from pathlib import Path

from flint import fmpq, fmpz

from ..._values.budget import TermBudget
from ..._values.errors import Malformed, SquarelyError, at, malformed
from ..._values.kernel import Limits, Matrix
from ..text import decode, read_bytes

_INTEGERS = re.compile(r"-?[0-9]{1,18}+(?>,-?[0-9]{1,18}+)*+")
_ELISION = re.compile(r"\.\.\.|[…⋯⋮⋱]")
_NUMERIC = re.compile(r"[-+−]?[.,]?[0-9][-+−0-9.,/eEdD]*+")
_COMMENT = re.compile(r"%|```|#(?!N/A|[A-Z/0]++[!?])")  # A spreadsheet's #DIV/0! is an entry.
_DECIMAL_COMMA = re.compile(r"[^.,]*+,[^.,]*+")
_THOUSANDS = re.compile(r"[-+−]?[1-9][0-9]{0,2},[0-9]{3}")
_FRAMED = re.compile(r"^(?:\w++ = )?[|⎡⎢⎣]([^|]*?)[|⎤⎥⎦]$")  # As Macaulay2 and SymPy display a matrix.
_MATLAB = re.compile(r"1\.0(e[-+][0-9]++) \*|Columns? [0-9]++(?: (?:through|and) [0-9]++)?:?")
_NESTED = re.compile(r"\[\s*+\[")
_ROW = re.compile(r"\[([^\[\]]*+)\]")
_AROUND_ROWS = re.compile(r"[^\[\]*/]*+\[[\s,]*+\](?>\s*+,\s*+\w++=(?:\([^()]*+\)|[^,()]++))*+[\s);]*+")
_SCALAR = re.compile(r"\b(?:Fraction|Rational|(?:np|numpy)\.\w++)\(([-+.0-9eE]++)(?:, ?([0-9]++))?\)")
_COMMENT_LINE = re.compile(r"^[ \t]*+(?:[#%]|```|>>>|In \[[0-9]++\]:).*|^Out\[[0-9]++\]:", re.MULTILINE)

Table = list[tuple[int, list[str]]]  # The cells of each line, after its number.
Place = Callable[[str], int | None]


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


def read_matrix(path: Path, key: str | None, budget: TermBudget, place: Place | None = None) -> Matrix:
    """The matrix of a text, `.xlsx`, `.npy`, `.npz` or `.mat` file, told apart by content. `key` chooses among several.

    `place` gives the index in the basis of what a label names. Labelled rows and columns are put in that order.
    """
    limits, source = budget.limits, str(path)
    try:
        with open(path, "rb") as file:
            archive = file.read(4) == b"PK\x03\x04"
    except OSError as error:
        raise malformed(source, None, f"cannot be read: {error.strerror}") from None
    if archive:
        from .sheets import read_sheet

        with at(source):
            table = read_sheet(path, key, limits)
        if table is not None:
            return _matrix(table, source, budget, place)
    data = b"" if archive else read_bytes(path, limits)
    if archive or data.startswith((b"\x93NUMPY", b"MATLAB ")):
        from . import arrays

        with at(source):
            if archive:
                return arrays.read_npz(path, key, limits)
            return arrays.read_mat(data, key, limits) if data.startswith(b"M") else arrays.read_npy(data, limits)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise malformed(source, None, "this is an old or an encrypted Excel file: save it as .xlsx or .csv")
    if path.suffix.lower() in (".npy", ".npz", ".mat") and (b"\0" in data[:200] or data.startswith(b"\x80")):
        raise malformed(source, None, "this is no NumPy array and no MATLAB file of version 5 to 7")
    return _read_text(decode(data, source), source, budget, place)


def _read_text(text: str, source: str, budget: TermBudget, place: Place | None) -> Matrix:
    """Numbers parted by commas, semicolons, tabs or blanks, perhaps with titles and labels; or nested lists."""
    if _NESTED.search(text):
        return _matrix(_nested_rows(text, source, budget.limits), source, budget, None)
    budget.limits.enforce("order", text.count("\n") // 4)
    lines = [(number, line.strip(" ")) for number, line in enumerate(text.split("\n"), 1)]
    lines = [(number, line) for number, line in lines if line.strip(',;\t" ') and not _COMMENT.match(line)]
    lines = [(number, match[1]) for number, line in lines if (match := _FRAMED.search(line))] or lines
    lines, scale = _unwrapped([(number, line) for number, line in lines if line.strip()])
    if not lines:
        raise malformed(source, None, "the file holds no number")
    if scale:
        lines = [(number, " ".join(word + scale for word in line.split())) for number, line in lines]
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
    return _matrix(table, source, budget, place)


def _unwrapped(lines: list[tuple[int, str]]) -> tuple[list[tuple[int, str]], str]:
    """MATLAB prints a common factor such as `1.0e+03 *`, and then blocks of columns. The rows, and that exponent."""
    marks = [(k, match) for k, (_, line) in enumerate(lines) if (match := _MATLAB.fullmatch(line))]
    ends = [k for k, _ in marks[1:]] + [len(lines)]
    blocks = [lines[k + 1 : end] for (k, _), end in zip(marks, ends, strict=False) if end > k + 1]
    if len(set(map(len, blocks))) != 1:
        return lines, ""
    rows = [(parts[0][0], " ".join(line for _, line in parts)) for parts in zip(*blocks, strict=True)]
    return rows, marks[0][1][1] or ""


def _nested_rows(text: str, source: str, limits: Limits) -> Table:
    """A matrix as NumPy, SymPy or Python prints it. A row is what stands in a pair of brackets, however it wraps."""
    text = _COMMENT_LINE.sub("", text)
    if elision := _ELISION.search(text):
        advice = "print all of them, as with numpy.set_printoptions(threshold=sys.maxsize, floatmode='unique')"
        line = text.count("\n", 0, elision.start()) + 1
        raise malformed(source, line, f"'{elision[0]}' marks entries that were elided: {advice}")
    text = _SCALAR.sub(lambda call: "/".join(filter(None, call.groups())), text)
    table, line, end = Table(), 1, 0
    for row in _ROW.finditer(text):
        line, end = line + text.count("\n", end, row.start()), row.start()
        with at(f"{source}:{line}"):
            limits.enforce("order", len(table) + 1)
            cells = row[1].replace(",", " ").split(None, limits.order)
            limits.enforce("order", len(cells))
        table.append((line, [cell.strip("'\"") for cell in cells]))
    if not _AROUND_ROWS.fullmatch(_ROW.sub("", text)):
        raise malformed(
            source, None, "expected one matrix as [[...], [...]]: it is truncated, or other text is with it"
        )
    return table


def _matrix(labelled: Table, source: str, budget: TermBudget, place: Place | None) -> Matrix:
    (table, above, beside), rows = _without_labels(labelled), []
    commas = [(number, cell) for number, cells in table for cell in cells if "," in cell]
    if commas and all(_THOUSANDS.fullmatch(cell) for _, cell in commas):
        advice = "could have a decimal comma or a thousands separator: write a decimal point, and no separator"
        raise malformed(source, commas[0][0], f"{commas[0][1]!r} {advice}")
    if commas and (
        dotted := [(number, cell) for number, cells in table for cell in cells if "." in cell and "," not in cell]
    ):
        advice = "may have a thousands separator, as other entries have a decimal comma: write decimal points only"
        raise malformed(source, dotted[0][0], f"{dotted[0][1]!r:.40} {advice}")
    for number, cells in table:
        try:
            rows.append([budget.number(_plain(cell)) for cell in cells])
        except SquarelyError as error:
            raise type(error)(f"{source}:{number}: {error}") from None
    across, down = (_ordering(labels, len(rows), place) for labels in (above, beside))
    if (either := across or down) and all(len(row) == len(rows) for row in rows):
        rows = [[rows[i][j] for j in across or either] for i in down or either]
    with at(source):
        return matrix_of(rows, budget.limits)


def _ordering(labels: list[str], order: int, place: Place | None) -> list[int]:
    """For each member of the basis, which label names it. Empty unless the labels name each once, or count them."""
    if len(labels) != order:
        return []
    if _are_counted(labels):
        return sorted(range(order), key=lambda k: int(labels[k]))
    found = {place(label): k for k, label in enumerate(labels)} if place else {}
    return [found[index] for index in range(order)] if found.keys() == set(range(order)) else []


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


def _without_labels(table: Table) -> tuple[Table, list[str], list[str]]:
    """The rows of numbers, with no empty column; the labels above them; and the labels on their left."""
    used = {k for _, cells in table for k, cell in enumerate(cells) if cell}
    table = [(number, [cell for k, cell in enumerate(cells) if k in used]) for number, cells in table]
    start = next((k for k, (_, cells) in enumerate(table) if not _are_words(cells)), 0)
    head = [cell for cell in table[start][1] if cell]
    start += bool(head) and len(table) - start == len(head) + 1 and _are_counted(head)
    body, width = table[start:], len(table[-1][1])
    above = table[start - 1][1][-len(body) :] if start else []
    margin = [cells[0] for _, cells in body if cells]
    if len(body) == width - 1 and (_are_words(margin) or _are_counted(margin)):
        return [(number, cells[1:]) for number, cells in body], above, margin
    return body, above, []


def _are_words(cells: list[str]) -> bool:
    """Most of them, so that one bad entry does not make labels of a row. The monomial 1 counts as neither."""
    return 2 * sum(not _NUMERIC.fullmatch(cell) for cell in cells if cell != "1") > len(cells) - cells.count("1")


def _are_counted(cells: list[str]) -> bool:
    return any(set(cells) == set(map(str, range(first, first + len(cells)))) for first in (0, 1))
