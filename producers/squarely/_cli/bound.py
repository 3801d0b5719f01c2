"""Optimise a 0/1 problem's objective over the relaxation K_degree, and certify both sides:
a proof of the bound from the problem's own rows, and an exactly feasible pseudoexpectation.

Example: squarely bound certs/petersen.col --degree 2 --out petersen.json
"""

import argparse
from collections.abc import Iterator

from flint import fmpq

from .._values.decimals import at_most, decimal, magnitude
from .._values.kernel import Bracket
from .._values.result import Result, statement_in
from .options import problem_from, saved
from .output import abridged, describe
from .searching import add_problem, add_solving, add_supplied, keywords, output_of


def configure(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument(
        "--epsilon", metavar="E", help="the gap to reach: 1e-6, 1/1000 or 2^-100 (default 1e-5 * max(1, |bound|))"
    )
    parser.add_argument("--plain", action="store_true", help="use the plain relaxation S_degree, with no identities")
    add_solving(parser)
    add_supplied(parser)
    parser.add_argument(
        "--solution", metavar="FILE", help="CSDP's or SDPA's answer to the model from `squarely export`"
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
    if statement is None or statement.objective is None:
        yield from describe(result)
        return
    up = statement.objective.sense == "max"
    gap = fmpq(report["gap"]) if "gap" in report else None
    places = 6 if gap is None or gap == 0 else max(1, 2 - magnitude(gap))
    proved = decimal(fmpq(report.get("bound") or report["conditional_bound"]), up=up, places=places)
    yield f"{report['file']}: {result.verdict}"
    if result.reason:
        yield f"  reason: {result.reason}"
    if "assumptions" in report:
        yield f"  Assuming, without proof, {abridged(', '.join(report['assumptions']), 300)}:"
    yield f"  The objective is at {'most' if up else 'least'} {proved} on every 0/1 solution."
    yield f"  The proof has degree {report['proof_degree']} in the problem's own rows."
    for claim in statement.claims:
        if isinstance(claim, Bracket) and gap is not None:
            attained, body = decimal(claim.attained, up=not up, places=places), f"{claim.bracket}_{claim.degree}"
            reach = f"{'at least' if up else 'at most'} {attained}"
            yield f"  A pseudoexpectation in {body} attains {reach}, so the gap is at most {at_most(gap)}."
    if "solution_value" in report:
        settled = ", which is proved optimal" if "optimum" in report or "conditional_optimum" in report else ""
        rule = " by rounding the bound" if "rounding" in report.get("rules", ()) else ""
        yield f"  A 0/1 solution has the value {_exactly(fmpq(report['solution_value']))}{settled}{rule}."
    yield from (f"  note: {note}" for note in result.notes)
    yield f"  certificate: {report['certificate']}"


def _exactly(value: fmpq) -> str:
    text = decimal(value, up=True, places=30)
    return text if text == decimal(value, up=False, places=30) else str(value)
