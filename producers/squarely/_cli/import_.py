"""Write a certificate from another program, or a proof in a .sos file, in the kernel's format.

Nothing is written unless the kernel accepts every claim of the file. Several claims about one
problem go into one certificate.

Example:
  squarely import proof.sos --round --out proof.json
"""

import argparse
from collections.abc import Iterator

from .._formats.certificates import check_any
from .._formats.sos.joining import joined
from .._values.result import Result, amended
from .options import add_limits, check_output, limits_from


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a .sos file with proofs, or a JSON certificate")
    parser.add_argument("--out", metavar="CERT", required=True, help="the file to write, compressed if it ends in .gz")
    parser.add_argument("--round", action="store_true", help="repair a floating-point proof; the claim stays as it is")
    add_limits(parser)


def run(options: argparse.Namespace) -> Iterator[Result]:
    check_output(options.out, options.file)
    limits = limits_from(options)
    results = check_any(options.file, round=options.round, limits=limits)
    if not all(results):
        yield from (amended(result, f"{options.out} was not written") for result in results)
        return
    certificate = joined(results, options.file, limits)
    if not certificate:
        yield amended(certificate, file=options.file)
        return
    certificate.save(options.out)
    yield from (amended(result, certificate=options.out) for result in results)
