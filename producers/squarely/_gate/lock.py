"""The lock file: which statements each file must prove (docs/gate.md has its format)."""

import json
import os
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import zip_longest

from attrs import evolve, frozen

from .._formats.text import read_text
from .._values.errors import Rejected, malformed
from .._values.kernel import Limits
from .examination import Finding, Pledge, failed, withdrawn
from .search import Search, identity, upwards

VERSION = "1"
HEADER = f"""\
# What each file must prove. `squarely lock` writes this, and `squarely check --lock` enforces it.
# Paths start at this file's folder.
squarely-lock {VERSION}
"""
DIGEST = re.compile(r"[0-9a-f]{64}")
WORDS = ("problem", "claim", "objective", "assuming", "for", "given")
ALIKE = "the claims read alike, but the digest shows other rows or variables"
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
class LockEntry:
    """A file and its statements, as the lock `source` lists them."""

    file: str
    pledges: list[Pledge]
    source: str


@frozen
class Lock:
    """One lock or several. `entries` are keyed by each file's `identity`."""

    source: str
    entries: dict[str, LockEntry]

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

    def changes(self, findings: Iterable[Finding]) -> Iterator[str]:
        """What a lock of these findings would add, change and drop, a line for each statement."""
        old = {key: (entry.file, entry.pledges) for key, entry in self.entries.items()}
        new = {identity(x.file): (x.file, list(filter(None, x.pledges))) for x in findings}
        for key, (file, _) in sorted((old | new).items()):
            before, after = (side.get(key, (file, []))[1] for side in (old, new))
            dropped = [x for x in before if not any(x.digest == y.digest and not _contrast(x, y) for y in after)]
            for pledge in after:
                if any(pledge.digest == x.digest and not _contrast(x, pledge) for x in before):
                    continue
                if dropped:
                    dropped.remove(nearest := _nearest(pledge, dropped))
                    yield f"changes {file}: {_contrast(nearest, pledge) or ALIKE}"
                else:
                    yield f"adds {file}: {_claims(pledge)}"
            yield from (f"drops {file}: {_claims(pledge)}" for pledge in dropped)

    def _difference(self, pledge: Pledge, locked: list[Pledge], absent: list[Pledge]) -> str | None:
        if same := [other for other in locked if other.digest == pledge.digest]:
            for other in same:
                if contrast := _contrast(other, pledge):
                    return f"the words in {self.source} are not those of their digest: {contrast}"
            return None
        if not absent:
            return f'{self.source} does not list the statement with "{_quoted(pledge.words[0])}"'
        return f"the statement is not the one in {self.source}: {_contrast(_nearest(pledge, absent), pledge) or ALIKE}"


def _nearest(pledge: Pledge, others: list[Pledge]) -> Pledge:
    return max(others, key=lambda other: len(set(other.words) & set(pledge.words)))


def _claims(pledge: Pledge) -> str:
    return _quoted("; ".join(line for line in pledge.words if line.startswith(("claim ", "problem "))))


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


def is_lock(path: str) -> bool:
    """By its first line, in UTF-8 or UTF-16."""
    with suppress(OSError), open(path if os.path.isfile(path) else os.devnull, "rb") as file:
        return re.search(rb"(?m)^\W{0,9}squarely-lock ", file.read(4000).replace(b"\0", b"")) is not None
    return False


def find_locks(search: Search, limits: Limits) -> list[Lock]:
    """The locks named `*.lock` in the searched folders, and those above them that list one of their files.

    Upwards the search ends at the working folder. Even a `claims.lock` that is damaged is taken for a lock.
    """
    members = {identity(member.file): member.file for listed in search.members.values() for member in listed}
    files, top = dict(members), os.getcwd()
    for path in search.members:
        above = [x for x in list(upwards(path))[1:] if top in upwards(x)] or [os.path.dirname(path) or os.curdir]
        for folder in above:
            with suppress(OSError):
                listed = (os.path.join(folder, name).removeprefix(top + os.sep) for name in sorted(os.listdir(folder)))
                files = {identity(file): file for file in listed if file.endswith(".lock")} | files
    named = {key: x for key, x in files.items() if x.endswith(".lock")}
    locks = {
        key: read_lock(x, limits) for key, x in named.items() if os.path.basename(x) == "claims.lock" or is_lock(x)
    }
    return [
        lock
        for key, lock in locks.items()
        if key in members or any(name in members or search.covers(entry.file) for name, entry in lock.entries.items())
    ]


def merged(locks: list[Lock]) -> Lock:
    entries: dict[str, LockEntry] = {}
    for lock in locks:
        for key, entry in lock.entries.items():
            if (first := entries.setdefault(key, entry)).pledges != entry.pledges:
                raise malformed(lock.source, None, f"it disagrees with {first.source} on {entry.file}: use --lock")
    return Lock(" or ".join(lock.source for lock in locks), entries)


def read_lock(path: str, limits: Limits) -> Lock:
    lines = _lines(read_text(path, limits))
    number, keyword, version = next(lines, (1, "", ""))
    if keyword != "squarely-lock":
        raise malformed(path, number, f"a lock starts with 'squarely-lock {VERSION}': write one with `squarely lock`")
    if version != VERSION:
        raise malformed(path, number, f"lock format {version:.20} is unknown: this release reads format {VERSION}")
    entries: dict[str, LockEntry] = {}
    entry, words = None, list[str]()
    for number, keyword, rest in lines:
        if keyword == "file" and not words and (entry is None or entry.pledges):
            entry = LockEntry(_file(rest, path, number), [], path)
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
