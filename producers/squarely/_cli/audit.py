"""Decide each claim in a .sos file: check its proof where it has one, and otherwise search for one.
A claim is verified, false or undecided. The first two rest on a certificate that the kernel has accepted.

Example: squarely audit certs/audits/classical.sos --out classical
"""

import argparse
import os
from collections.abc import Iterator

from .._audit.decision import decisions
from .._audit.effort import LARGEST_ORDER_UNASKED, SECONDS_A_CLAIM, Effort
from .._audit.folder import REPORT, read_for
from .._audit.words import STANDINGS, explanation, standing, tally
from .._values.result import Result
from .files import LONGEST_CLAIM, LONGEST_REASON, add_caps, add_round, positive, seconds
from .options import add_limits, limits_from
from .output import abridged


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="CLAIMS", help="a .sos file of problems and claims")
    parser.add_argument("--out", metavar="FOLDER", help="write a certificate for each decided claim, and a report")
    parser.add_argument(
        "--max-degree",
        type=positive,
        metavar="2d",
        help="for a claim that names no degree, search up to this one; "
        f"by default, while time is left and a 0/1 problem's moment matrix has order {LARGEST_ORDER_UNASKED} at most",
    )
    parser.add_argument(
        "--time-limit",
        type=seconds,
        default=SECONDS_A_CLAIM,
        metavar="SECONDS",
        help=f"stop searching for one claim then (default {SECONDS_A_CLAIM:g})",
    )
    add_round(parser)
    add_caps(parser, "claim")
    add_limits(parser)


def run(options: argparse.Namespace) -> Iterator[Result]:
    names, printer = ("round", "max_degree", "time_limit", "timeout", "memory"), options.printer
    effort = Effort(**{name: getattr(options, name) for name in names}, limits=limits_from(options))
    entries, folder = read_for(options.file, options.out, effort)
    width = max(len("line"), len(str(entries[-1].line)))
    printer.describe = lambda result: _rows(result, width)
    printer.line(_row("line", "outcome", "claim", width))
    standings, vacuous, above = [], 0, None
    for entry, result in zip(entries, decisions(entries, effort, folder), strict=True):
        if entry.section is not above:
            above = entry.section
            if above.name or above is not entries[0].section:
                printer.document(f"\nproblem {above.name or f'of line {above.line}'}")
        standings.append(standing(result))
        vacuous += result.vacuous
        yield result
    printer.document(f"\n{tally(standings)}{f' ({vacuous} vacuous)' if vacuous else ''}")
    if folder is not None:
        printer.line(f"wrote {os.path.join(folder.path, REPORT)}")


def _row(line: object, outcome: str, text: str, width: int) -> str:
    return f"{line:>{width}}  {outcome:<{max(map(len, STANDINGS))}}  {text}"


def _rows(result: Result, width: int) -> Iterator[str]:
    report = result.report()
    label = f"{report['name']}: " if "name" in report else ""
    yield _row(report["line"], standing(result), label + abridged(report["stated"], LONGEST_CLAIM), width)
    yield _row("", "", f"  {abridged(explanation(result), LONGEST_REASON)}", width)
    yield from (_row("", "", f"  note: {note}", width) for note in result.notes)
