"""Certificates in any form, ours or third-party (docs/importing.md). All end in bytes that the kernel checks.

`native` adds hints to our own format. `.sos` files, `certsdp` and `printouts` give a `candidate`, which `rounding`
may repair. A module is imported when its form is met.
"""

import os
import re
from collections.abc import Iterator

from ..._values.errors import SquarelyError, malformed
from ..._values.kernel import DEFAULT_LIMITS, Limits
from ..._values.result import Result, amended, refused
from ..text import decode, read_bytes, read_text

_OURS = re.compile(rb'\s*+\{\s*+"squarely"')
_ONLY_A_MATRIX = 'a matrix states no claim: name it in a .sos file, as gram([1, x], "FILE")'
_JSON_NAME = re.compile(r"\.json(\.(gz|xz|bz2))?\Z", re.IGNORECASE)


def check_any(path: str | os.PathLike[str], *, round: bool = False, limits: Limits = DEFAULT_LIMITS) -> list[Result]:
    """The verdicts on a file: one a claim, and at least one. Bad input is a verdict too, never an exception."""
    source = os.fspath(path)
    try:
        results = list(_results(source, round, limits))
    except SquarelyError as error:
        results = [refused(error)]
    except (RecursionError, MemoryError) as error:
        what = "nesting" if isinstance(error, RecursionError) else "memory"
        results = [Result("over-limit", {"reason": f"{source}: the {what} is past Python's limit"})]
    return [amended(result, file=source) for result in results]


def _results(source: str, round: bool, limits: Limits) -> Iterator[Result]:
    from .native import check_native

    if source.lower().endswith((".npz", ".csv")) and os.path.isfile(source):
        raise malformed(source, None, _ONLY_A_MATRIX)
    data = read_bytes(source, limits)
    if _OURS.match(data):
        yield check_native(data, limits)
        return
    if data.startswith((b"\x93NUMPY", b"MATLAB ")):
        raise malformed(source, None, _ONLY_A_MATRIX)
    text = decode(data, source)
    if _JSON_NAME.search(source) or text.lstrip().startswith(("{", "[")):
        from .foreign import check_json

        yield from check_json(data, text, source, round, limits)
        return
    from ..problems import read_problem
    from ..sos.document import read_document
    from ..sos.proofs import check_claim

    claims = list(read_document(text, source, limits, read_problem).claims())
    if not claims:
        raise malformed(source, None, "the file holds no claim")
    for problem, claim in claims:
        yield check_claim(problem, claim, round=round, limits=limits)


def holds_proof(path: str | os.PathLike[str], limits: Limits = DEFAULT_LIMITS) -> bool:
    """Whether a `.sos` file has a `proof` line. One that cannot be read counts, so that its fault is reported."""
    try:
        text = read_text(path, limits)
    except SquarelyError:
        return True
    return re.search(r"^[ \t]*+proof\b", text, re.MULTILINE | re.IGNORECASE) is not None
