"""Several workers on one machine."""

import os
from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor
from queue import SimpleQueue

from .examination import Finding, Requirements
from .worker import Caps, Worker


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def examine_in_pool(
    files: Sequence[str], requirements: Requirements, caps: Caps, jobs: int | None
) -> Generator[Finding, None, None]:
    """A finding a file, in their order. No worker outlives the generator."""
    workers = [Worker(requirements, caps) for _ in range(min(jobs or cores(), len(files)))]
    idle: SimpleQueue[Worker] = SimpleQueue()
    for worker in workers:
        idle.put(worker)

    def delegate(file: str) -> Finding:
        worker = idle.get()
        try:
            return worker.examine(file)
        finally:
            idle.put(worker)

    threads = ThreadPoolExecutor(len(workers))
    try:
        yield from threads.map(delegate, files)
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        for worker in workers:
            worker.close()
        threads.shutdown()
