"""A problem as the user stated it: what every reader returns and every producer takes."""

from collections.abc import Sequence

from attrs import field, frozen

from .kernel import AnyClaim, MatrixRow, Objective, Row, Statement, Variable

FORMATS = ("sos", "graph", "opb", "mps", "lp", "cnf", "wcnf")


@frozen
class Problem:
    """Variables, rows of the form `polynomial >= 0`, `> 0` or `= 0`, and perhaps an objective.

    `notes` tell what the reader decided or noticed. `source` names the file, for messages.
    `rows`, `objective` and `matrices`, the matrices that are PSD, hold the kernel's values and are not public.
    """

    boolean: tuple[str, ...] = ()
    real: tuple[str, ...] = ()
    rows: tuple[Row, ...] = field(default=(), repr=lambda rows: f"<{len(rows)} rows>")
    objective: Objective | None = field(default=None, repr=lambda objective: f"<{objective and objective.sense}>")
    notes: tuple[str, ...] = field(default=(), eq=False)
    source: str = field(default="<problem>", eq=False)
    matrices: tuple[MatrixRow, ...] = field(default=(), repr=lambda rows: f"<{len(rows)} matrix rows>")


def statement_of(problem: Problem, claims: Sequence[AnyClaim], *, objective: bool = False) -> Statement:
    """The statement of `claims` about `problem`. It holds the objective only if the claims speak of it."""
    return Statement(
        boolean=tuple(map(Variable, problem.boolean)),
        real=tuple(map(Variable, problem.real)),
        rows=problem.rows,
        claims=tuple(claims),
        objective=problem.objective if objective else None,
        matrices=problem.matrices,
    )
