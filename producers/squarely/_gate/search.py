"""The files that a path stands for. Nothing is opened here: what a file holds is found out under the caps."""

import os
from collections.abc import Iterable, Iterator

from attrs import frozen

from .._values.errors import Malformed, SquarelyError


@frozen
class Member:
    """A path and, unless it is to be examined, its error or the reason to pass it over.

    A `demanded` file was named or is locked, and gets a verdict whatever it holds.
    """

    file: str
    fate: SquarelyError | str | None = None
    demanded: bool = False


def identity(path: str) -> str:
    """One name for a file, however its folder is spelled. A link to a file is a file of its own."""
    folder, name = os.path.split(path)
    return os.path.normcase(os.path.join(os.path.realpath(folder), name))


def upwards(path: str) -> Iterator[str]:
    """The path and the folders above it, as it is spelled."""
    path = os.path.abspath(path)
    while True:
        yield path
        if path == (path := os.path.dirname(path)):
            return


class Search:
    """`members` has each path's files, by name within a folder. Links are followed, each folder once."""

    def __init__(self, paths: Iterable[str]) -> None:
        self._folders: set[str] = set()
        self.members: dict[str, list[Member]] = {}
        for path in paths:
            visited: set[str] = set()
            self.members[path] = list(_walk(path, visited)) if os.path.isdir(path) else [Member(path, demanded=True)]
            self._folders |= visited

    def leave_out(self, file: str) -> None:
        """Say nothing of the command's own lock or report, unless it was named."""
        own = identity(file)
        for listed in self.members.values():
            listed[:] = [member for member in listed if member.demanded or identity(member.file) != own]

    def covers(self, file: str) -> bool:
        """Whether a file is at or below a searched folder, by its spelling or by where its links lead."""
        return any(_real(above) in self._folders for way in (file, identity(file)) for above in upwards(way))


def _real(folder: str) -> str:
    return os.path.normcase(os.path.realpath(folder))


def _walk(folder: str, visited: set[str]) -> Iterator[Member]:
    if (real := _real(folder)) in visited:
        return
    visited.add(real)
    try:
        names = sorted(os.listdir(folder))
    except OSError as error:
        yield Member(folder, Malformed(f"the folder cannot be read: {error.strerror}"))
        return
    for name in names:
        path = name if folder == "." else os.path.join(folder, name)
        if not os.path.isdir(path):
            yield Member(path)
        elif name.startswith("."):  # Tools keep their data there, as in .git and .venv.
            yield Member(path, "a hidden folder")
        else:
            yield from _walk(path, visited)
