"""Library code names its stages here; only the command line listens, and only on a terminal."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

Listener = Callable[[str], None]

_listeners: list[Listener] = []
_stages: list[str] = []
_hearers: list[Listener] = []


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Call `listener` with a line of text whenever the stage or its progress changes; "" means none."""
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.remove(listener)


@contextmanager
def stage(name: str) -> Iterator[None]:
    _stages.append(name)
    advance()
    try:
        yield
    finally:
        _stages.pop()
        advance()


def advance(detail: str = "") -> None:
    """Tell how far the current stage has come, such as "file 3 of 10"."""
    for listener in _listeners:
        listener(": ".join(filter(None, [*_stages[-1:], detail])))


@contextmanager
def hearing(listener: Listener) -> Iterator[None]:
    """Call `listener` with each remark. The command line does so under `-v`."""
    _hearers.append(listener)
    try:
        yield
    finally:
        _hearers.remove(listener)


def remark(text: str) -> None:
    """Tell what a search has found or chosen, such as a symmetry."""
    for listener in _hearers:
        listener(text)
