"""Prove an inequality or an equation from a problem's rows. A failure says which of three things is known:
it is false, with a counterexample; it has no proof at this degree, with a pseudoexpectation; or neither.

Example: squarely prove certs/cycle5.sos "x1 + x2 + x3 + x4 + x5 <= 2" --out proof.json
"""

import argparse
from collections.abc import Iterator

from .._values.result import Result
from .options import problem_from, saved
from .searching import add_problem, add_solving, add_supplied, keywords, output_of


def configure(parser: argparse.ArgumentParser) -> None:
    add_problem(parser, rising=True)
    parser.add_argument("claim", metavar='"A >= B"', help="what to prove; <=, <, > and = work too")
    parser.add_argument("--epsilon", default="0", metavar="E", help="prove A + E >= B (default 0)")
    add_solving(parser)
    add_supplied(parser)
    parser.add_argument("--out", metavar="CERT", help="write the proof, or the evidence against one")


def run(options: argparse.Namespace) -> Iterator[Result]:
    from .._search.api import prove

    out, names = output_of(options), ("epsilon", "method", "plain", "basis", "identities", "time_limit")
    result = prove(problem_from(options.file, options), options.claim, **keywords(options, *names))
    yield saved(result, options.file, out)
