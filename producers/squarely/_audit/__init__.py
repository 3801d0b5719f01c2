"""Decides each claim of a `.sos` file (docs/audit.md).

`expansion`, `relations`, `values`, `optimum` and `reals` offer certificates for and against one, within an `effort`,
and use `ends` and `tight` where no margin is left. Only `comparison` calls a claim verified or false, from what the
kernel accepted. `decision` joins these for one claim, and `folder` and `report` write the results down.
"""

import os

from .._values.errors import SquarelyError
from .._values.kernel import DEFAULT_LIMITS, Limits
from .._values.result import Result, refused
from .decision import decisions
from .effort import SECONDS_A_CLAIM, Effort
from .folder import read_for


def audit(
    path: str | os.PathLike[str],
    *,
    out: str | os.PathLike[str] | None = None,
    round: bool = False,
    max_degree: int | None = None,
    time_limit: float = SECONDS_A_CLAIM,
    timeout: float | None = None,
    memory: int | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> list[Result]:
    """Decide each claim of a `.sos` file. With `out`, write the certificates and a report to that folder.

    The list is never empty, so `all(audit(...))` says that every claim is verified.
    """
    file = os.fspath(path)
    effort = Effort(
        round=round, max_degree=max_degree, time_limit=time_limit, timeout=timeout, memory=memory, limits=limits
    )
    try:
        entries, folder = read_for(file, None if out is None else os.fspath(out), effort)
    except SquarelyError as error:
        return [refused(error, file=file)]
    return list(decisions(entries, effort, folder))
