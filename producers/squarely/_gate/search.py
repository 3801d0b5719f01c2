"""The files that a list of paths stands for."""

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress

from .._formats.certificates import holds_proof
from .._values.errors import Malformed, NotFound, SquarelyError
from .._values.kernel import Limits

Found = dict[str, SquarelyError | None]


def identity(path: str) -> str:
    """One name for a file, however its folder is spelled. A link to a file is a file of its own."""
    folder, name = os.path.split(path)
    return os.path.normcase(os.path.join(os.path.realpath(folder), name))


def find_files(paths: Iterable[str], limits: Limits, lock: str | None = None) -> Found:
    """Each file once, in the order of `paths` and by name within a folder.

    A folder that cannot be read, or that holds nothing to check, stands there with its error.
    Searches pass over the `lock`, in case its name ends like a certificate's.
    """
    found: Found = {}
    seen: set[str] = set()
    own = identity(lock) if lock is not None and _is_lock(lock) else None
    for path in paths:
        members: list[tuple[str, SquarelyError | None]] = [(path, None)]
        if os.path.isdir(path):
            members = [member for member in _walk(path, limits, set()) if not own or identity(member[0]) != own]
        if not members:
            found[path] = NotFound("nothing to check: no *.json, no *.json.gz and no *.sos file with a proof")
        for file, error in members:
            if (key := identity(file)) not in seen:
                seen.add(key)
                found[file] = error
    return found


def _is_lock(path: str) -> bool:
    with suppress(OSError), open(path, "rb") as file:
        return b"\nsquarely-lock " in b"\n" + file.read(1000)
    return False


def _walk(folder: str, limits: Limits, visited: set[str]) -> Iterator[tuple[str, SquarelyError | None]]:
    """Links are followed, each folder once. Hidden folders hold tools' data, such as .git and .venv."""
    if (real := os.path.realpath(folder)) in visited:
        return
    visited.add(real)
    try:
        names = sorted(os.listdir(folder))
    except OSError as error:
        yield folder, Malformed(f"the folder cannot be read: {error.strerror}")
        return
    for name in names:
        path, lower = name if folder == "." else os.path.join(folder, name), name.lower()
        if os.path.isdir(path):
            if not name.startswith("."):
                yield from _walk(path, limits, visited)
        elif lower.endswith((".json", ".json.gz", ".sos")):
            if not os.path.isfile(path):
                yield path, Malformed("it is a broken link, a pipe or a device, and no file")
            elif not lower.endswith(".sos") or holds_proof(path, limits):
                yield path, None
