"""From paths to a finding for every file: found, examined here or elsewhere, and held to a lock."""

import os
from collections.abc import Generator, Sequence
from contextlib import closing
from typing import TYPE_CHECKING

from attrs import evolve, frozen

from .._values.errors import Malformed, Rejected
from .._values.progress import advance, stage
from .examination import Finding, Requirements, examine, failed
from .search import Found, find_files, identity

if TYPE_CHECKING:
    from .lock import Lock


@frozen(kw_only=True)
class Means:
    """Where files are examined, and what each may take. `jobs` of None is one a core."""

    jobs: int | None = None
    timeout: float | None = None
    memory: int | None = None
    scheduler: str | None = None


def with_locked(found: Found, paths: Sequence[str], lock: "Lock") -> Found:
    """Add the locked files that the search did not find.

    One that is missing fails wherever it was, since a shell's `*.json` leaves it out. One that lies in a
    searched folder is examined whatever its name or content, so that deleting a proof does not hide it.
    """
    known = set(map(identity, found))
    folders = tuple(os.path.join(os.path.normcase(os.path.realpath(x)), "") for x in paths if os.path.isdir(x))
    missing = Rejected(f"the file is listed in {lock.source}, and is missing")
    found = {x: missing if identity(x) in lock.entries and not os.path.exists(x) else found[x] for x in found}
    for key, entry in lock.entries.items():
        if key not in known and not os.path.exists(entry.file):
            found[entry.file] = missing
        elif key not in known and key.startswith(folders):
            found[entry.file] = None
    return found


def survey(
    paths: Sequence[str],
    requirements: Requirements,
    means: Means,
    lock: "Lock | None" = None,
    output: str | None = None,
) -> Generator[Finding, None, None]:
    """At least one finding, in an order that does not depend on the means. `output` is a lock to be written."""
    if not paths:
        raise Malformed("nothing to check: no path was given")
    with stage("searching"):
        found = find_files(paths, requirements.limits, output if lock is None else lock.source)
    if lock is not None:
        found, requirements = with_locked(found, paths, lock), evolve(requirements, worded=True)
    files = [file for file, error in found.items() if error is None]
    with stage("checking"), closing(_examined(files, requirements, means)) as findings:
        for index, (file, error) in enumerate(found.items()):
            advance(f"file {index + 1} of {len(found)}, {file}")
            finding = next(findings) if error is None else failed(file, error)
            yield finding if lock is None else lock.held(finding)


def _examined(files: list[str], requirements: Requirements, means: Means) -> Generator[Finding, None, None]:
    """One file with no cap is examined in this process, which saves starting another."""
    capped = means.timeout is not None or means.memory is not None
    if means.scheduler is None and not capped and (len(files) == 1 or means.jobs == 1):
        yield from (examine(file, requirements) for file in files)
        return
    from .worker import Caps

    caps = Caps(means.timeout, means.memory)
    if means.scheduler is None:
        from .pool import examine_in_pool

        yield from examine_in_pool(files, requirements, caps, means.jobs)
    else:
        from .cluster import examine_on_cluster

        yield from examine_on_cluster(files, requirements, caps, means.scheduler)
