"""A file with the files that it names, to be examined on a machine that has none of them."""

import os
import re
import tempfile
from collections.abc import Callable, Iterator
from typing import Any

from attrs import evolve, frozen

from .._formats.text import decode, read_bytes
from .._values.errors import SquarelyError
from .._values.kernel import Limits
from .._values.result import Result
from .examination import Finding

QUOTED = re.compile(r'(?=["“]([^"”\n]{1,1000})["”])')


@frozen
class Parcel:
    """`contents` has the bytes of `file`, and of the others under the names by which they would be opened."""

    file: str
    contents: dict[str, bytes]


def pack(file: str, limits: Limits) -> Parcel | None:
    """None for a file that is better examined where it is: one that cannot be read, or that reaches
    another by an absolute path, which would mean something else on another machine."""
    contents: dict[str, bytes] = {}
    places: dict[str, bytes] = {}
    waiting = [file]
    try:
        while waiting:
            name = waiting.pop()
            if not os.path.isfile(name) or os.path.getsize(name) > limits.size:
                return None
            with open(name, "rb") as source:
                contents[name] = source.read()
            known = os.path.normpath(name) in places
            if places.setdefault(os.path.normpath(name), contents[name]) != contents[name]:
                return None  # Through a link, `a/../b` is not `b`.
            for reference in () if known else _references(name, limits):
                if os.path.isabs(reference):
                    return None
                waiting.append(os.path.join(os.path.dirname(name), reference))
    except OSError:
        return None
    return Parcel(file, contents)


def _references(file: str, limits: Limits) -> Iterator[str]:
    """The files that a `.sos` text names: a matrix, or the problem."""
    if file.lower().endswith((".json", ".json.gz")):
        return
    try:
        text = decode(read_bytes(file, limits), file)
    except SquarelyError:
        return
    for name in dict.fromkeys(QUOTED.findall(text)):
        if os.path.isfile(os.path.join(os.path.dirname(file), name)):
            yield name


def examine_parcel(parcel: Parcel, examine: Callable[[str], Finding]) -> Finding:
    """Unpack into a temporary folder, deep enough for every `..`, and name the files as the sender does."""
    with tempfile.TemporaryDirectory(prefix="squarely-") as folder:
        root = os.path.join(folder, *["_"] * max(name.count("..") for name in parcel.contents))
        prefix = root if os.path.isabs(parcel.file) else root + os.sep
        for name, content in parcel.contents.items():
            path = prefix + os.path.splitdrive(name)[1]
            os.makedirs(os.path.dirname(path), exist_ok=True)
            with open(path, "wb") as file:
                file.write(content)
        finding = examine(prefix + os.path.splitdrive(parcel.file)[1])
    return evolve(finding, file=parcel.file, results=tuple(_renamed(x, prefix, parcel.file) for x in finding.results))


def _renamed(result: Result, prefix: str, file: str) -> Result:
    def local(value: Any) -> Any:
        return value.replace(prefix, "") if isinstance(value, str) else value

    facts = {key: local(value) for key, value in result.report().items() if key not in ("verdict", "notes")}
    return Result(result.verdict, facts | {"file": file}, notes=tuple(map(local, result.notes)))
