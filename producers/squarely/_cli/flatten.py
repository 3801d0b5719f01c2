"""Rewrite each proof of a certificate as the paper's single identity: no lemma, and every multiplier
explicit, also those of x^2 = x. The statement and its digest stay the same, and the degree does not rise.

Example: squarely flatten cycle5.json --out cycle5.flat.json
"""

import argparse
from collections.abc import Iterator

from .._flatten import flatten
from .._values.result import Result
from .options import add_limits, check_output, limits_from, saved


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="CERT", help="any certificate that `squarely check` accepts")
    parser.add_argument("--out", metavar="CERT", required=True, help="the flattened certificate to write")
    parser.add_argument("--round", action="store_true", help="make a floating-point certificate exact first")
    add_limits(parser)


def run(options: argparse.Namespace) -> Iterator[Result]:
    check_output(options.out, options.file)
    yield saved(flatten(options.file, round=options.round, limits=limits_from(options)), options.file, options.out)
