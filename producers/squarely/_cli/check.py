"""Give files or whole folders to the kernel. A certificate may be in Squarely's format or another tool's.

In a folder every certificate is checked, and the other files are named. The exit code is 0
only if there was something to check and all of it was verified.

Examples:
  squarely check cycle5.json --problem certs/cycle5.sos --max-degree 2
  squarely check certs --lock certs/claims.lock --junit report.xml
"""

import argparse
import os
from collections.abc import Generator, Iterator
from contextlib import closing
from typing import TYPE_CHECKING

from .._formats.certificates import UNPROVED
from .._gate.examination import Finding, Requirements, failed
from .._gate.github import Annotations
from .._gate.search import Search
from .._gate.survey import survey
from .._values.errors import Malformed, Rejected, SquarelyError
from .._values.files import write_file
from .._values.result import Result
from .files import add_files, means_from, one_line, passed_over, positive, total
from .options import add_limits, add_reading, check_output, limits_from, problem_from, reading_from
from .output import on_github

if TYPE_CHECKING:
    from .._gate.lock import Lock

NO_LOCK = "no lock was found, so a claim can be weakened or removed unnoticed: write one with `squarely lock`"


def configure(parser: argparse.ArgumentParser) -> None:
    add_files(parser)
    parser.add_argument("--problem", metavar="PROBLEM", help="require each statement to be about this problem")
    add_reading(parser)
    parser.add_argument("--max-degree", type=positive, metavar="K", help="require proofs of degree K at most")
    parser.add_argument("--lock", metavar="FILE", help="require the claims that `squarely lock` recorded")
    parser.add_argument("--find-lock", action="store_true", help="without --lock, use the paths' locks, or warn")
    parser.add_argument("--tracked", action="store_true", help="require git to track the lock and the locked files")
    parser.add_argument("--verified", action="store_true", help="require the checker proved in Lean to agree")
    parser.add_argument("--junit", metavar="FILE", help="also write the results as JUnit XML")
    add_limits(parser)


class Reports:
    """All that a run tells besides its results: to people, to GitHub, and as JUnit XML."""

    def __init__(self, options: argparse.Namespace) -> None:
        self.options, self.printer = options, options.printer
        self.findings: list[Finding] = []
        self.notices: list[str] = []
        self.annotations = Annotations(os.environ.get("GITHUB_WORKSPACE"))

    def add(self, finding: Finding) -> None:
        self.findings.append(finding)
        for result in finding.results:
            self._command(self.annotations.of(result))
        if finding.passed_over == UNPROVED:
            advice = "these claims have no proof, and were not checked: `squarely audit` searches for one"
            self._command(self.annotations.add("warning", "passed over", advice, finding.file))

    def notice(self, text: str) -> None:
        self.notices.append(text)
        self.printer.notice(text)

    def warn(self, text: str) -> None:
        self.notice(f"warning: {text}")
        self._command(self.annotations.add("warning", "warning", text))

    def write(self) -> None:
        if self.options.junit is not None:
            from .._gate.junit import junit_report

            check_output(self.options.junit, *(finding.file for finding in self.findings if finding.results))
            write_file(self.options.junit, junit_report(self.findings, self.notices))
        if on_github() and (path := os.environ.get("GITHUB_STEP_SUMMARY")):
            try:
                with open(path, "a", encoding="utf-8") as file:
                    file.write(self.annotations.summary(total(self.findings)))
            except OSError as error:
                self.printer.aside(f"warning: the step summary cannot be written: {error.strerror}")

    def _command(self, text: str | None) -> None:
        if text is not None and on_github():
            self.printer.workflow_command(text)


def run(options: argparse.Namespace) -> Iterator[Result]:
    if options.junit is not None:
        check_output(options.junit, options.problem, options.lock, *options.paths)
    reports = Reports(options)
    try:
        with closing(_findings(options, reports)) as surveyed:
            for finding in surveyed:
                yield from finding.results
                reports.add(finding)
    except SquarelyError as error:  # The report of an earlier run must not stand for this one.
        reports.add(failed(options.lock or options.problem or options.paths[0], error))
        reports.write()
        raise
    for line in passed_over(reports.findings, every=options.verbose):
        reports.notice(line)
    if not _alone(options) or sum(len(finding.results) for finding in reports.findings) > 1:
        options.printer.line(total(reports.findings))
    reports.write()


def _alone(options: argparse.Namespace) -> bool:
    """One file gets a few lines, and many get one each."""
    return len(options.paths) == 1 and not os.path.isdir(options.paths[0]) and options.lock is None


def _findings(options: argparse.Namespace, reports: Reports) -> Generator[Finding, None, None]:
    if options.problem is None and (given := list(reading_from(options))):
        raise Malformed(f"--{given[0].replace('_', '-')} tells how to read --problem, which is not given")
    if not _alone(options):
        options.printer.describe = one_line
    search, index = Search(options.paths), None
    lock = _lock(options, search, reports)
    if options.tracked and lock is not None:
        from .._gate.tracking import Index, untracked

        index = Index()
        for source in sorted({entry.source for entry in lock.entries.values()}):
            if absent := index.lacks(source):
                yield failed(source, Rejected(untracked(absent)))
    requirements = Requirements(
        problem=None if options.problem is None else problem_from(options.problem, options),
        max_degree=options.max_degree,
        round=options.round,
        limits=limits_from(options),
        verified=options.verified,
        traced=index is not None,
    )
    with closing(survey(search, requirements, means_from(options), lock)) as surveyed:
        for finding in surveyed:
            yield finding.light() if index is None else index.held(finding.light())
    if lock is not None and (others := lock.unseen(finding.file for finding in reports.findings)):
        reports.notice(f"{lock.source} lists files outside these paths, which were not checked: {others}")


def _lock(options: argparse.Namespace, search: Search, reports: Reports) -> "Lock | None":
    if options.lock is None and not options.find_lock:
        if options.tracked:
            raise Malformed("--tracked concerns the locked files: give --lock or --find-lock")
        return None
    from .._gate.lock import find_locks, merged, read_lock

    limits = limits_from(options)
    locks = find_locks(search, limits) if options.lock is None else [read_lock(options.lock, limits)]
    if not locks:
        reports.warn(NO_LOCK)
        return None
    for lock in locks:
        search.leave_out(lock.source)
        if options.lock is None:
            reports.notice(f"using the lock {lock.source}")
    return merged(locks)
