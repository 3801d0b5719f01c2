"""One line at the foot of a terminal, which tells the stage and the elapsed time and leaves no trace."""

import os
import threading
import time
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Self, TextIO

from .._values.printable import printable

QUIET_SECONDS = 0.5
REDRAW_SECONDS = 0.1
ERASE = "\r\x1b[K"


class StatusLine:
    """Short work shows nothing. A thread keeps the clock going while a solver runs."""

    def __init__(self, terminal: TextIO) -> None:
        self._terminal = terminal
        self._began = self._drawn_at = time.monotonic()
        self._stage = self._shown = ""
        self._lock = threading.RLock()
        self._finished = threading.Event()

    def __enter__(self) -> Self:
        threading.Thread(target=self._tick, daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._finished.set()
        with self._lock:
            self._put("")

    def show(self, stage: str) -> None:
        self._stage = stage
        if time.monotonic() - self._drawn_at >= REDRAW_SECONDS:
            self._draw()

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Keep the line clear while the body prints."""
        with self._lock:
            self._put("")
            yield

    def _tick(self) -> None:
        while not self._finished.wait(REDRAW_SECONDS):
            self._draw()

    def _draw(self) -> None:
        with self._lock:
            self._drawn_at = time.monotonic()
            elapsed = self._drawn_at - self._began
            if elapsed >= QUIET_SECONDS and not self._finished.is_set():
                minutes, seconds = divmod(int(elapsed), 60)
                self._put(fitted(f"[{minutes}:{seconds:02d}] {printable(self._stage or 'working')}", self._columns()))

    def _put(self, text: str) -> None:
        if text != self._shown:
            self._shown = text
            with suppress(OSError):
                self._terminal.write(ERASE + text)
                self._terminal.flush()

    def _columns(self) -> int:
        with suppress(OSError, ValueError):
            return os.get_terminal_size(self._terminal.fileno()).columns or 80
        return 80


def fitted(text: str, columns: int) -> str:
    """As much as leaves the last column free: a line that wraps cannot be erased."""
    used = 0
    for index, character in enumerate(text):
        used += 2 if unicodedata.east_asian_width(character) in "WF" else 1
        if used >= columns:
            return text[:index]
    return text
