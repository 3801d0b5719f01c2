"""The checker that is proved in Lean, beside the Python kernel."""

import sys
from collections.abc import Iterator
from functools import partial
from itertools import product
from pathlib import Path

from processes import best, seconds_of
from samples import dense_certificate
from squarely._gate.lean import checker
from squarely._gate.lean.confirming import prepared
from squarely_kernel import Limits, check
from tables import Row

ORDERS = (50, 200)


def verified(path: Path) -> bool:
    return check(path.read_bytes()).verdict == "verified"


def verified_checker(folder: Path, _data: Path) -> Iterator[Row]:
    """A dense Gram matrix with its hint. Lean's time is a whole process, and the kernel's a call that starts no Python.

    A singular matrix is first given a span, as `check --verified` does. The ratio counts that time as Lean's.
    """
    program = checker()
    for order, definite in product(ORDERS, (True, False)):
        path, _ = dense_certificate(folder, order, definite)
        rewrite, rewritten = partial(prepared, path.read_bytes(), Limits()), folder / "rewritten.json"
        rewritten.write_bytes(rewrite())
        rewriting = 0 if definite else seconds_of(rewrite)
        lean, kernel = best([program, rewritten]), seconds_of(partial(verified, path))
        process = best([sys.executable, "-m", "squarely_kernel", path])
        yield {
            "order": str(order),
            "rank": str(order if definite else order // 2),
            "rewriting": f"{rewriting:.2f} s" if rewriting else "none",
            "squarely-lean": f"{lean.seconds:.2f} s",
            "kernel's process": f"{process.seconds:.2f} s",
            "kernel's call": f"{kernel:.2f} s",
            "ratio to the call": f"{(rewriting + lean.seconds) / kernel:.1f}",
        }
