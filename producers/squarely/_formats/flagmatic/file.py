"""The numbers, types, flags and matrices of a Flagmatic file."""

import re
from collections.abc import Iterator
from typing import Any

from flint import fmpq, fmpq_mat

from ..._values.budget import TermBudget
from ..._values.errors import Malformed, at
from .description import read_flag
from .evidence import FlagSquare
from .statement import GraphKind

_LISTS = ("types", "flags", "qdash_matrices", "r_matrices")


def text_of(value: Any) -> str:
    if not isinstance(value, str):
        raise Malformed("it is missing" if value is None else f"expected a string or a number, found {value!r:.40}")
    return value


def number_of(value: Any, budget: TermBudget) -> fmpq:
    if re.search("x|sqrt", text := text_of(value).strip()):
        raise Malformed(f"{text!r:.40} is irrational: certificates over a number field are not supported")
    return budget.number(text)


def _members(value: Any, count: int | None = None) -> list[Any]:
    if not isinstance(value, list):
        raise Malformed("it is missing" if value is None else f"expected a list, found {value!r:.40}")
    if count not in (None, len(value)):
        raise Malformed(f"expected a list of {count}, found one of {len(value)}")
    return value


def read_squares(tree: dict[str, Any], kind: GraphKind, order: int, budget: TermBudget) -> Iterator[FlagSquare]:
    """Each type with Q = R Q' R'. A null Q' is a type that is not used, and a null R is the identity."""
    lists: list[list[Any]] = []
    for key in _LISTS:
        with at(key):
            lists.append(_members(tree.get(key), len(lists[0]) if lists else None))
    for index, (name, words, qdash, r) in enumerate(zip(*lists, strict=True)):
        with at(f"types[{index}]"):
            labelled, graph, _ = read_flag(text_of(name), kind)
        with at(f"flags[{index}]"):
            flags = [read_flag(text_of(word), kind) for word in _members(words)]
            for word, (size, flag, marked) in zip(words, flags, strict=True):
                if marked != labelled or size < labelled or flag[: len(graph)] != graph:
                    raise Malformed(f"{word!r:.60} is no flag of the type {name:.60}")
                if size != flags[0][0] or 2 * size - labelled > order:
                    raise Malformed(
                        f"a type's flags have one order, and two must fit in {order} vertices: {word!r:.60}"
                    )
        if qdash is None or not flags:
            continue
        budget.limits.enforce("order", len(flags))
        with at(f"qdash_matrices[{index}]"):
            q = _symmetric(_members(qdash), budget)
        with at(f"r_matrices[{index}]"):
            if r is None and q.nrows() != len(flags):
                raise Malformed(f"with no R, Q' must have a row for each of the {len(flags)} flags")
            if r is not None:
                entries = [number_of(x, budget) for row in _members(r, len(flags)) for x in _members(row, q.nrows())]
                factor = fmpq_mat(len(flags), q.nrows(), entries)
                q = factor * q * factor.transpose()
        yield FlagSquare(name.strip(), labelled, graph, flags[0][0], [flag for _, flag, _ in flags], q)


def _symmetric(rows: list[Any], budget: TermBudget) -> fmpq_mat:
    """From the upper triangle, in which each row starts at the diagonal."""
    budget.limits.enforce("order", len(rows))
    q = fmpq_mat(len(rows), len(rows))
    for i, row in enumerate(rows):
        with at(f"row {i} of the upper triangle"):
            for j, value in enumerate(_members(row, len(rows) - i), i):
                q[i, j] = q[j, i] = number_of(value, budget)
    return q
