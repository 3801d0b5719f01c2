"""Calls in other processes, so that a crash or a cap costs one call and no more."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, TypeVar

import loky
import psutil

from .._values.errors import OverLimit, SquarelyError
from .._values.progress import hearing, remark

T = TypeVar("T")
Item = TypeVar("Item")

WATCH_SECONDS = 0.01
CENSUS_SECONDS = 0.25
ENVIRONMENT = {"OPENBLAS_NUM_THREADS": "1", "PYTHONFAULTHANDLER": "", "LOKY_MAX_MEMORY_LEAK_SIZE": "1e18"}

_starting = threading.Lock()


class TimedOut(OverLimit):
    """Not worth a second attempt."""


class Worker:
    """One process, started on first use and again after it is lost. Only `close` is for other threads.

    Each call may take `seconds` on the clock, and `memory` resident bytes with the programs that it starts.
    They are enforced from outside, since flint's calls cannot be interrupted.
    """

    def __init__(self, seconds: float | None = None, memory: int | None = None) -> None:
        self.seconds, self.memory = seconds, memory
        self._executor: Any = None
        self._closed = False

    @property
    def capped(self) -> bool:
        return self.seconds is not None or self.memory is not None

    def call(self, function: Callable[..., T], *arguments: Any, again: bool = True) -> T:
        """Return or raise what the function does. A passed cap raises `OverLimit`, and a crash `SquarelyError`.

        Earlier calls may have left memory behind, so a call that loses a used process is tried `again` in a new one.
        """
        used = self._executor is not None
        try:
            future = self._attempt(function, arguments)
        except SquarelyError as error:
            self._stop()
            if again and used and not isinstance(error, TimedOut):
                return self.call(function, *arguments)
            raise
        value, remarks = future.result()
        for text in remarks:
            remark(text)
        return value

    def close(self) -> None:
        with _starting:
            self._closed = True
        self._stop()

    def _stop(self) -> None:
        executor, self._executor = self._executor, None
        if executor is not None:
            executor.shutdown(kill_workers=True)

    def _start(self) -> Any:
        with _starting:
            if self._closed:
                raise SquarelyError("the check was stopped")
            multiprocessing.current_process().daemon = False  # A Dask worker is one, and could have no child.
            before = os.environ.get("PYTHONSAFEPATH")
            os.environ["PYTHONSAFEPATH"] = "1"  # No module may come from the folder that is being checked.
            try:
                executor = loky.ProcessPoolExecutor(1, initializer=_follow, initargs=(os.getpid(),), env=ENVIRONMENT)
                self._executor, started = executor, executor.submit(os.getpid)
            finally:
                os.environ["PYTHONSAFEPATH"] = before or ""
                if before is None:
                    del os.environ["PYTHONSAFEPATH"]
            executor._result_queue._writer.close()  # Or an answer that is cut short would be awaited for ever.
        self._process = psutil.Process(started.result())
        return executor

    def _attempt(self, function: Callable[..., T], arguments: tuple[Any, ...]) -> Future[tuple[T, list[str]]]:
        try:
            future: Future[tuple[T, list[str]]] = (self._executor or self._start()).submit(_heard, function, arguments)
            self._watch(future)
            if isinstance(error := future.exception(), BrokenExecutor):
                raise error
        except BrokenExecutor:
            raise SquarelyError("the process that was checking it crashed or was killed: memory may be short") from None
        except (OSError, NotImplementedError, psutil.Error) as error:
            raise SquarelyError(f"no process could be started to check it: {error}") from None
        return future

    def _watch(self, future: Future[Any]) -> None:
        began = counted = time.monotonic()
        family, done = [self._process], not self.capped
        while not done:
            done, now = bool(wait([future], WATCH_SECONDS).done), time.monotonic()
            if self.seconds is not None and now - began > self.seconds:
                raise TimedOut(f"the time limit is {self.seconds:g} s, and this needs more")
            if self.memory is None:
                continue
            if now - counted > CENSUS_SECONDS:
                with suppress(psutil.NoSuchProcess):
                    family, counted = [self._process, *self._process.children(recursive=True)], now
            if sum(map(_resident, family)) > self.memory:
                raise OverLimit(f"the memory limit is {self.memory / 2**20:g} MiB, and this needs more")


def _resident(process: psutil.Process) -> int:
    try:
        return int(process.memory_info().rss)
    except psutil.NoSuchProcess:
        return 0
    except (psutil.Error, OSError, NotImplementedError) as error:
        raise SquarelyError(f"the memory limit cannot be enforced on this system: {error!r}") from None


def _heard(function: Callable[..., T], arguments: tuple[Any, ...]) -> tuple[T, list[str]]:
    remarks: list[str] = []
    with hearing(remarks.append):
        return function(*arguments), remarks


def _follow(pid: int) -> None:
    """In a new worker: leave Ctrl-C and standard output to the parent, and end with it even if it is killed."""

    def follow() -> None:
        with suppress(psutil.NoSuchProcess):
            parent = psutil.Process(pid)
            while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.dup2(2, 1)
    threading.Thread(target=follow, daemon=True).start()


def cores() -> int:
    return int(loky.cpu_count())


def shared_out(
    task: Callable[[Worker, Item], T], items: Sequence[Item], workers: Sequence[Worker]
) -> Generator[T, None, None]:
    """Each item's task on an idle worker, in the items' order. No worker outlives the generator."""
    idle: SimpleQueue[Worker] = SimpleQueue()
    for worker in workers:
        idle.put(worker)

    def delegate(item: Item) -> T:
        worker = idle.get()
        try:
            return task(worker, item)
        finally:
            idle.put(worker)

    with ThreadPoolExecutor(len(workers)) as threads:
        try:
            yield from threads.map(delegate, items)
        finally:
            for worker in workers:
                worker.close()
