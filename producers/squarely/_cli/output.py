"""Results as JSON lines or as plain words. Users' text never reaches the terminal as control codes."""

import io
import json
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from .._result import Result

Describe = Callable[[Result], Iterable[str]]
LONGEST_CLAIM = 600


def printable(text: str) -> str:
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def abridged(text: str, longest: int = LONGEST_CLAIM) -> str:
    if len(text) <= longest:
        return text
    return f"{text[: longest // 3]} [... --json prints it whole ...] {text[-longest // 2 :]}"


def describe(result: Result) -> Iterator[str]:
    """The default presentation: the verdict, then what was proved or why not."""
    report = result.report()
    yield f"{report.get('file', 'squarely')}: {result.verdict}"
    for key in ("name", "reason", "claim", "proof_degree", "certificate"):
        if key in report:
            yield f"  {key.replace('_', ' ')}: {abridged(str(report[key]))}"
    yield from (f"  note: {note}" for note in result.notes)


class Printer:
    """A command may replace `describe`, and prints all else through `line`."""

    def __init__(self, *, as_json: bool) -> None:
        self.as_json = as_json
        self.describe: Describe = describe
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="backslashreplace")

    def line(self, text: str) -> None:
        """A line for people. Under `--json` it is left out."""
        if not self.as_json:
            print(printable(text))

    def result(self, result: Result) -> None:
        if self.as_json:
            print(json.dumps(result.report()))
            return
        for text in self.describe(result):
            self.line(text)

    def failure(self, result: Result) -> None:
        """What ended the whole command."""
        if self.as_json:
            self.result(result)
        else:
            print(printable(f"squarely: {result.verdict}: {result.reason}"), file=sys.stderr)

    @contextmanager
    def progress(self) -> Iterator[None]:
        yield
