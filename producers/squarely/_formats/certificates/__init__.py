"""Certificates in any form, ours or third-party (docs/importing.md). All end in bytes that the kernel checks.

`native` adds hints to our own format. `foreign` tells the JSON of `certsdp`, `printouts` and Flagmatic apart.
A module is imported when its form is met.
"""

import os
import re
from collections.abc import Iterator

from ..._values.errors import SquarelyError, malformed
from ..._values.kernel import DEFAULT_LIMITS, Limits
from ..._values.result import Result, amended, refused
from ..text import decode, read_bytes, read_text

_OURS = re.compile(rb'\s*+\{\s*+"squarely"|\{\0\0\0|\0\0\0\{')  # Only the kernel reads UTF-32 with no mark.
_ONLY_A_MATRIX = 'a matrix states no claim: name it in a .sos file, as gram([1, x], "FILE")'
_JSON = re.compile(r"\s*+[{\[]")
_KNOWN_KEY = re.compile(
    r'"(squarely"\s*:\s*[0-9]|description"\s*:\s*"[^";]{0,30}graph;'
    r'|(polynomial|certificate_type|gram_matrix(_noisy)?|certsdp_\w+_version|\w*admissible_graphs|qdash_matrices)"\s*:)'
)
_PROOF, _CLAIM = (re.compile(rf"^[ \t]*+{word}\b", re.MULTILINE | re.IGNORECASE) for word in ("proof", "claim"))

NO_CERTIFICATE, UNREAD, UNPROVED = "no certificate", "not readable as text", "claims with no proof"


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
    if _suffix(source) in ("json", "js") or _JSON.match(text):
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
        return _PROOF.search(read_text(path, limits)) is not None
    except SquarelyError:
        return True


def passed_over(path: str, limits: Limits) -> str | None:
    """Why a folder's file is no certificate, or None if it is to be checked.

    What is named as a certificate is checked even if it cannot be read. Any other file is told by its content.
    """
    suffix = _suffix(path)
    if suffix == "json" or not os.path.isfile(path):
        return None if suffix in ("json", "sos") else UNREAD
    try:
        with open(path, "rb") as file:
            if not (start := file.read(4096)).startswith((b"\x1f\x8b", b"\xfd7zXZ", b"BZh")):
                decode(start, path)  # Binary data fails here, and is not read to its end.
        text = read_text(path, limits)
    except (SquarelyError, OSError):
        return None if suffix == "sos" else UNREAD
    if _JSON.match(text):
        return None if suffix == "sos" or _KNOWN_KEY.search(text) else NO_CERTIFICATE
    if suffix != "sos" and not (_CLAIM.search(text) and _is_document(text, path, limits)):
        return NO_CERTIFICATE
    return None if _PROOF.search(text) else UNPROVED if _CLAIM.search(text) else NO_CERTIFICATE


def _suffix(path: str) -> str:
    """Such as "json" for `a.JSON.gz`."""
    return os.path.splitext(re.sub(r"(\.(gz|xz|bz2))+\Z", "", "_" + os.path.basename(path).lower()))[1][1:]


def _is_document(text: str, source: str, limits: Limits) -> bool:
    from ..problems import read_problem
    from ..sos.document import read_document

    try:
        return any(read_document(text, source, limits, read_problem).claims())
    except (SquarelyError, RecursionError):
        return False
