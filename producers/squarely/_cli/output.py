"""Results as JSON lines or as plain words. Users' text never reaches the terminal as control codes."""

import io
import json
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any, TextIO

from .._values.printable import printable
from .._values.progress import listening
from .._values.result import Result

Describe = Callable[[Result], Iterable[str]]
LONGEST_CLAIM = 600


class OutputLost(Exception):
    """The reader has gone, or the disk is full: nothing more can be reported."""


def on_github() -> bool:
    return os.environ.get("GITHUB_ACTIONS") == "true"


def harmless(text: str) -> str:
    """One line of text. The runner of GitHub Actions would obey `::` at its start, and `##[` anywhere."""
    text = printable(text)
    if on_github():
        text = text.replace("##[", "##\\x5b")
        return text.replace(":", "\\x3a", 1) if text.lstrip().startswith("::") else text
    return text


def abridged(text: str, longest: int = LONGEST_CLAIM) -> str:
    if len(text) <= longest:
        return text
    head, tail = text[: longest // 3], text[-longest // 2 :]
    return f"{head.rpartition(' ')[0] or head} [... --json prints it whole ...] {tail.partition(' ')[2] or tail}"


def condition(result: Result) -> str:
    """What an abridged claim must not hide, or ""."""
    count = len(result.report().get("assumptions", ()))
    return f"conditional on {count} assumed equation{'s' if count > 1 else ''}" if count else ""


def labelled(note: str) -> str:
    return note if note.startswith("warning: ") else f"note: {note}"


def describe(result: Result) -> Iterator[str]:
    """The default presentation: the verdict, then what was proved or why not."""
    report = result.report()
    yield f"{report.get('file', 'squarely')}: {result.verdict}"
    for key in ("name", "reason", "claim", "proof_degree", "certificate"):
        if key in report:
            yield f"  {key.replace('_', ' ')}: {abridged(str(report[key]))}"
    yield from (f"  {labelled(note)}" for note in (condition(result), *result.notes) if note)


class Printer:
    """A command may replace `describe`, and prints all else through `line`."""

    def __init__(self, *, as_json: bool) -> None:
        self.as_json = as_json
        self.describe: Describe = describe
        self._paused: Callable[[], AbstractContextManager[None]] = nullcontext
        self._out = sys.stdout
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="backslashreplace")

    def line(self, text: str) -> None:
        """A line for people. Under `--json` it is left out."""
        if not self.as_json:
            self._write(harmless(text), self._out)

    def aside(self, text: str) -> None:
        """A line for people on standard error, under `--json` too."""
        self._write(harmless(text), sys.stderr)

    def notice(self, text: str) -> None:
        """A line that people must not miss. Under `--json` it goes to standard error."""
        self._write(harmless(text), sys.stderr if self.as_json else self._out)

    def document(self, text: str) -> None:
        """Many lines for people, written at once."""
        if not self.as_json:
            self._write("\n".join(map(harmless, text.removesuffix("\n").split("\n"))), self._out)

    def record(self, report: Mapping[str, Any]) -> None:
        """An object for programs. Without `--json` it is left out."""
        if self.as_json:
            self._write(json.dumps(report).replace("##[", "##\\u005b"), self._out)

    def result(self, result: Result) -> None:
        if self.as_json:
            self.record(result.report())
            return
        for text in self.describe(result):
            self.line(text)

    def failure(self, result: Result) -> None:
        """What ended the whole command."""
        if self.as_json:
            self.result(result)
        else:
            self.aside(f"squarely: {result.verdict}: {result.reason}")

    def workflow_command(self, text: str) -> None:
        """A line that the CI service is to obey. It reads both streams, and `--json` owns standard output."""
        self._write(text, sys.stderr if self.as_json else self._out)

    def _write(self, text: str, stream: TextIO) -> None:
        try:
            with self._paused():
                print(text, file=stream, flush=True)
        except OSError as error:
            raise OutputLost from error

    @contextmanager
    def progress(self) -> Iterator[None]:
        """Show the stage and the elapsed time while the body runs, if standard error is a terminal."""
        if sys.stderr is None or not sys.stderr.isatty() or os.environ.get("TERM") == "dumb":
            yield
            return
        from .status import StatusLine

        with StatusLine(sys.stderr) as status, listening(status.show):
            self._paused = status.paused
            yield
