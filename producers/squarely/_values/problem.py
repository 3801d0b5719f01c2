"""A problem as the user stated it: what every reader returns and every producer takes."""

from collections.abc import Sequence
from typing import Literal

from attrs import field, frozen

from .errors import Malformed
from .kernel import AnyClaim, MatrixRow, Objective, Polynomial, Row, Statement, Variable

FORMATS = {
    "sos": "Squarely's text",
    "graph6": "a graph in graph6 or sparse6",
    "graph": "a DIMACS graph, or a line of counts and then edges",
    "rudy": "a line of counts, then the edges of a Max-Cut graph",
    "edges": "every line is an edge",
    "mtx": "a Matrix Market adjacency matrix",
    "metis": "a line of counts, then each vertex's neighbours",
    "opb": "pseudo-Boolean constraints",
    "mps": "MPS",
    "lp": "CPLEX's LP",
    "cnf": "clauses",
    "wcnf": "weighted clauses",
    "qubo": "the coefficients of a quadratic objective",
    "qplib": "QPLIB",
    "setcover": "OR-Library's set cover",
    "sdpa": "a block SDP",
}
Goal = Literal["stable", "clique", "cut"]


@frozen
class Reading:
    """What the user says of a problem file, beyond its content."""

    clique: bool = False
    max_cut: bool = False
    sense: str | None = None
    format: str | None = None

    def __attrs_post_init__(self) -> None:
        if self.format is not None and self.format not in FORMATS:
            raise Malformed(f"{self.format!r} is not a format: they are {', '.join(FORMATS)}")
        if self.sense not in (None, "max", "min"):
            raise Malformed(f"the sense is 'max' or 'min', not {self.sense!r}")
        if self.clique and self.max_cut:
            raise Malformed("--clique and --max-cut are different problems: give one")

    @property
    def goal(self) -> Goal | None:
        """What a graph means, if that is said."""
        return "clique" if self.clique else "cut" if self.max_cut else None


@frozen
class Problem:
    """Variables, rows of the form `polynomial >= 0`, `> 0` or `= 0`, and perhaps an objective.

    `notes` tell what the reader decided or noticed. `source` names the file, for messages.
    The rest is not public: `rows`, `objective` and `matrices`, the matrices that are PSD, hold the kernel's values,
    and `aliases` are the names that a file gave to polynomials.
    """

    boolean: tuple[str, ...] = ()
    real: tuple[str, ...] = ()
    rows: tuple[Row, ...] = field(default=(), repr=lambda rows: f"<{len(rows)} rows>")
    objective: Objective | None = field(default=None, repr=lambda objective: f"<{objective and objective.sense}>")
    notes: tuple[str, ...] = field(default=(), eq=False)
    source: str = field(default="<problem>", eq=False)
    matrices: tuple[MatrixRow, ...] = field(default=(), repr=lambda rows: f"<{len(rows)} matrix rows>")
    aliases: tuple[tuple[str, Polynomial], ...] = field(default=(), eq=False, repr=False)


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
