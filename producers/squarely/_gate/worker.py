"""A process that examines files one at a time, so that a crash or a cap costs one file and no more."""

import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from typing import Any, cast

from attrs import frozen

from .._values.errors import OverLimit, SquarelyError
from .examination import Finding, Requirements, examine, failed

WATCH_SECONDS = 0.01
MEBIBYTE = 2**20
START = "import sys; sys.path[:] = sys.argv[1:]; from squarely._gate.worker import serve; serve()"


@frozen
class Caps:
    """For each file: seconds on the clock, and bytes of resident memory, the interpreter's included."""

    seconds: float | None = None
    memory: int | None = None

    def __bool__(self) -> bool:
        return self.seconds is not None or self.memory is not None


class Worker:
    """Starts its process on first use, and again after losing it. Only `close` is for other threads."""

    def __init__(self, requirements: Requirements, caps: Caps) -> None:
        self.requirements, self.caps = requirements, caps
        self._process: subprocess.Popen[bytes] | None = None
        self._closed = False
        self._starting = threading.Lock()

    def examine(self, file: str) -> Finding:
        used, start = self._process is not None, time.perf_counter()
        try:
            return self._attempt(file)
        except SquarelyError as error:
            self._stop()
            if used and not isinstance(error, TimedOut):  # Earlier files may have left memory behind.
                return self.examine(file)
            return failed(file, error, time.perf_counter() - start)

    def close(self) -> None:
        with self._starting:
            self._closed = True
        self._stop()

    def _stop(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            process.kill()
            process.wait()
            for pipe in filter(None, (process.stdin, process.stdout)):
                with suppress(OSError):
                    pipe.close()

    def _start(self) -> "subprocess.Popen[bytes]":
        command = [sys.executable, "-P", "-c", START, *map(os.path.abspath, sys.path)]
        with self._starting:
            if self._closed:
                raise SquarelyError("the check was stopped")
            try:
                # In a session of its own it does not see Ctrl-C, and is ended by `close` without a word.
                process = self._process = subprocess.Popen(
                    command,
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
                    start_new_session=True,
                )
            except OSError as error:
                raise SquarelyError(f"no process could be started to check it: {error.strerror}") from None
        _ask(process, self.requirements)
        return process

    def _attempt(self, file: str) -> Finding:
        process = self._process or self._start()
        if not self.caps:
            return cast(Finding, _ask(process, file))
        watch = Watch(process, self.caps)
        watch.start()
        try:
            return cast(Finding, _ask(process, file))
        finally:
            watch.finish()


class TimedOut(OverLimit):
    """Not worth a second attempt."""


class Watch(threading.Thread):
    """Kills a process that passes a cap. Nothing inside it could: flint's calls cannot be interrupted."""

    def __init__(self, process: "subprocess.Popen[bytes]", caps: Caps) -> None:
        super().__init__(daemon=True)
        self.process, self.caps, self.began = process, caps, time.monotonic()
        self.done = threading.Event()
        self.breach: OverLimit | None = None

    def run(self) -> None:
        last = False
        while self.breach is None and not last:
            last = self.done.wait(WATCH_SECONDS)
            seconds, memory = self.caps.seconds, self.caps.memory
            if seconds is not None and time.monotonic() - self.began > seconds:
                self.breach = TimedOut(f"the time limit is {seconds:g} s, and this needs more")
            elif memory is not None and peak_memory(self.process.pid) > memory:
                self.breach = OverLimit(f"the memory limit is {memory / MEBIBYTE:g} MiB, and this needs more")
        if self.breach is not None:
            self.process.kill()

    def finish(self) -> None:
        """Look a last time, and raise the breach if there was one."""
        self.done.set()
        self.join()
        if self.breach is not None:
            raise self.breach from None


def peak_memory(pid: int) -> int:
    """Resident bytes: the most so far where /proc tells, and otherwise the present. 0 if it is not known."""
    with suppress(OSError), open(f"/proc/{pid}/status", "rb") as status:
        sizes = (int(line.split()[1]) for line in status if line.startswith((b"VmHWM:", b"VmRSS:")))
        return 1024 * max(sizes, default=0)
    with suppress(OSError, ValueError):
        return 1024 * int(subprocess.run(["ps", "-o", "rss=", "-p", str(pid)], capture_output=True).stdout)
    return 0


def _ask(process: "subprocess.Popen[bytes]", question: object) -> Any:
    try:
        if process.stdin is None or process.stdout is None:
            raise EOFError
        process.stdin.write(pickle.dumps(question))
        process.stdin.flush()
        return pickle.load(process.stdout)
    except (EOFError, OSError, ValueError, pickle.UnpicklingError):
        with suppress(subprocess.TimeoutExpired):
            process.wait(1)
        code = process.returncode or 0
        how = f"by signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"with status {code}"
        raise SquarelyError(f"the process that was checking it ended {how}") from None


def serve() -> None:
    """The worker's side: take the requirements, then answer each file's name, until the pipe closes."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_follow, args=[os.getppid()], daemon=True).start()
    answers = os.dup(1)
    os.dup2(2, 1)  # What a library prints must not pass for an answer.
    with suppress(EOFError, BrokenPipeError), open(answers, "wb") as pipe:
        requirements, answer = pickle.load(sys.stdin.buffer), None
        while True:
            pipe.write(pickle.dumps(answer))
            pipe.flush()
            answer = examine(pickle.load(sys.stdin.buffer), requirements).light()


def _follow(parent: int) -> None:
    """End with the parent, even if that is killed in the middle of a long file."""
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)
