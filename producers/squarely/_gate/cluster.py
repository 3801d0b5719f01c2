"""The same examinations on a Dask cluster. Each task carries its files, so a lost one can run anywhere."""

import logging
import os
import pickle
import threading
import time
import warnings
from collections import deque
from collections.abc import Generator, Sequence
from contextlib import closing, suppress
from typing import Any, cast

from .._values.errors import Malformed, SquarelyError
from .._values.progress import advance
from .examination import Finding, Requirements, examine_by, failed, prepare
from .parcel import Parcel, examine_parcel, pack
from .search import Member
from .worker import Worker

CONNECT_SECONDS = 10
PATIENCE_SECONDS = 60.0
AHEAD_A_THREAD = 8
MOST_BYTES_AHEAD = 2**29

Caps = tuple[float | None, int | None]

_own = threading.local()


def examine_remotely(parcel: Parcel, terms: bytes) -> Finding:
    """A task. Each of a Dask worker's threads keeps a process, so that a long call into flint neither
    silences the worker's heartbeat nor escapes the caps. `terms` are the pickled requirements and caps."""
    if not hasattr(_own, "worker"):
        _own.worker = Worker()
    requirements, (_own.worker.seconds, _own.worker.memory) = pickle.loads(terms)
    prepare(requirements)
    return examine_parcel(parcel, lambda member, folder: examine_by(_own.worker, member, requirements, folder))


def examine_on_cluster(
    members: Sequence[Member], requirements: Requirements, caps: Caps, address: str
) -> Generator[Finding, None, None]:
    """A finding a file, in their order, whatever becomes of the cluster."""
    with closing(Cluster(address)) as cluster, closing(Worker(*caps)) as local:
        terms, waiting = pickle.dumps((requirements, caps)), deque(members)
        ahead: deque[tuple[Member, Any, int]] = deque()
        load = 0
        while waiting or ahead:
            while waiting and len(ahead) < AHEAD_A_THREAD * max(4, cluster.threads) and load < MOST_BYTES_AHEAD:
                member, parcel = waiting.popleft(), None
                with suppress(SquarelyError):  # What passes a cap as it is packed is decided here.
                    parcel = local.call(pack, member, requirements.limits)
                size = len(terms) + sum(map(len, parcel.contents.values())) if parcel else 0
                ahead.append((member, parcel and cluster.submit(parcel, terms), size))
                load += size
            member, task, size = ahead.popleft()
            load -= size
            yield examine_by(local, member, requirements) if task is None else cluster.outcome(member.file, task)


class Cluster:
    """Once it is `lost`, every file that is left gets that error."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise Malformed("--scheduler needs Dask's `distributed`: install Squarely with the extra [dask]") from None
        if not address.strip():
            raise Malformed("the scheduler's address is empty")
        if not os.environ.get("SQUARELY_DEBUG"):  # It would log tracebacks for what each file's reason tells.
            for name in ("distributed", "distributed.client"):
                logging.getLogger(name).setLevel(logging.CRITICAL)
        self.lost: SquarelyError | None = None
        try:
            self.client: Any = cast(Any, distributed).Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except ValueError as error:
            raise Malformed(f"{address!r} is not the address of a scheduler: {error}") from None
        except OSError as error:
            raise SquarelyError(f"the scheduler at {address} cannot be reached: {error}") from None
        self.threads = 0
        with suppress(OSError):
            self.threads = sum(self.client.nthreads().values())

    def close(self) -> None:
        with suppress(OSError):
            self.client.close(timeout=2)

    def submit(self, parcel: Parcel, terms: bytes) -> Any:
        """A future, or the error that there is none for."""
        try:
            with warnings.catch_warnings(action="ignore", category=UserWarning):  # That a task is large.
                key = f"squarely-{os.urandom(16).hex()}"
                return self.lost or self.client.submit(examine_remotely, parcel, terms, key=key, pure=False)
        except Exception as error:
            self.lost = SquarelyError(f"the cluster was lost: {error!r:.200}")
            return self.lost

    def outcome(self, file: str, task: Any) -> Finding:
        if isinstance(task, SquarelyError):
            return failed(file, task)
        staffed = time.monotonic()
        try:
            while not self.lost or task.status == "finished":
                with suppress(TimeoutError):
                    return cast(Finding, task.result(timeout=1))
                if self.client.status != "running":
                    self.lost = SquarelyError("the cluster was lost: its scheduler does not answer")
                elif threads := sum(self.client.nthreads().values()):
                    self.threads, staffed = threads, time.monotonic()
                elif time.monotonic() - staffed > PATIENCE_SECONDS:
                    self.lost = SquarelyError(f"the cluster has had no worker for {PATIENCE_SECONDS:g} s")
                else:
                    advance("waiting for a worker")
                if self.lost:
                    break
        except Exception as error:
            return failed(file, SquarelyError(f"the cluster could not check it: {error!r:.300}"))
        return failed(file, self.lost)
