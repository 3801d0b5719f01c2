"""Record which claim each file must prove, for `squarely check --lock`.

Every file is checked first, and unless all are verified nothing is written.

Example: squarely lock certs --out certs/claims.lock
"""

import argparse
from collections import Counter
from collections.abc import Iterator
from contextlib import closing

from .._gate.examination import Finding, Requirements
from .._gate.lock import lock_text
from .._gate.survey import survey
from .._values.files import write_file
from .._values.result import Result
from .files import add_files, means_from, one_line, total
from .options import add_limits, check_output, limits_from


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", required=True, metavar="FILE", help="the lock to write")
    add_files(parser)
    add_limits(parser)


def run(options: argparse.Namespace) -> Iterator[Result]:
    check_output(options.out, *options.paths)
    options.printer.describe = one_line
    requirements = Requirements(round=options.round, limits=limits_from(options), worded=True)
    findings: list[Finding] = []
    with closing(survey(options.paths, requirements, means_from(options), output=options.out)) as surveyed:
        for finding in surveyed:
            findings.append(finding.light())
            yield from finding.results
    verdicts = Counter(result.verdict for finding in findings for result in finding.results)
    options.printer.line(total(len(findings), verdicts))
    if verdicts.keys() != {"verified"}:
        options.printer.line(f"{options.out} was not written: only verified claims can be locked")
        return
    check_output(options.out, *(finding.file for finding in findings))
    write_file(options.out, lock_text(findings, options.out).encode())
    options.printer.line(f"wrote {options.out}")
