"""Small dense matrices are quicker on one thread.

NumPy, SciPy and the solvers each bring a pool of threads that spin while they wait. On a small model, and
whenever the machine is busy, those pools take the cores from one another: a solve can be ten times slower.
"""

import sys
from contextlib import AbstractContextManager, nullcontext
from functools import lru_cache

from threadpoolctl import ThreadpoolController

LARGEST_SERIAL_EIGENPROBLEM = 700
LARGEST_SERIAL_CHOLESKY = 3500


def serial_if(small: bool) -> AbstractContextManager[object]:
    """Limit the libraries that are loaded by now."""
    return _controller(len(sys.modules)).limit(limits=1) if small else nullcontext()


@lru_cache(maxsize=1)
def _controller(_modules: int) -> ThreadpoolController:
    """Looking for the libraries is slow, so it is done again only after an import."""
    return ThreadpoolController()
