"""A polynomial and what a program printed to show it a sum of squares: `{"polynomial": ..., "output": ...}`."""

from ..._values.budget import TermBudget
from ..._values.errors import at
from ..._values.kernel import ZERO, Limits, Row
from ..._values.problem import Problem
from ..sos.candidate import Candidate
from ..sos.claims import StatedClaim
from ..sos.expressions import read_polynomial
from ..sos.grammar import Parser
from ..sos.lists import Lists
from ..sos.names import Names
from ..sos.proofs import Evidence, assemble
from ..sos.tokens import Passage
from .entries import JsonEntry


def printout_candidate(entry: JsonEntry, source: str, limits: Limits) -> Candidate:
    """The variables are real, and are those that the polynomial names."""
    with at(source):
        stated, printed = (
            Passage(entry[key].text(), f"{source}: {entry[key].path.lstrip('.')}", 1)
            for key in ("polynomial", "output")
        )
    budget, found = TermBudget(limits), Names((), growing=True)
    parser = Parser(stated, 0, found, budget)
    polynomial = read_polynomial(parser)
    parser.finish()
    found.settle()
    problem = Problem(real=tuple(found.variables), source=source)
    lists = Lists(None, Names(problem.real), budget)
    claim = StatedClaim(kind="relation", source=source, line=0, row=Row(polynomial, ">="), limit=(">=", ZERO))
    return assemble(problem, claim, Evidence([lists.parse(printed)]), lists)
