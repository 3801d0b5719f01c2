"""Present a certificate to a person, once the kernel has accepted it: the claim, the rows used, the
lemmas, their sizes and degrees, and a small proof as weighted squares.

Given a problem instead, print it as it was read, in the .sos format. That asserts nothing.

Examples:
  squarely show cycle5.json --html cycle5.html --latex cycle5.tex
  squarely show certs/disk.sos --lean Disk.lean
  squarely show certs/petersen.col --clique
"""

import argparse
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .._formats.certificates import holds_proof
from .._gate.examination import Requirements, examine
from .._show.accepted import Accepted, accepted_in
from .._show.text import text_of
from .._values.errors import Malformed, at
from .._values.files import write_file
from .._values.kernel import Limits
from .._values.result import Result, amended
from .files import add_round
from .options import add_limits, add_reading, check_output, limits_from, problem_from, reading_from
from .output import describe

CERTIFICATE_ENDINGS = (".json", ".json.gz", ".npz", ".js")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="CERT", help="a certificate, ours or third-party, or a problem")
    parser.add_argument("--latex", metavar="FILE", help="also write the claim and its proof as LaTeX")
    parser.add_argument("--html", metavar="FILE", help="also write one self-contained web page")
    parser.add_argument("--lean", metavar="FILE", help="also write each claim as a Lean 4 theorem, with its proof")
    add_round(parser)
    add_reading(parser)
    add_limits(parser)


def run(options: argparse.Namespace) -> Iterator[Result]:
    outputs = {key: getattr(options, key) for key in ("latex", "html", "lean") if getattr(options, key) is not None}
    for path in outputs.values():
        check_output(path, options.file)
    if len(set(map(os.path.realpath, outputs.values()))) < len(outputs):
        raise Malformed(f"two of {', '.join(f'--{key}' for key in outputs)} name the same file")
    if reading_from(options) or not is_certificate(options.file, limits_from(options)):
        _problem(options, wanted=bool(outputs))
    else:
        yield from _certificate(options, outputs)


def is_certificate(path: str, limits: Limits) -> bool:
    """By the name where that tells, and otherwise by the first bytes."""
    if path.lower().endswith(CERTIFICATE_ENDINGS):
        return True
    if not os.path.isfile(path):
        return False
    from .._formats.problems.detection import by_extension, is_graph6
    from .._formats.text import read_bytes

    start = read_bytes(path, limits)[:1700].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if start and (by_extension(path) == "graph6" or is_graph6(start.split()[0][:401].decode("latin-1"))):
        return False  # A graph on 28 or 60 vertices begins with a bracket.
    return start.startswith((b"{", b"[")) or holds_proof(path, limits)


def _problem(options: argparse.Namespace, *, wanted: bool) -> None:
    from .._show.problem import problem_text

    problem = problem_from(options.file, options)
    if wanted:
        raise Malformed(f"{options.file}: --latex, --html and --lean present a proof, and this is a problem with none")
    text = problem_text(problem)
    if options.json:
        options.printer.result(Result("read", {"file": options.file, "problem": text}, notes=problem.notes))
    else:
        options.printer.document(text)


def _certificate(options: argparse.Namespace, outputs: dict[str, str]) -> Iterator[Result]:
    limits = limits_from(options)
    results = examine(options.file, Requirements(round=options.round, limits=limits)).results
    views = [accepted_in(result, limits) for result in results]
    accepted, failures = [view for view in views if view is not None], [x for x in results if not x]
    remarks = _write(options, outputs, accepted, failures) if accepted else []
    unread = iter(remarks)
    for index, (result, view) in enumerate(zip(results, views, strict=True)):
        if index:
            options.printer.line("")
        options.printer.describe = describe if view is None else lambda _, view=view: text_of(view, limits)
        yield result if view is None else amended(result, **outputs, **next(unread))
    if outputs:
        options.printer.line("")
    for path in outputs.values():
        options.printer.line(f"wrote {path}" if accepted else f"{path} was not written: nothing was verified")
    for remark in remarks:
        for line in [*(f"theorem {name}" for name in remark.get("theorems") or ()), *(remark.get("left_out") or ())]:
            options.printer.line(f"  {line}")


def _write(
    options: argparse.Namespace, outputs: dict[str, str], accepted: list[Accepted], failures: list[Result]
) -> list[dict[str, Any]]:
    """Write all the files or none. Returns what the Lean file states and leaves out of each certificate."""
    texts, remarks = {}, [dict[str, Any]() for _ in accepted]
    if "lean" in outputs:
        from .._show.lean import lean_of

        others = [f"left out, as it was not verified: {x.report().get('name') or x.reason}" for x in failures]
        with at(options.file):
            lean = lean_of(accepted, Path(outputs["lean"]).stem, limits_from(options), others)
        texts["lean"] = lean.text
        remarks = [
            {"theorems": x or None, "left_out": y or None} for x, y in zip(lean.theorems, lean.left_out, strict=True)
        ]
    if "latex" in outputs:
        from .._show.latex import latex_of

        texts["latex"] = latex_of(accepted)
    if "html" in outputs:
        from .._show.webpage import webpage_of

        texts["html"] = webpage_of(options.file, accepted, failures)
    for key, text in texts.items():
        write_file(outputs[key], text.encode())
    return remarks
