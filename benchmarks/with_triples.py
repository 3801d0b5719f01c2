"""Gives the claim of a `.sos` file to `triples` for so many seconds, and prints how long its proof took.

Imports and reading are not timed. It has no strict relations, so it gets weak ones. Its proof is not checked.
"""

import signal
import sys
import time
from pathlib import Path

import sympy
from threadpoolctl import threadpool_limits
from triples import sum_of_squares

import squarely
from squarely_kernel.polynomials import Polynomial


def expression(p: Polynomial) -> sympy.Expr:
    return sympy.Add(*(sympy.Rational(str(value)) * sympy.Mul(*map(sympy.Symbol, m)) for m, value in p.items()))


text, _, claim = Path(sys.argv[1]).read_text(encoding="utf-8").strip().rpartition("\nclaim ")
Path("rows.sos").write_text(f"{text}\n{'-1 >= 0' if claim == 'infeasible' else claim}\n", encoding="utf-8")
*rows, goal = squarely.read_problem("rows.sos").rows
weak, equations = ([expression(row.polynomial) for row in rows if (row.relation == "=") == kind] for kind in (0, 1))
sum_of_squares(sympy.sympify("x^4 - x*y + y^2 + x/7 + 3"))  # For the imports that it makes late.
with threadpool_limits(1):
    signal.alarm(int(sys.argv[2]))
    start = time.perf_counter()
    if sum_of_squares(expression(goal.polynomial), weak, equations) is None:
        sys.exit(1)
    print(time.perf_counter() - start)
