"""The folder of one audit. Its index lists the files that the audit wrote, and only those are ever removed."""

import json
import os
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager

from attrs import evolve

from squarely_kernel import Limits

from .._errors import Malformed, SquarelyError
from .._result import Result, amended
from .._writer import write_file
from .entries import Entry, read_entries
from .report import report_of

INDEX, REPORT = "audit.jsonl", "audit.html"
HEADING = {"squarely-audit": 1}
CERTIFICATE = re.compile(r"claim-[0-9]{2,}(-[a-z0-9-]+)?(\.disproof)?\.json")
LONGEST_LABEL = 60


def read_for(file: str, out: str | None, limits: Limits) -> tuple[list[Entry], "Folder | None"]:
    """The claims, and the folder for their results. If either is refused, nothing is changed."""
    try:
        entries = read_entries(file, limits)
    except SquarelyError as error:
        if out is not None and os.path.exists(os.path.join(out, INDEX)):
            raise type(error)(f"{error}. {out} still holds an earlier audit") from None
        raise
    return entries, None if out is None else Folder(out, len(entries))


def file_name(number: int, width: int, label: str, outcome: str) -> str:
    """The number keeps names apart, and of the label only ASCII letters and digits stay."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", label) if not unicodedata.combining(c))
    words = re.findall("[a-z0-9]+", letters.lower()[:LONGEST_LABEL])
    return "-".join([f"claim-{number:0{width}}", *words]) + (".disproof.json" if outcome == "false" else ".json")


class Folder:
    def __init__(self, path: str, count: int) -> None:
        self.path, self._width = path, max(2, len(str(count)))
        self._recorded: list[tuple[Entry, Result]] = []
        with self._writing():
            os.makedirs(path, exist_ok=True)
            self._earlier = self._listed()
            for name in sorted(os.listdir(path)):
                ours = name.lower() in (INDEX, REPORT) or CERTIFICATE.fullmatch(name.lower())
                if ours and name not in self._earlier:
                    raise Malformed(f"{self._at(name)}: no audit wrote this file: move it, or name another folder")

    def clear(self) -> None:
        """The report goes first and the index last, so that an interrupted run leaves nothing unlisted."""
        with self._writing():
            for name in self._earlier:
                if name != INDEX and os.path.lexists(self._at(name)):
                    os.unlink(self._at(name))
        write_file(self._at(INDEX), f"{json.dumps(HEADING)}\n".encode())

    def record(self, entry: Entry, result: Result) -> Result:
        """List the result, then write its certificate if it has one."""
        name = None
        if result.certificate is not None:
            name = file_name(len(self._recorded) + 1, self._width, entry.name, result.report()["outcome"])
        listed = amended(evolve(result, certificate=None, statement=None, theorems=()), certificate=name)
        self._recorded.append((entry, listed))
        with self._writing(), open(self._at(INDEX), "a", encoding="ascii") as index:
            index.write(f"{json.dumps(listed.report())}\n")
        if name is None:
            return result
        result.save(self._at(name))
        return amended(result, certificate=self._at(name))

    def finish(self) -> None:
        write_file(self._at(REPORT), report_of(self._recorded).encode())

    def _at(self, name: str) -> str:
        return os.path.join(self.path, name)

    def _listed(self) -> list[str]:
        """The files of the audit that was here before. The index is trusted for nothing but names of our own form."""
        if not os.path.isfile(self._at(INDEX)) or os.path.islink(self._at(INDEX)):
            return []
        with open(self._at(INDEX), encoding="ascii", errors="replace") as index:
            if index.readline(100).strip() != json.dumps(HEADING):
                return []
            named = (re.search(rf'[ {{]"certificate": "({CERTIFICATE.pattern})"', line) for line in index)
            return [REPORT, *(match[1] for match in named if match), INDEX]

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except (OSError, ValueError) as error:
            cause = "it is no folder" if isinstance(error, FileExistsError) else getattr(error, "strerror", error)
            raise Malformed(f"{self.path}: cannot be written: {cause}") from None
