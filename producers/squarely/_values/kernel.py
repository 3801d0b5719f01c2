"""The one module that imports the kernel: it hands on the kernel's values, writes its format, and asks its verdict."""

import json
from collections.abc import Callable
from functools import cache
from typing import Any

import attrs
from flint import fmpq, fmpz

from squarely_kernel import Limits, check, counted_steps, grammar, read, unique_keys, work
from squarely_kernel.grammar import (
    NEW_KEYS,
    AnyClaim,
    Bound,
    Bracket,
    Cases,
    Certificate,
    Conclusion,
    Equations,
    Factor,
    Gram,
    Hint,
    Inequality,
    Infeasible,
    Matrix,
    MatrixMultiple,
    MatrixRow,
    Objective,
    Optimum,
    PairMultiple,
    Piece,
    Point,
    Product,
    Pseudoexpectation,
    Root,
    Row,
    RowMultiple,
    Solution,
    Sos,
    Squares,
    Statement,
    Step,
    Unbounded,
    Unprovable,
    Variable,
    Vectors,
)
from squarely_kernel.polynomials import (
    ONE,
    ZERO,
    Monomial,
    Polynomial,
    affine,
    collect,
    degree,
    evaluate,
    reduced,
    size,
    spell,
    spell_monomial,
    times,
)
from squarely_kernel.refusals import Malformed, OverLimit, Refusal, Rejected, at
from squarely_kernel.rules import HOLDS, Count, Lemma, Theorem, bits, blocks, count_step, expand, monomials

__all__ = [
    "AnyClaim", "Bound", "Bracket", "Cases", "Certificate", "Conclusion", "Count", "DEFAULT_LIMITS", "Equations",
    "Factor", "Gram", "HOLDS", "Hint", "Inequality", "Infeasible", "Lemma", "Limits", "Malformed", "Matrix",
    "MatrixMultiple", "MatrixRow", "Monomial", "ONE", "Objective", "Optimum", "OverLimit", "PairMultiple", "Piece",
    "Point", "Polynomial", "Product", "Pseudoexpectation", "Refusal", "Rejected", "Root", "Row", "RowMultiple",
    "Solution", "Sos", "Squares", "Statement", "Step", "Theorem", "Unbounded", "Unprovable", "Variable", "Vectors",
    "ZERO", "affine", "at", "bits", "blocks", "check", "collect", "count_step",
    "counted_steps", "degree", "evaluate", "expand", "grammar", "monomials", "read", "reduced",
    "serialise", "size", "spell", "spell_monomial", "times", "unique_keys", "work",
]  # fmt: skip

DEFAULT_LIMITS = Limits()

Speller = Callable[[Monomial], str]


def serialise(certificate: Certificate) -> bytes:
    """JSON with one row, claim or step a line, so that a person can read the statement.

    It is format 1 unless it has a key that only format 2 knows, whatever `certificate.squarely` says.
    """
    keys: set[str] = set()
    tree = _tree(certificate, cache(spell_monomial), keys)
    tree["squarely"] = 2 if keys & NEW_KEYS else 1
    return (_layout(tree, 0) + "\n").encode(errors="backslashreplace")  # A label may hold a lone surrogate.


def _tree(value: Any, spell: Speller, keys: set[str]) -> Any:
    kind: Any = type(value)
    if kind is dict:
        return {spell(monomial): str(number) for monomial, number in value.items()}
    if kind is tuple or kind is list:
        return [member if type(member) is int else _tree(member, spell, keys) for member in value]
    if kind is fmpq or kind is fmpz:
        return str(value)
    if kind is Matrix:
        return {"denominator": str(value.denominator), "rows": list(map(_integers, value.rows))}
    if not hasattr(kind, "__attrs_attrs__"):
        return value
    tree: dict[str, Any] = {}
    for name, default in _fields(kind):
        member = getattr(value, name)
        if default is not attrs.NOTHING and (member == default or (default == () and not member)):
            continue
        keys.add(name)
        if name == "basis" and kind in (Gram, Factor):
            tree[name] = list(map(spell, member))
        elif name == "base" and kind is Pseudoexpectation:
            tree[name] = spell(member)
        else:
            tree[name] = _tree(member, spell, keys)
    return tree


_spaced = json.JSONEncoder(separators=(" ", ":"), check_circular=False).encode


def _integers(row: list[Any]) -> str:
    """JSON's encoder is the quickest, but takes only Python's integers, and no very long one."""
    try:
        return _spaced(row)[1:-1]
    except (TypeError, ValueError):
        return " ".join(map(str, row))


@cache
def _fields(kind: Any) -> list[tuple[str, Any]]:
    return [(field.name, field.default) for field in attrs.fields(kind)]


_compact = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode


def _layout(tree: Any, depth: int) -> str:
    """Break lines at the top of the tree only."""
    indent = "\n" + " " * (depth + 1)
    if isinstance(tree, dict) and depth < 2:
        members = [f"{_compact(key)}: {_layout(member, depth + 1)}" for key, member in tree.items()]
        return "{" + indent + ("," + indent).join(members) + indent[:-1] + "}"
    if isinstance(tree, list) and tree and not isinstance(tree[0], str):
        return "[" + indent + ("," + indent).join(map(_compact, tree)) + indent[:-1] + "]"
    return _compact(tree)
