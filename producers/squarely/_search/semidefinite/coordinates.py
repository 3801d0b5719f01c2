"""Affine changes of variables: those that solve linear equations, and those that drop variables that do nothing."""

from collections.abc import Sequence

from attrs import frozen
from flint import fmpq, fmpq_mat

from ..._exact.blocks import BlockSystem
from ..._exact.faces import add_multiple
from ..._solvers.gap import value_at
from ..._solvers.pencil import Form, Pencil, PencilBlock
from ..._values.kernel import ONE


@frozen
class Coordinates:
    """The old variables `kept` are the new ones, in their order. `forms` gives 1 and each old one in the new."""

    kept: list[int]
    forms: list[Form]

    @staticmethod
    def keeping(kept: Sequence[int], dimension: int) -> "Coordinates":
        """The others are 0."""
        new = {old: k for k, old in enumerate([0, *kept])}
        return Coordinates(list(kept), [{new[k]: ONE} if k in new else {} for k in range(dimension + 1)])

    @staticmethod
    def solving(equations: Sequence[Form], dimension: int) -> "Coordinates | None":
        """On the zeros of these forms, or None if they have none in common."""
        used = [*sorted({k for form in equations for k in form if k}), 0]
        echelon, rank = fmpq_mat(len(equations), len(used), [f.get(k, 0) for f in equations for k in used]).rref()
        rows = [{k: c for k, c in zip(used, row, strict=True) if c} for row in echelon.tolist()[:rank]]
        solved = {next(iter(row)): row for row in rows}
        if 0 in solved:
            return None
        free = Coordinates.keeping([k for k in range(1, dimension + 1) if k not in solved], dimension)
        forms = [
            free.form({j: -c for j, c in solved[k].items()}) if k in solved else f for k, f in enumerate(free.forms)
        ]
        return Coordinates(free.kept, forms)

    @staticmethod
    def independent(pencil: Pencil) -> "Coordinates":
        """A largest set of variables whose matrices are independent."""
        kept = BlockSystem([linear_part(block) for block in pencil.blocks], {}).linear.independent()
        return Coordinates.keeping(sorted(kept), pencil.dimension)

    def form(self, old: Form) -> Form:
        total: Form = {}
        for k, c in old.items():
            add_multiple(total, self.forms[k], c)
        return total

    def pencil(self, old: Pencil) -> Pencil:
        if len(self.kept) == old.dimension:
            return old
        blocks = [
            PencilBlock(block.order, {place: new for place, form in block.entries.items() if (new := self.form(form))})
            for block in old.blocks
        ]
        return Pencil(len(self.kept), self.form(old.objective), blocks, None)

    def point(self, new: Sequence[fmpq]) -> list[fmpq]:
        return [value_at(form, new) for form in self.forms[1:]]


def without_constant(form: Form) -> Form:
    return {k: c for k, c in form.items() if k} if 0 in form else form


def linear_part(block: PencilBlock) -> PencilBlock:
    entries = {place: rest for place, form in block.entries.items() if (rest := without_constant(form))}
    return PencilBlock(block.order, entries)
