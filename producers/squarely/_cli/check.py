"""Give files or whole folders to the kernel. A certificate may be in Squarely's format or another tool's.

Folders are searched for *.json, *.json.gz, and *.sos files that hold a proof. The exit code is 0
only if there was something to check and all of it was verified.

Examples:
  squarely check cycle5.json --problem certs/cycle5.sos --max-degree 2
  squarely check certs --lock certs/claims.lock --junit report.xml
"""

import argparse
import os
from collections import Counter
from collections.abc import Generator, Iterator
from contextlib import closing

from .._gate.examination import Finding, Requirements, failed
from .._gate.survey import survey
from .._values.errors import Malformed, SquarelyError
from .._values.files import write_file
from .._values.result import Result
from .files import add_files, means_from, one_line, positive, total
from .options import add_limits, add_reading, check_output, limits_from, problem_from
from .output import on_github


def configure(parser: argparse.ArgumentParser) -> None:
    add_files(parser)
    parser.add_argument("--problem", metavar="PROBLEM", help="require each statement to be about this problem")
    add_reading(parser)
    parser.add_argument("--max-degree", type=positive, metavar="K", help="require proofs of degree K at most")
    parser.add_argument("--lock", metavar="FILE", help="require the claims that `squarely lock` recorded")
    parser.add_argument("--junit", metavar="FILE", help="also write the results as JUnit XML")
    add_limits(parser)


def run(options: argparse.Namespace) -> Iterator[Result]:
    if options.junit is not None:
        check_output(options.junit, options.problem, options.lock, *options.paths)
    findings: list[Finding] = []
    try:
        with closing(_findings(options)) as surveyed:
            for finding in surveyed:
                findings.append(finding)
                for result in finding.results:
                    yield result
                    _annotate(result, options)
    except SquarelyError as error:  # The report of an earlier run must not stand for this one.
        findings.append(failed(options.lock or options.problem or options.paths[0], error))
        _annotate(findings[-1].results[0], options)
        _report(findings, options)
        raise
    verdicts = Counter(result.verdict for finding in findings for result in finding.results)
    if verdicts.total() > 1 or not _alone(options):
        options.printer.line(total(len(findings), verdicts))
    _report(findings, options)


def _alone(options: argparse.Namespace) -> bool:
    """One file gets a few lines, and many get one each."""
    return len(options.paths) == 1 and not os.path.isdir(options.paths[0]) and options.lock is None


def _findings(options: argparse.Namespace) -> Generator[Finding, None, None]:
    limits, lock, files = limits_from(options), None, []
    if options.problem is None and (options.clique or options.format):
        raise Malformed("--clique and --format tell how to read --problem, which is not given")
    if options.lock is not None:
        from .._gate.lock import read_lock

        lock = read_lock(options.lock, limits)
    problem = None if options.problem is None else problem_from(options.problem, options)
    requirements = Requirements(problem=problem, max_degree=options.max_degree, round=options.round, limits=limits)
    if not _alone(options):
        options.printer.describe = one_line
    with closing(survey(options.paths, requirements, means_from(options), lock)) as surveyed:
        for finding in surveyed:
            files.append(finding.file)
            yield finding.light()
    if lock is not None and (others := lock.unseen(files)):
        options.printer.line(f"{lock.source} lists files outside these paths, which were not checked: {others}")


def _annotate(result: Result, options: argparse.Namespace) -> None:
    if not result and on_github():
        from .._gate.annotations import annotation

        options.printer.workflow_command(annotation(result, os.environ.get("GITHUB_WORKSPACE")))


def _report(findings: list[Finding], options: argparse.Namespace) -> None:
    if options.junit is not None:
        from .._gate.junit import junit_report

        check_output(options.junit, *(finding.file for finding in findings))
        write_file(options.junit, junit_report(findings))
