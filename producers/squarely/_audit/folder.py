"""The folder of one audit. Its index has a hash of each file that the audit wrote, and only those are removed."""

import hashlib
import json
import os
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from attrs import evolve

from .._formats.problems import read_problem
from .._formats.sos.document import Entry, read_entries
from .._formats.text import read_text
from .._values.errors import Malformed, SquarelyError
from .._values.files import write_file
from .._values.kernel import Limits
from .._values.result import Result, amended
from .effort import Effort, capped

INDEX, REPORT = "audit.jsonl", "audit.html"
HEADING = {"squarely-audit": 1}
CERTIFICATE = re.compile(r"claim-[0-9]{2,}(-[a-z0-9-]+)?(\.disproof)?\.json")
LISTED = re.compile(r'"(?:certificate|report)": "([a-z0-9.-]+)".*"sha256": "([0-9a-f]{64})"}$', re.MULTILINE)
LONGEST_LABEL = 60


def read_for(file: str, out: str | None, effort: Effort) -> tuple[list[Entry], "OutputFolder | None"]:
    """The claims, and the folder for their results. If either is refused, nothing is changed."""
    try:
        with capped(effort) as call:
            entries: list[Entry] = call(_entries, file, effort.limits)
    except SquarelyError as error:
        if out is not None and os.path.exists(os.path.join(out, INDEX)):
            raise type(error)(f"{error}. {out} still holds an earlier audit") from None
        raise
    return entries, None if out is None else OutputFolder(out, len(entries))


def _entries(file: str, limits: Limits) -> list[Entry]:
    return read_entries(read_text(file, limits), file, limits, read_problem)


def file_name(number: int, width: int, label: str, outcome: str) -> str:
    """The number keeps names apart, and of the label only ASCII letters and digits stay."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", label) if not unicodedata.combining(c))
    words = re.findall("[a-z0-9]+", letters.lower()[:LONGEST_LABEL])
    return "-".join([f"claim-{number:0{width}}", *words]) + (".disproof.json" if outcome == "false" else ".json")


def _hash(content: bytes) -> str:
    """Git may change the ends of lines, and that is no edit."""
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()


class OutputFolder:
    def __init__(self, path: str, count: int) -> None:
        self.path, self._width = path, max(2, len(str(count)))
        self._recorded: list[tuple[Entry, Result]] = []
        with self._writing():
            os.makedirs(path, exist_ok=True)
            listed = self._listed()
            self._earlier = sorted(
                x for x in os.listdir(path) if x.lower() == REPORT or CERTIFICATE.fullmatch(x.lower())
            )
            for name in self._earlier:
                if not os.path.isfile(self._at(name)) or _hash(Path(self._at(name)).read_bytes()) != listed.get(name):
                    raise self._foreign(name)

    def clear(self) -> None:
        """The report goes first and the index last, so that an interrupted run leaves nothing unlisted."""
        with self._writing():
            for name in self._earlier:
                os.unlink(self._at(name))
        write_file(self._at(INDEX), f"{json.dumps(HEADING)}\n".encode())

    def record(self, entry: Entry, result: Result) -> Result:
        """List the result, then write its certificate if it has one."""
        name = None
        if result.certificate is not None:
            name = file_name(len(self._recorded) + 1, self._width, entry.name, result.report()["outcome"])
        listed = amended(evolve(result, certificate=None, statement=None, theorems=()), certificate=name)
        self._recorded.append((entry, listed))
        self._list(listed.report(), result.certificate)
        if name is None:
            return result
        result.save(self._at(name))
        return amended(result, certificate=self._at(name))

    def finish(self) -> None:
        from .report import report_of

        page = report_of(self._recorded).encode()
        self._list({"report": REPORT}, page)
        write_file(self._at(REPORT), page)

    def _list(self, facts: dict[str, Any], content: bytes | None) -> None:
        with self._writing(), open(self._at(INDEX), "a", encoding="ascii") as index:
            index.write(f"{json.dumps(facts if content is None else facts | {'sha256': _hash(content)})}\n")

    def _at(self, name: str) -> str:
        return os.path.join(self.path, name)

    def _listed(self) -> dict[str, str]:
        """The hash of each file of the audit that was here before."""
        if not os.path.lexists(self._at(INDEX)):
            return {}
        if os.path.isfile(self._at(INDEX)) and not os.path.islink(self._at(INDEX)):
            with open(self._at(INDEX), encoding="ascii", errors="replace") as index:
                if index.readline(100).strip() == json.dumps(HEADING):
                    return dict(LISTED.findall(index.read()))
        raise self._foreign(INDEX)

    def _foreign(self, name: str) -> Malformed:
        return Malformed(f"{self._at(name)}: no audit wrote this file as it is: move it, or name another folder")

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except (OSError, ValueError) as error:
            cause = "it is no folder" if isinstance(error, FileExistsError) else getattr(error, "strerror", error)
            raise Malformed(f"{self.path}: cannot be written: {cause}") from None
