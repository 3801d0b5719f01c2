"""Bound a problem's objective, and certify both sides: a proof of the bound from the problem's own rows, and an
exactly feasible point near it. For a 0/1 problem that is a pseudoexpectation in K_degree, and a good solution.

Example: squarely bound certs/petersen.col --degree 2 --out petersen.json
"""

import argparse
from collections.abc import Iterator

from flint import fmpq

from .._values.decimals import at_most, decimal, magnitude
from .._values.kernel import Bracket
from .._values.result import Result, figure_in, statement_in
from .options import problem_from, saved
from .output import abridged, describe
from .searching import add_problem, add_solving, add_supplied, keywords, output_of


def configure(parser: argparse.ArgumentParser) -> None:
    add_problem(parser, rising=True)
    parser.add_argument(
        "--epsilon", metavar="E", help="the gap to reach: 1e-6, 1/1000 or 2^-100 (default 1e-5 * max(1, |bound|))"
    )
    add_solving(parser)
    add_supplied(parser)
    parser.add_argument(
        "--solution",
        metavar="FILE",
        help="CSDP's or SDPA's answer to an SDPA file, or to `squarely export`'s model",
    )
    parser.add_argument("--out", metavar="CERT", help="the certificate to write (default: PROBLEM's name, .cert.json)")


def run(options: argparse.Namespace) -> Iterator[Result]:
    from .._search.api import bound

    out = output_of(options, ".cert.json")
    names = ("epsilon", "method", "plain", "basis", "identities", "solution", "time_limit")
    options.printer.describe = summary
    yield saved(bound(problem_from(options.file, options), **keywords(options, *names)), options.file, out)


def summary(result: Result) -> Iterator[str]:
    """Decimals are rounded outward, so that each sentence is true as it is printed."""
    report, statement = result.report(), statement_in(result)
    proved = figure_in(result, "conditional_bound" if "conditional_bound" in report else "bound")
    if statement is None or statement.objective is None or proved is None:
        yield from describe(result)
        return
    up, gap, kind = statement.objective.sense == "max", figure_in(result, "gap"), "" if statement.real else "0/1 "
    places = 6 if gap is None or gap == 0 else max(1, 2 - magnitude(gap))
    beyond, within = ("at most", "at least") if up else ("at least", "at most")
    yield f"{report['file']}: {result.verdict}"
    if result.reason:
        yield f"  reason: {result.reason}"
    if "assumptions" in report:
        yield f"  Assuming, without proof, {abridged(', '.join(report['assumptions']), 300)}:"
    yield f"  The objective is {beyond} {decimal(proved, up=up, places=places)} on every {kind}solution."
    yield f"  The proof has degree {result.proof_degree} in the problem's own rows."
    brackets = [claim for claim in statement.claims if isinstance(claim, Bracket)]
    if brackets and gap is not None:
        body, attained = f"{brackets[-1].bracket}_{brackets[-1].degree}", brackets[-1].attained
        reach = f"{within} {decimal(attained, up=not up, places=places)}"
        yield f"  A pseudoexpectation in {body} attains {reach}, so the gap is at most {at_most(gap)}."
    if (value := figure_in(result, "solution_value")) is not None:
        if "optimum" in report or "conditional_optimum" in report:
            rule = " by rounding the bound" if "rounding" in report.get("rules", ()) else ""
            yield f"  A {kind}solution has the value {_exactly(value)}, which is proved optimal{rule}."
        elif brackets or gap is None or not statement.real:
            yield f"  A {kind}solution has the value {abridged(_exactly(value), 100)}."
        else:
            reach = f"{within} {decimal(value, up=not up, places=places)}"
            yield f"  An exactly feasible point attains {reach}, so the gap is at most {at_most(gap)}."
    yield from (f"  note: {note}" for note in result.notes)
    yield f"  certificate: {report['certificate']}"


def _exactly(value: fmpq) -> str:
    text = decimal(value, up=True, places=30)
    return text if text == decimal(value, up=False, places=30) else str(value)
