"""One line at the foot of a terminal, which tells the stage and the elapsed time and leaves no trace."""

import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Self, TextIO

from .._values.printable import printable

QUIET_SECONDS = 0.5
REDRAW_SECONDS = 0.1


class StatusLine:
    """Short work shows nothing, and does not load tqdm. A thread keeps the clock going while a solver runs."""

    def __init__(self, terminal: TextIO) -> None:
        self._terminal, self._began, self._stage = terminal, time.monotonic(), ""
        self._bar: Any = None
        self._lock, self._finished = threading.RLock(), threading.Event()
        self._ticker = threading.Thread(target=self._tick, daemon=True)

    def __enter__(self) -> Self:
        self._ticker.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._finished.set()
        self._ticker.join()

    def show(self, stage: str) -> None:
        self._stage = stage

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Keep the line clear while the body prints."""
        with self._lock:
            if self._bar is not None:
                self._bar.clear()
            yield

    def _tick(self) -> None:
        if self._finished.wait(QUIET_SECONDS):
            return
        from tqdm import tqdm

        tqdm.set_lock(self._lock)
        sized = all(os.get_terminal_size(self._terminal.fileno()))  # A container's terminal may tell no size.
        self._bar = tqdm(file=self._terminal, bar_format="{desc}", leave=False, dynamic_ncols=sized, ncols=79, nrows=24)
        with self._bar:
            while not self._finished.wait(REDRAW_SECONDS):
                elapsed = tqdm.format_interval(time.monotonic() - self._began)
                self._bar.set_description_str(f"[{elapsed}] {printable(self._stage or 'working')}")
