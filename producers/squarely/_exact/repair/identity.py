"""A proof's identity as linear equations, one a monomial, in its Gram matrices and multipliers."""

import numpy as np
from attrs import evolve

from ..._solvers.pencil import Form, PencilBlock
from ..._values.budget import TermBudget
from ..._values.kernel import ONE, Monomial, Polynomial, RowMultiple, times
from ..._values.terms import ProofTerm, cofactor
from ..blocks import BlockSystem, exact_blocks
from .draft import ProofDraft


def solved(draft: ProofDraft) -> list[ProofTerm] | None:
    """Raises `OverLimit` when it has done a share of the work that the `terms` limit allows."""
    budget = TermBudget(evolve(draft.limits, terms=draft.limits.terms // 2))
    numbers: dict[Monomial, int] = {}

    def form(monomial: Monomial, p: Polynomial) -> Form:
        product = times({tuple(sorted(monomial)): ONE}, p, draft.boolean)
        return {numbers.setdefault(m, len(numbers)): value for m, value in product.items()}

    blocks = []
    for block in draft.blocks:
        g, basis = cofactor(block.term(block.matrix), draft.problem), block.basis
        budget.spend(len(basis) ** 2 * len(g) // 2)
        entries = {(i, j): form(a + b, g) for i, a in enumerate(basis) for j, b in enumerate(basis[: i + 1])}
        blocks.append(PencilBlock(len(basis), entries))
    free = [form(m, draft.problem.rows[x.row].polynomial) for x in draft.multiples for m in x.multiplier]
    start = np.array([float(value) for x in draft.multiples for value in x.multiplier.values()])
    system = BlockSystem(blocks, form((), draft.remainder([])), free, budget)
    found = exact_blocks(system, [block.values for block in draft.blocks], start, float(draft.error))
    if found is None:
        return None
    values = iter(found[1])
    return draft.finished(
        found[0], [RowMultiple(x.row, {m: next(values) for m in x.multiplier}) for x in draft.multiples]
    )
