"""Squarely: sum-of-squares claims, checked in exact arithmetic.

The names in `__all__` are the public interface (docs/python.md); every module is private.
Each is imported on first use, so that checking a file loads no solver.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from squarely_kernel import Limits as Limits

    from ._audit import audit as audit
    from ._errors import SquarelyError as SquarelyError
    from ._flatten import flatten as flatten
    from ._gate.api import check as check
    from ._gate.api import check_all as check_all
    from ._importers.building import certify as certify
    from ._importers.building import gram as gram
    from ._importers.building import squares as squares
    from ._problem import Problem as Problem
    from ._readers import read_problem as read_problem
    from ._readers.objects import from_arrays as from_arrays
    from ._readers.objects import from_graph as from_graph
    from ._result import Result as Result
    from ._search.bound import bound as bound
    from ._search.export import export_sdpa as export_sdpa
    from ._search.identities import identities as identities
    from ._search.prove import prove as prove
    from ._search.refute import refute as refute

_HOMES = {
    "audit": "._audit",
    "certify": "._importers.building",
    "gram": "._importers.building",
    "squares": "._importers.building",
    "flatten": "._flatten",
    "export_sdpa": "._search.export",
    "identities": "._search.identities",
    "refute": "._search.refute",
    "prove": "._search.prove",
    "bound": "._search.bound",
    "Limits": "squarely_kernel",
    "Problem": "._problem",
    "Result": "._result",
    "SquarelyError": "._errors",
    "from_arrays": "._readers.objects",
    "from_graph": "._readers.objects",
    "read_problem": "._readers",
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
