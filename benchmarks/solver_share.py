"""Runs a `squarely` command, and then prints the seconds that it spent in calls to the numeric solvers."""

import json
import sys
import time
from collections.abc import Callable
from typing import Any

from squarely._cli.main import main
from squarely._solvers import schedule

spent: list[float] = []


def clocked(function: Callable[..., Any]) -> Callable[..., Any]:
    def call(*arguments: Any) -> Any:
        start = time.perf_counter()
        try:
            return function(*arguments)
        finally:
            spent.append(time.perf_counter() - start)

    return call


if __name__ == "__main__":
    schedule.Alternating.run = clocked(schedule.Alternating.run)
    schedule.FirstOrder.run = clocked(schedule.FirstOrder.run)
    schedule.solve_by_interior_point = clocked(schedule.solve_by_interior_point)
    code = main()
    print(json.dumps({"solver_seconds": sum(spent)}))
    sys.exit(code)
