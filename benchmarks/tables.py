"""Rows of figures as Markdown, and their place in the page."""

import re
from collections.abc import Sequence
from pathlib import Path

Row = dict[str, str]


def beside(work: str, ours: float, peer: str, theirs: float) -> Row:
    """Two times in seconds, and the peer's over ours."""
    return {
        "work": work,
        "seconds": _short(ours),
        "peer": peer,
        "its seconds": _short(theirs),
        "ratio": _short(theirs / ours),
    }


def _short(value: float) -> str:
    return f"{value:.3g}" if value < 100 else f"{value:,.0f}"


def markdown(rows: Sequence[Row]) -> str:
    lines = [list(rows[0]), *(list(row.values()) for row in rows)]
    head, *body = ("| " + " | ".join(line) + " |" for line in lines)
    return "\n".join([head, "|" + "---|" * len(rows[0]), *body])


def place(page: Path, name: str, text: str) -> None:
    """Replace what stands between the page's two `<!-- name -->` marks."""
    mark = f"<!-- {name} -->"
    before, _, after = re.split(re.escape(mark), page.read_text(encoding="utf-8"))
    page.write_text(f"{before}{mark}\n{text}\n{mark}{after}", encoding="utf-8")
