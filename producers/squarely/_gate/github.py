"""What GitHub Actions shows of a run: annotations beside the files, and the step's summary."""

import os
import re
from collections import Counter

from .._values.printable import printable
from .._values.result import Result

MOST_ANNOTATIONS = 10
"""Of each level, for one step: the service drops the others."""
LONGEST_MESSAGE = 4000
LONGEST_CELL = 500
LONGEST_SUMMARY = 900_000
"""In bytes. The service refuses a summary past 1 MiB."""


class Annotations:
    """The service wants a file's path from the root of the repository, the `workspace`."""

    def __init__(self, workspace: str | None) -> None:
        self._inside = os.path.join(os.path.abspath(workspace), "") if workspace else None
        self._counts: Counter[str] = Counter()
        self._rows: list[str] = []

    def of(self, result: Result) -> str | None:
        """The workflow command for a failure or a vacuous claim, while the service would still show it."""
        report = result.report()
        if result and not result.vacuous:
            return None
        file, text = report["file"], " ".join(result.notes) if result else result.reason or ""
        place = re.search(rf"(?:^|: ){re.escape(file)}:([0-9]+):", text)
        title = ": ".join(filter(None, [report.get("name"), "vacuous" if result else result.verdict]))
        return self.add(
            "warning" if result else "error", title, text, file, place[1] if place else report.get("line", 1)
        )

    def add(self, level: str, title: str, text: str, file: str = "", line: object = 1) -> str | None:
        if file and self._inside and os.path.abspath(file).startswith(self._inside):
            file = os.path.abspath(file).removeprefix(self._inside)
        properties = {"file": file.replace(os.sep, "/"), "line": str(line)} if file else {}
        cells = (level, ":".join(properties.values()), title, text)
        self._rows.append(f"| {' | '.join(map(_cell, cells))} |\n")
        self._counts[level] += 1
        if self._counts[level] > MOST_ANNOTATIONS:
            return None
        listed = ",".join(f"{key}={_property(x)}" for key, x in (properties | {"title": f"Squarely: {title}"}).items())
        return f"::{level} {listed}::{_data(text[:LONGEST_MESSAGE])}"

    def summary(self, total: str) -> str:
        """Markdown with every error and warning, errors first."""
        rows, room = list[str](), LONGEST_SUMMARY
        for row in sorted(self._rows, key=lambda row: not row.startswith("| error")):
            if (room := room - len(row.encode())) < 0:
                rows.append(f"\nThe log has the other {len(self._rows) - len(rows)}.\n")
                break
            rows.append(row)
        head = "| level | place | what | why |\n|---|---|---|---|\n" if rows else ""
        return f"### Squarely: {total}\n\n{head}{''.join(rows)}\n"


def _cell(text: str) -> str:
    """Markdown reads a backslash before any punctuation as that character itself."""
    return re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", printable(text[:LONGEST_CELL]))


def _data(text: str) -> str:
    return printable(text).replace("%", "%25")


def _property(text: str) -> str:
    return _data(text).replace(":", "%3A").replace(",", "%2C")
