"""The lock file: which statements each file must prove (docs/gate.md has its format)."""

import json
import os
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import zip_longest

from attrs import evolve, frozen

from .._formats.text import read_text
from .._values.errors import Rejected, malformed
from .._values.kernel import Limits
from .examination import Finding, Pledge, failed, withdrawn
from .search import identity

VERSION = "1"
HEADER = f"""\
# What each file must prove. `squarely lock` writes this, and `squarely check --lock` enforces it.
# Paths start at this file's folder.
squarely-lock {VERSION}
"""
DIGEST = re.compile(r"[0-9a-f]{64}")
WORDS = ("claim", "objective", "assuming", "for", "given")
LONGEST_QUOTE = 240
UTF8 = ("utf-8", "surrogateescape")
"""A lock spells a file's name in the same way under every locale."""


def lock_text(findings: Iterable[Finding], path: str) -> str:
    """The lock to be saved at `path`, for files whose results are all verified."""
    lines = []
    for name, pledges in sorted(
        (_name(finding.file, path), sorted(filter(None, finding.pledges))) for finding in findings
    ):
        lines += ["", f"file {json.dumps(name, ensure_ascii=_tidy(name) != name or not name.isprintable())}"]
        for pledge in pledges:
            lines += [*(f"  {line}" for line in pledge.words), f"  digest {pledge.digest}"]
    return HEADER + "".join(f"{line}\n" for line in lines)


def _name(file: str, lock: str) -> str:
    """The way to a file from the lock's folder: as it was spelled, unless a link makes that lead elsewhere."""
    folder = os.path.dirname(lock) or "."
    name = os.path.relpath(file, folder)
    if identity(os.path.join(folder, name)) != identity(file):
        name = os.path.relpath(identity(file), os.path.realpath(folder))
    return os.fsencode(name.replace(os.sep, "/")).decode(*UTF8)


@frozen
class Entry:
    file: str
    pledges: list[Pledge]


@frozen
class Lock:
    """`entries` are keyed by each file's `identity`."""

    source: str
    entries: dict[str, Entry]

    def held(self, finding: Finding) -> Finding:
        """The finding, with a rejection for each statement that is not locked or is locked and not there."""
        entry = self.entries.get(identity(finding.file))
        locked = entry.pledges if entry else []
        present = {pledge.digest for pledge in finding.pledges if pledge}
        absent = [pledge for pledge in locked if pledge.digest not in present]
        results = []
        for result, pledge in zip(finding.results, finding.pledges, strict=True):
            if pledge is not None and entry is None:
                result = withdrawn(result, f"the file is not listed in {self.source}")
            elif pledge is not None and (difference := self._difference(pledge, locked, absent)):
                result = withdrawn(result, difference)
            results.append(result)
        if all(results):
            for pledge in absent:
                cause = f'{self.source} requires "{_quoted(pledge.words[0])}", which the file no longer states'
                results += failed(finding.file, Rejected(cause)).results
        return evolve(finding, results=tuple(results), pledges=())

    def unseen(self, files: Iterable[str]) -> int:
        """How many locked files are not among these."""
        return len(self.entries.keys() - set(map(identity, files)))

    def _difference(self, pledge: Pledge, locked: list[Pledge], absent: list[Pledge]) -> str | None:
        if same := [other for other in locked if other.digest == pledge.digest]:
            for other in same:
                if contrast := _contrast(other, pledge):
                    return f"the words in {self.source} are not those of their digest: {contrast}"
            return None
        if not absent:
            return f'{self.source} does not list the statement with "{_quoted(pledge.words[0])}"'
        nearest = max(absent, key=lambda other: len(set(other.words) & set(pledge.words)))
        contrast = _contrast(nearest, pledge) or "the claims read alike, but the digest shows other rows or variables"
        return f"the statement is not the one in {self.source}: {contrast}"


def _contrast(locked: Pledge, found: Pledge) -> str | None:
    """The first lines that only one of the two has."""
    wanted, stated = (Counter(map(_tidy, pledge.words)) for pledge in (locked, found))
    for pair in zip_longest(wanted - stated, stated - wanted):
        there, here = (f'"{_quoted(line)}"' if line else "no such line" for line in pair)
        return f"the lock has {there}, and the file has {here}"
    return None


def _tidy(text: str) -> str:
    """Spacing and the composition of accents do not survive every editor, nor `read_text`."""
    return unicodedata.normalize("NFC", " ".join(text.split()))


def _quoted(line: str) -> str:
    half = LONGEST_QUOTE // 2
    return line if len(line) <= LONGEST_QUOTE else f"{line[:half]} ... {line[-half:]}"


def read_lock(path: str, limits: Limits) -> Lock:
    lines = _lines(read_text(path, limits))
    number, keyword, version = next(lines, (1, "", ""))
    if keyword != "squarely-lock":
        raise malformed(path, number, f"a lock starts with 'squarely-lock {VERSION}': write one with `squarely lock`")
    if version != VERSION:
        raise malformed(path, number, f"lock format {version:.20} is unknown: this release reads format {VERSION}")
    entries: dict[str, Entry] = {}
    entry, words = None, list[str]()
    for number, keyword, rest in lines:
        if keyword == "file" and not words and (entry is None or entry.pledges):
            entry = Entry(_file(rest, path, number), [])
            if entries.setdefault(identity(entry.file), entry) is not entry:
                raise malformed(path, number, f"the file {rest} is listed twice")
        elif entry is not None and keyword in WORDS:
            words.append(f"{keyword} {rest}")
        elif entry is not None and words and keyword == "digest" and DIGEST.fullmatch(rest):
            entry.pledges.append(Pledge(tuple(words), rest))
            words = []
        else:
            expected = "a digest of 64 digits" if words else "a claim" if entry and not entry.pledges else "a file"
            raise malformed(path, number, f"expected {expected}, found {f'{keyword} {rest}'.strip()!r:.60}")
    if words or entry is None or not entry.pledges:
        raise malformed(path, number, "the lock is cut short: it ends before a digest")
    return Lock(path, entries)


def _lines(text: str) -> Iterator[tuple[int, str, str]]:
    for number, line in enumerate(text.split("\n"), 1):
        if (parts := line.split(None, 1)) and not parts[0].startswith("#"):
            yield number, parts[0], "".join(parts[1:]).strip()


def _file(quoted: str, lock: str, number: int) -> str:
    try:
        name = os.fsdecode(json.loads(quoted).encode(*UTF8)) if quoted.startswith('"') else ""
        usable = name and "\0" not in name
    except ValueError:
        usable = False
    if not usable:
        raise malformed(lock, number, f"expected a file's name in double quotes, found {quoted!r:.60}")
    file = os.path.join(os.path.dirname(lock), *name.split("/"))
    return os.path.normpath(file) if identity(os.path.normpath(file)) == identity(file) else file
