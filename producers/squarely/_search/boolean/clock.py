"""The time limit, for the stages that loop in Python."""

import math
import time

from ..._values.errors import NotFound

WORK_BETWEEN_LOOKS = 20_000


class OutOfTime(NotFound):
    """The time limit came before there was a model to solve."""


class Clock:
    """It is read only after some work, so a small model is always built, whatever the limit."""

    def __init__(self, deadline: float = math.inf) -> None:
        self._deadline, self._work = deadline, 0

    def late(self, work: int) -> bool:
        """`work` counts the terms that were handled since the last call."""
        self._work += work
        if self._work < WORK_BETWEEN_LOOKS:
            return False
        if time.monotonic() < self._deadline:
            self._work = 0
        return bool(self._work)

    def tick(self, work: int) -> None:
        if self.late(work):
            raise OutOfTime("the time limit came while the model was being built")
