"""A file with the files that it names, to be examined on a machine that has none of them."""

import os
import tempfile
from collections.abc import Callable
from pathlib import Path

from attrs import evolve, frozen

from .._formats.certificates import passed_over
from .._values.kernel import Limits
from .._values.result import Result, amended
from .examination import Finding
from .inputs import inputs_of
from .search import Member


@frozen
class Parcel:
    """`contents` has the bytes of `file` and of its inputs, by the names that open them from the sender's `folder`."""

    file: str
    folder: str
    contents: dict[str, bytes]


def pack(member: Member, limits: Limits) -> Parcel | None:
    """None for a file that is better examined where it is: one that is passed over or cannot be read, or that
    reaches another through a link or by an absolute path. A copy would not behave as those do."""
    if not member.demanded and passed_over(member.file, limits):
        return None
    names = [member.file, *inputs_of(member.file, limits)]
    if len(names) > 1 and any(os.path.isabs(x) or os.path.realpath(x) != os.path.abspath(x) for x in names):
        return None
    try:
        if all(os.path.isfile(name) and os.path.getsize(name) <= limits.size for name in names):
            return Parcel(member.file, os.getcwd(), {name: Path(name).read_bytes() for name in names})
    except OSError:
        pass
    return None


def examine_parcel(parcel: Parcel, examine: Callable[[Member, str], Finding]) -> Finding:
    """Unpack below a copy of the sender's folder, deep enough for every `..`, and name the files as the sender does."""
    with tempfile.TemporaryDirectory(prefix="squarely-") as temporary:
        root = os.path.join(os.path.realpath(temporary), *["_"] * max(name.count("..") for name in parcel.contents))

        def placed(name: str) -> str:
            return root + os.path.splitdrive(os.path.join(parcel.folder, name))[1]

        os.makedirs(placed(""))
        for name, content in parcel.contents.items():
            os.makedirs(os.path.dirname(placed(name)), exist_ok=True)
            Path(placed(name)).write_bytes(content)
        file = placed(parcel.file) if os.path.isabs(parcel.file) else parcel.file
        finding = examine(Member(file, demanded=True), placed(""))
    return evolve(finding, file=parcel.file, results=tuple(_renamed(x, root, parcel.file) for x in finding.results))


def _renamed(result: Result, root: str, file: str) -> Result:
    renamed = amended(result, file=file, reason=result.reason and result.reason.replace(root, ""))
    return evolve(renamed, notes=tuple(note.replace(root, "") for note in result.notes))
