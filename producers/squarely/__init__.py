"""Squarely: sum-of-squares claims, checked in exact arithmetic.

The names in `__all__` are the public interface (docs/python.md); every module is private.
Each is imported on first use, so that checking a file loads no solver.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._audit import audit as audit
    from ._flatten import flatten as flatten
    from ._formats.certificates.building import certify as certify
    from ._formats.certificates.building import gram as gram
    from ._formats.certificates.building import squares as squares
    from ._formats.problems import read_problem as read_problem
    from ._formats.problems.objects import from_arrays as from_arrays
    from ._formats.problems.objects import from_graph as from_graph
    from ._gate.api import check as check
    from ._gate.api import check_all as check_all
    from ._search.api import bound as bound
    from ._search.api import prove as prove
    from ._search.api import refute as refute
    from ._search.boolean.export import export_sdpa as export_sdpa
    from ._search.boolean.listing import identities as identities
    from ._values.errors import SquarelyError as SquarelyError
    from ._values.kernel import Limits as Limits
    from ._values.problem import Problem as Problem
    from ._values.result import Result as Result

_HOMES = {
    "audit": "._audit",
    "certify": "._formats.certificates.building",
    "gram": "._formats.certificates.building",
    "squares": "._formats.certificates.building",
    "flatten": "._flatten",
    "export_sdpa": "._search.boolean.export",
    "identities": "._search.boolean.listing",
    "refute": "._search.api",
    "prove": "._search.api",
    "bound": "._search.api",
    "Limits": "._values.kernel",
    "Problem": "._values.problem",
    "Result": "._values.result",
    "SquarelyError": "._values.errors",
    "from_arrays": "._formats.problems.objects",
    "from_graph": "._formats.problems.objects",
    "read_problem": "._formats.problems",
    "check": "._gate.api",
    "check_all": "._gate.api",
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)


def __dir__() -> list[str]:
    return list(__all__)
