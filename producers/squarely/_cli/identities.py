"""List the identities that vanish on every solution, through a degree, with checked proofs of both signs.
What it prints can be given back to `bound` and `prove` as --identities or --basis; so can the certificate.

Example: squarely identities certs/cycle5.sos --groebner --out basis.json
"""

import argparse
from collections.abc import Iterator

from .._values.result import Result
from .options import problem_from, saved
from .output import describe
from .searching import add_problem, keywords, output_of


def configure(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument("--groebner", action="store_true", help="list the reduced graded lexicographic basis")
    parser.add_argument("--out", metavar="CERT", help="write the proofs")


def run(options: argparse.Namespace) -> Iterator[Result]:
    from .._search.boolean.listing import identities

    out = output_of(options)
    options.printer.describe = listing
    yield saved(identities(problem_from(options.file, options), **keywords(options, "groebner")), options.file, out)


def listing(result: Result) -> Iterator[str]:
    report = result.report()
    if not result:
        yield from describe(result)
        return
    count = len(report["identities"])
    yield f"# {report['file']}: verified: {count} identities, both signs proved in degree {result.proof_degree}"
    yield from (f"# note: {note}" for note in result.notes)
    if "certificate" in report:
        yield f"# certificate: {report['certificate']}"
    yield from (f"{identity} = 0" for identity in report["identities"])
