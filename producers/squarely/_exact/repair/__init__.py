"""Repairs a floating-point proof so that its identity holds exactly. The claim is never changed.

After `pruning`, the cheapest way is tried first: `projection` onto the identity, then for Boolean variables
`payment` of the residual out of the slack, then `identity` for singular matrices and for proofs that cite rows.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from flint import fmpq

from ..._values.errors import OverLimit
from ..._values.kernel import Limits, Polynomial
from ..._values.problem import Problem
from ..._values.progress import stage
from ..._values.terms import ProofTerm, largest
from .draft import ProofDraft
from .identity import solved
from .payment import paid
from .projection import projected
from .pruning import pruned


def repair(
    target: Polynomial, terms: Sequence[ProofTerm], problem: Problem, limits: Limits, *, strict: bool = False
) -> list[ProofTerm] | None:
    """Terms of the same shape that add up to `target`, with matrices that were seen to be PSD, if some are found."""
    with stage("rounding the proof"):
        draft = ProofDraft.of(target, terms, problem, limits, strict=strict)
        drafts = [] if draft is None else filter(None, [pruned(draft), draft])
        return next((found for each in drafts for found in _attempts(each) if found), None)


def _attempts(draft: ProofDraft) -> Iterator[list[ProofTerm] | None]:
    yield from projected(draft)
    if (payment := paid(draft)) and payment[0] <= 0:
        yield payment[1]
    with suppress(OverLimit):
        yield solved(draft)


def allowances(target: Polynomial, terms: Sequence[ProofTerm], problem: Problem, limits: Limits) -> list[fmpq]:
    """Constants, in rising order, that might be added to the target to make a repair possible."""
    draft = ProofDraft.of(target, terms, problem, limits, strict=False)
    if draft is None:
        return []
    draft = pruned(draft) or draft
    payment = paid(draft)
    if payment and payment[0] > 0:
        return [payment[0] * fmpq(65, 64)]
    steps = [draft.error * factor for factor in (1, 4, 100, 10**4)]
    return [step for step in steps if 0 < step <= max(largest(target), fmpq(1)) / 10]
