"""Whether git would commit all that a verdict rests on. A file on one disk alone proves nothing to others."""

import os
import subprocess

from attrs import evolve

from .._values.errors import Malformed
from .examination import Finding, withdrawn
from .search import identity, upwards


class Index:
    """The files that git tracks in the repository of the working folder, its submodules included."""

    def __init__(self) -> None:
        self._top = os.path.realpath(_git("rev-parse", "--show-toplevel").removesuffix("\n"))
        names = _git("-C", self._top, "ls-files", "-z", "--recurse-submodules").split("\0")
        self._tracked = {os.path.normcase(os.path.join(self._top, name)) for name in names}

    def lacks(self, file: str) -> str | None:
        """The file, or a link on the way to it, if git does not track that."""
        for link in filter(os.path.islink, upwards(file)):
            if self._top in upwards(identity(link)) and identity(link) not in self._tracked:
                return os.path.relpath(link)
        return None if identity(real := os.path.realpath(file)) in self._tracked else os.path.relpath(real)

    def held(self, finding: Finding) -> Finding:
        if not any(finding.results):
            return finding
        absent = next(filter(None, map(self.lacks, (finding.file, *finding.inputs))), None)
        if absent is None:
            return finding
        return evolve(finding, results=tuple(withdrawn(x, untracked(absent)) if x else x for x in finding.results))


def untracked(file: str) -> str:
    return f"git does not track {file}, so the commit would lack it: add it with `git add`"


def _git(*arguments: str) -> str:
    try:
        done = subprocess.run(["git", *arguments], capture_output=True)
    except OSError as error:
        raise Malformed(f"--tracked needs git, which cannot be run: {error.strerror}") from None
    if done.returncode:
        raise Malformed(f"--tracked needs a git repository: {os.fsdecode(done.stderr).strip():.300}")
    return os.fsdecode(done.stdout)
