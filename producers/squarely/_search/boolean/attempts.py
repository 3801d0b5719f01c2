"""What `prove` and `refute` do when a search decides nothing."""

from collections.abc import Callable
from contextlib import suppress

from attrs import evolve

from ..._values.problem import Problem
from ..._values.result import Result
from ..outcomes import undecided
from ..settings import Settings
from .clock import OutOfTime


def attempted(problem: Problem, settings: Settings, what: str, search: Callable[[Settings], Result]) -> Result:
    """S_2d often has no interior in which to round a point. K_2d lies in it, so one of its points may stand in."""
    try:
        result = search(settings)
    except OutOfTime as late:
        return undecided(problem, settings.degree, what, str(late))
    if settings.plain and result.verdict == "not-found" and result.certificate is None:
        with suppress(OutOfTime):
            inner = search(evolve(settings, plain=False))
            if inner.verdict == "rejected" or "unprovable_at_degree" in inner.report():
                return inner
    return result
