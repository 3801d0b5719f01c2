"""The cells of an Excel workbook, as text. A number is the shortest decimal that gives its stored value."""

import warnings
import zipfile
from contextlib import closing
from pathlib import Path

from ..._values.errors import Malformed, SquarelyError
from ..._values.kernel import Limits

_MARGIN = 100  # Rows and columns for titles and labels.


def read_sheet(path: Path, key: str | None, limits: Limits) -> list[tuple[int, list[str]]] | None:
    """The numbered rows of the sheet `key`, or of the one that is not empty. None if the archive is no workbook."""
    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.infolist()
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
        return None
    if not any(member.filename.startswith("xl/") for member in members):
        return None
    limits.enforce("size", sum(member.file_size for member in members))
    try:
        sheets = _sheets(path, key, limits)
    except (SquarelyError, MemoryError, ImportError):
        raise
    except Exception as error:  # openpyxl passes on whatever the archive, the XML parser and its own models raise.
        raise Malformed(f"the workbook cannot be read: {error!s:.100}") from None
    if len(sheets) > 1:
        advice = f'name one, as in gram(basis, "FILE", "{next(iter(sheets)):.40}")'
        raise Malformed(f"the workbook holds the sheets {', '.join(sheets):.200}: {advice}")
    if not sheets:
        raise Malformed("the workbook holds no number" if key is None else f"no sheet {key!r} holds a number")
    return sheets.popitem()[1]


def _sheets(path: Path, key: str | None, limits: Limits) -> dict[str, list[tuple[int, list[str]]]]:
    from openpyxl import load_workbook

    sheets: dict[str, list[tuple[int, list[str]]]] = {}
    with (
        warnings.catch_warnings(action="ignore"),
        open(path, "rb") as file,
        closing(load_workbook(file, read_only=True, data_only=True, keep_links=False)) as book,
    ):
        for sheet in (sheet for sheet in book.worksheets if key in (None, sheet.title)):
            sheet.reset_dimensions()
            for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
                cells = ["" if value is None else str(value).strip() for value in values]
                while cells and not cells[-1]:
                    cells.pop()
                if cells:
                    sheets.setdefault(sheet.title, []).append((number, cells))
                    limits.enforce("order", max(len(cells), len(sheets[sheet.title])) - _MARGIN)
                limits.enforce("terms", number)
    return sheets
