"""Failures as GitHub Actions workflow commands, which the service shows beside the file."""

import os
import re

from .._values.printable import printable
from .._values.result import Result

LONGEST_MESSAGE = 4000


def annotation(result: Result, workspace: str | None) -> str:
    """One line. The service wants the file's path from the root of the repository, the `workspace`."""
    report = result.report()
    file, reason = report["file"], result.reason or ""
    inside = os.path.join(os.path.abspath(workspace), "") if workspace else None
    path = os.path.abspath(file).removeprefix(inside) if inside and os.path.abspath(file).startswith(inside) else file
    properties = {"file": path.replace(os.sep, "/")}
    if place := re.match(rf"{re.escape(file)}:([0-9]+):", reason):
        properties["line"] = place[1]
    properties["title"] = ": ".join(filter(None, ["Squarely", report.get("name"), result.verdict]))
    listed = ",".join(f"{key}={_property(value)}" for key, value in properties.items())
    return f"::error {listed}::{_data(reason[:LONGEST_MESSAGE])}"


def _data(text: str) -> str:
    return printable(text).replace("%", "%25")


def _property(text: str) -> str:
    return _data(text).replace(":", "%3A").replace(",", "%2C")
