"""Prove that a problem has no solution.

Example: squarely refute certs/horn.sos --out horn.json
"""

import argparse
from collections.abc import Iterator

from .._values.result import Result
from .options import problem_from, saved
from .searching import add_problem, add_solving, keywords, output_of


def configure(parser: argparse.ArgumentParser) -> None:
    add_problem(parser, rising=True)
    add_solving(parser)
    parser.add_argument("--out", metavar="CERT", help="write the refutation, or the evidence against one")


def run(options: argparse.Namespace) -> Iterator[Result]:
    from .._search.api import refute

    out = output_of(options)
    result = refute(problem_from(options.file, options), **keywords(options, "method", "plain", "time_limit"))
    yield saved(result, options.file, out)
