"""Sentences and figures about an accepted certificate, which every presentation shares."""

from collections.abc import Iterator

from flint import fmpq

from .._values.decimals import decimal, magnitude
from .._values.kernel import degree
from .._values.kernel import grammar as f
from .accepted import Accepted

SHORT_NUMBER = 9
MOST_PLACES = 60


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def clipped(text: str, longest: int) -> str:
    """Both ends of a long text, with a mark that cannot pass for a part of a formula."""
    if len(text) <= longest:
        return text
    head, tail = text[: longest // 2], text[-longest // 2 :]
    head, tail = head.rpartition(" ")[0] or head, tail.partition(" ")[2] or tail
    return f"{head} [... {len(text) - len(head) - len(tail):,} characters ...] {tail}"


def figure(value: fmpq, *, up: bool, places: int = 6) -> str:
    """A decimal that is exact, or else a short fraction, or else a decimal that errs in the given direction."""
    rounded = decimal(value, up=up, places=places)
    exact = rounded == decimal(value, up=not up, places=places)
    return str(value) if not exact and len(str(value)) <= SHORT_NUMBER else rounded


def bracket_ends(claim: f.Bracket) -> tuple[str, str]:
    """Rounded outward, to two more places than the gap needs."""
    low, high = sorted([claim.attained, claim.proved])
    places = min(MOST_PLACES, max(6, 2 - magnitude(high - low))) if high > low else 12
    return figure(low, up=False, places=places), figure(high, up=True, places=places)


def bound_is_claimed(claim: f.Bracket, statement: f.Statement) -> bool:
    """Whether another claim already states the bound that a bracket implies."""
    return any(isinstance(other, f.Bound) and other.bound == claim.proved for other in statement.claims)


def variables_in(statement: f.Statement) -> str:
    kinds = [(len(statement.boolean), "Boolean variable"), (len(statement.real), "real variable")]
    return " and ".join(counted(count, noun) for count, noun in kinds if count) or "no variables"


def sizes(accepted: Accepted) -> Iterator[tuple[str, str]]:
    """Pairs of a title and a few words."""
    statement, report = accepted.statement, accepted.report
    yield "variables", variables_in(statement)
    if statement.rows:
        top = max(degree(row.polynomial) for row in statement.rows)
        yield "rows", f"{len(statement.rows):,} of degree at most {top}; the proof uses {len(accepted.rows_used):,}"
    if statement.matrices:
        yield (
            "matrix rows",
            f"{len(statement.matrices):,} of order at most {max(m.order for m in statement.matrices):,}",
        )
    if accepted.needed:
        unused = len(accepted.lemmas) - len(accepted.needed)
        yield "steps", f"{len(accepted.needed):,}" + (f", and {unused:,} that no claim needs" if unused else "")
        terms = [term for index in accepted.needed for term in accepted.lemmas[index].step.terms]
        orders = [len(t.sos.basis) for t in terms if isinstance(t, f.Product) and not isinstance(t.sos, f.Squares)]
        orders += [len(t.positions) for t in terms if isinstance(t, f.MatrixMultiple)]
        yield "terms", f"{len(terms):,}" + (f"; the largest matrix has order {max(orders):,}" if orders else "")
    if "proof_degree" in report:
        yield "proof degree", f"{report['proof_degree']}, counted from the original rows"
    if "rules" in report:
        yield (
            "rules",
            f"{', '.join(report['rules'])}, which a proof at a degree may not use; each claim names its own",
        )
    yield "size", counted(accepted.size, "byte")
    yield "digest", report["digest"]
