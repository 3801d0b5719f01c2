"""A polynomial and what a program printed to show it a sum of squares: `{"polynomial": ..., "output": ...}`."""

from squarely_kernel import Limits
from squarely_kernel._format import Inequality
from squarely_kernel._polynomials import ZERO
from squarely_kernel._refusals import at

from .._problem import Problem
from .._sos.budget import Budget
from .._sos.expressions import read_polynomial
from .._sos.grammar import Parser
from .._sos.lists import Lists
from .._sos.names import Names
from .._sos.proofs import tree_proof
from .._sos.signs import Signs
from .._sos.tokens import Passage
from .candidate import Candidate
from .foreign import Entry


def printout_candidate(entry: Entry, source: str, limits: Limits) -> Candidate:
    """The variables are real, and are those that the polynomial names."""
    with at(source):
        stated, printed = (
            Passage(entry[key].text(), f"{source}: {entry[key].path.lstrip('.')}", 1)
            for key in ("polynomial", "output")
        )
    budget, found = Budget(limits), Names((), growing=True)
    parser = Parser(stated, 0, found, budget)
    polynomial = read_polynomial(parser)
    parser.finish()
    found.settle()
    problem = Problem(real=tuple(found.variables), source=source)
    lists = Lists(None, Names(problem.real), budget)
    proof = tree_proof(lists.parse(printed), Signs(problem, budget, lists, strict=False))
    return Candidate(problem, Inequality(polynomial), [proof], limit=(">=", ZERO))
