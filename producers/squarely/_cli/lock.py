"""Record which claim each file must prove, for `squarely check --lock`.

Every file is checked first, and unless all are verified nothing is written.
Over an existing lock, it prints what it adds, changes and drops.

Example: squarely lock certs --out certs/claims.lock
"""

import argparse
from collections.abc import Iterator
from contextlib import closing

from .._gate.examination import Finding, Requirements
from .._gate.lock import Lock, is_lock, lock_text, read_lock
from .._gate.search import Search
from .._gate.survey import survey
from .._values.errors import SquarelyError
from .._values.files import write_file
from .._values.result import Result
from .files import add_files, means_from, one_line, passed_over, total
from .options import add_limits, check_output, limits_from


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", required=True, metavar="FILE", help="the lock to write")
    add_files(parser)
    add_limits(parser)


def run(options: argparse.Namespace) -> Iterator[Result]:
    out, printer, limits = options.out, options.printer, limits_from(options)
    check_output(out, *options.paths)
    printer.describe = one_line
    search, old = Search(options.paths), Lock(out, {})
    if is_lock(out):
        search.leave_out(out)
        try:
            old = read_lock(out, limits)
        except SquarelyError as error:
            printer.notice(f"warning: the present lock cannot be read, so what it held is not told: {error}")
    requirements = Requirements(round=options.round, limits=limits, worded=True)
    findings: list[Finding] = []
    with closing(survey(search, requirements, means_from(options))) as surveyed:
        for finding in surveyed:
            findings.append(finding.light())
            yield from finding.results
    for line in passed_over(findings, every=options.verbose):
        printer.notice(line)
    printer.line(total(findings))
    findings = [finding for finding in findings if finding.results]
    if not all(result for finding in findings for result in finding.results):
        printer.line(f"{out} was not written: only verified claims can be locked")
        return
    check_output(out, *(finding.file for finding in findings))
    write_file(out, lock_text(findings, out).encode())
    for line in old.changes(findings) if old.entries else ():
        printer.notice(line)
    printer.line(f"wrote {out}")
