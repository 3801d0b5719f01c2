"""A certificate as bytes in the kernel's format, and files that are written whole or not at all."""

import gzip
import json
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import attrs
from flint import fmpq, fmpz

from squarely_kernel._format import Certificate, Factor, Gram, Matrix, Pseudoexpectation
from squarely_kernel._polynomials import Monomial, spell_monomial

from ._errors import Malformed, SquarelyError

Speller = Callable[[Monomial], str]


def serialise(certificate: Certificate) -> bytes:
    """JSON with one row, claim or step a line, so that a person can read the statement."""
    tree = _tree(certificate, cache(spell_monomial))
    return (_layout(tree, 0) + "\n").encode()


def _tree(value: Any, spell: Speller) -> Any:
    kind: Any = type(value)
    if kind is dict:
        return {spell(monomial): str(number) for monomial, number in value.items()}
    if kind is tuple or kind is list:
        return [_tree(member, spell) for member in value]
    if kind is fmpq or kind is fmpz:
        return str(value)
    if kind is Matrix:
        return {"denominator": str(value.denominator), "rows": [" ".join(map(str, row)) for row in value.rows]}
    if not hasattr(kind, "__attrs_attrs__"):
        return value
    tree: dict[str, Any] = {}
    for name, default in _fields(kind):
        member = getattr(value, name)
        if default is not attrs.NOTHING and (member == default or (default == () and not member)):
            continue
        if name == "basis" and kind in (Gram, Factor):
            tree[name] = list(map(spell, member))
        elif name == "base" and kind is Pseudoexpectation:
            tree[name] = spell(member)
        else:
            tree[name] = _tree(member, spell)
    return tree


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


def write_file(path: str | os.PathLike[str], data: bytes) -> None:
    """Replace `path` in one step, compressed if its name ends in `.gz`. A failure leaves it as it was."""
    target = Path(os.path.realpath(path))
    if os.fspath(path).endswith(".gz"):
        data = gzip.compress(data, compresslevel=6, mtime=0)
    draft = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.part")
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            Path(path).write_bytes(data)  # A device or a pipe must not be replaced; a folder fails here.
            return
        try:
            with open(draft, "xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except (FileNotFoundError, NotADirectoryError, IsADirectoryError, PermissionError) as error:
        raise Malformed(f"{path}: cannot be written: {error.strerror}") from None
    except OSError as error:
        raise SquarelyError(f"{path}: cannot be written: {error.strerror}") from None
