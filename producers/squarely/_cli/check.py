"""Have the kernel check certificates, ours or third-party: files, or folders of them.

Folders are searched for *.json, *.json.gz, and *.sos files that hold a proof. The exit code is 0
only if there was something to check and all of it was verified.

Examples:
  squarely check cycle5.json --problem certs/cycle5.sos --max-degree 2
  squarely check certs --lock certs/claims.lock --junit report.xml
"""

import argparse
import os
from collections import Counter
from collections.abc import Iterator
from contextlib import closing

from .._errors import Malformed
from .._gate.examination import Finding, Requirements
from .._gate.survey import survey
from .._result import Result
from .._writer import write_file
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
    printer, limits, lock = options.printer, limits_from(options), None
    if options.problem is None and (options.clique or options.format):
        raise Malformed("--clique and --format tell how to read --problem, which is not given")
    if options.junit is not None:
        check_output(options.junit, options.problem, options.lock, *options.paths)
    if options.lock is not None:
        from .._gate.lock import read_lock

        lock = read_lock(options.lock, limits)
    problem = None if options.problem is None else problem_from(options.problem, options)
    requirements = Requirements(problem=problem, max_degree=options.max_degree, round=options.round, limits=limits)

    findings: list[Finding] = []
    alone = len(options.paths) == 1 and not os.path.isdir(options.paths[0]) and lock is None
    if not alone:
        printer.describe = one_line
    with closing(survey(options.paths, requirements, means_from(options), lock)) as surveyed:
        for finding in surveyed:
            findings.append(finding.light())
            for result in finding.results:
                yield result
                if not result and on_github():
                    from .._gate.annotations import annotation

                    printer.workflow_command(annotation(result, os.environ.get("GITHUB_WORKSPACE")))

    verdicts = Counter(result.verdict for finding in findings for result in finding.results)
    if lock is not None and (others := lock.unseen(finding.file for finding in findings)):
        printer.line(f"{lock.source} lists files outside these paths, which were not checked: {others}")
    if not alone or verdicts.total() > 1:
        printer.line(total(len(findings), verdicts))
    if options.junit is not None:
        from .._gate.junit import junit_report

        check_output(options.junit, *(finding.file for finding in findings))
        write_file(options.junit, junit_report(findings))
