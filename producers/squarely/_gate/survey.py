"""From paths to a finding for every file: found, examined here or elsewhere, and held to a lock."""

import os
from collections.abc import Generator
from contextlib import closing
from typing import TYPE_CHECKING

from attrs import evolve, frozen

from .._values.errors import Malformed, NotFound, Rejected
from .._values.progress import advance, stage
from .examination import Finding, Requirements, examine, examine_all_by, failed, prepare, warned
from .search import Member, Search, identity

if TYPE_CHECKING:
    from .lock import Lock

LARGEST_BATCH = 16


@frozen(kw_only=True)
class Means:
    """Where files are examined, and what each may take. `jobs` of None is one a core."""

    jobs: int | None = None
    timeout: float | None = None
    memory: int | None = None
    scheduler: str | None = None


def survey(
    search: Search, requirements: Requirements, means: Means, lock: "Lock | None" = None
) -> Generator[Finding, None, None]:
    """At least one result, in an order that does not depend on the means. A path with no result gets `not-found`."""
    if not search.members:
        raise Malformed("nothing to check: no path was given")
    prepare(requirements)
    keys = {path: [identity(member.file) for member in listed] for path, listed in search.members.items()}
    members: dict[str, Member] = {}
    for path, listed in search.members.items():
        for key, member in zip(keys[path], listed, strict=True):
            first = members.setdefault(key, member)
            members[key] = Member(first.file, demanded=True) if member.demanded else first
    if lock is not None:
        members, requirements = members | _locked(members, search, lock), evolve(requirements, worded=True)
    decided = set()
    waiting = [member for member in members.values() if member.fate is None]
    with stage("checking"), closing(_examined(waiting, requirements, means)) as findings:
        for index, (key, member) in enumerate(members.items(), 1):
            advance(f"file {index} of {len(members)}, {member.file}")
            if isinstance(member.fate, str):
                finding = Finding(member.file, passed_over=member.fate)
            else:
                finding = next(findings) if member.fate is None else failed(member.file, member.fate)
            if finding.results:
                decided.add(key)
            yield lock.held(finding) if lock is not None and finding.results else finding
    for path in search.members:
        if decided.isdisjoint(keys[path]):
            yield failed(path, NotFound("nothing to check: the folder holds no certificate"))


def _locked(members: dict[str, Member], search: Search, lock: "Lock") -> dict[str, Member]:
    """The locked files that get a verdict, whatever the search found and whatever they hold.

    One that is missing fails wherever it was, since a shell's `*.json` leaves it out.
    """
    locked = {}
    for key, entry in lock.entries.items():
        file = members[key].file if key in members else entry.file
        if not os.path.isfile(file):
            state = "is no longer a file" if os.path.exists(file) else "is missing"
            locked[key] = Member(file, Rejected(f"the file is listed in {entry.source}, and {state}"))
        elif key in members or search.covers(file):
            locked[key] = Member(file, demanded=True)
    return locked


def _examined(members: list[Member], requirements: Requirements, means: Means) -> Generator[Finding, None, None]:
    """Without a cap, one file or one job is examined in this process, which saves starting another."""
    if means.scheduler is not None:
        from .cluster import examine_on_cluster

        yield from examine_on_cluster(members, requirements, (means.timeout, means.memory), means.scheduler)
    elif not members or (means.timeout is None and means.memory is None and 1 in (len(members), means.jobs)):
        yield from (warned(examine(x.file, requirements, x.demanded), requirements.limits) for x in members)
    else:
        from .worker import Worker, cores, shared_out

        workers = [Worker(means.timeout, means.memory) for _ in members[: means.jobs or cores()]]
        size = min(LARGEST_BATCH, 1 + len(members) // (LARGEST_BATCH * len(workers)))
        batches = [members[start : start + size] for start in range(0, len(members), size)]
        with closing(shared_out(lambda worker, x: examine_all_by(worker, x, requirements), batches, workers)) as done:
            yield from (finding for findings in done for finding in findings)
