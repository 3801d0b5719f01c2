"""The interior-point method. `path` takes the steps, in doubles or in multiprecision, on a `program`."""

from time import monotonic

import numpy as np
from flint import fmpq
from scipy import sparse

from ..sdp import FloatSolution, Sdp
from ..standard_form import standard_form
from ..threads import LARGEST_SERIAL_CHOLESKY, serial_if
from .path import cold_start, follow, improving
from .program import Program


def solve_by_interior_point(sdp: Sdp, tolerance: float, seconds: float) -> FloatSolution:
    """The first iterate whose relative gap and infeasibilities are within the tolerance, or else the best one."""
    form = standard_form(sdp)
    table = sparse.coo_array(sparse.vstack([sparse.csr_array(form.cost[None, :]), form.constraints]))
    largest = np.zeros(len(sdp.orders) + 1)
    largest[0] = np.abs(form.sides).max(initial=0.0)
    np.maximum.at(largest, sdp.block[table.col] + 1, np.abs(table.data))
    scales = np.ldexp(0.5, np.frexp(largest)[1])
    terms = np.column_stack([sdp.block[table.col], sdp.row[table.col], sdp.column[table.col], table.row])
    values, exact = table.data / scales[1:][terms[:, 0]], [fmpq(*scale.as_integer_ratio()) for scale in scales]
    program = Program(sdp.orders, terms, values, -form.sides / scales[0], exact)
    best, least = cold_start(program), np.inf
    with serial_if(program.dimension <= LARGEST_SERIAL_CHOLESKY):
        for at, error in improving(program, follow(program, best, monotonic() + seconds)):
            if error < least:
                best, least = at, error
            if error <= tolerance:
                break
    places = np.array(program.starts)[sdp.block] + sdp.row * np.array(sdp.orders)[sdp.block] + sdp.column
    scale = scales[1:][sdp.block]
    return form.solution(best.x[places] * scales[0] / scale, best.z, best.s[places] * scale)
