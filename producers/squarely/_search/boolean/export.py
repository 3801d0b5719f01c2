"""The model that `bound` would solve, for an outside solver."""

from ..._solvers.sdpa import sdpa_text
from ..._solvers.standard_form import constraint_count
from ..._values.cube import scaled
from ..._values.errors import malformed
from ..._values.kernel import DEFAULT_LIMITS, Limits
from ..._values.problem import Problem
from ..settings import Path, Settings, boolean_problem
from .bound import require_degree, sign_of
from .model.model import build_model
from .refutation import Refutation
from .relaxation import relax


def export_sdpa(
    problem: Problem | Path,
    *,
    degree: int = 2,
    plain: bool = False,
    basis: Path | None = None,
    identities: Path | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> str:
    """The model in SDPA's sparse format. Give the solver's answer to `bound`, with the same options, as `solution`."""
    problem = boolean_problem(problem, limits)
    if problem.objective is None:
        raise malformed(problem.source, None, "there is no objective, and so no model to export")
    settings = Settings(degree=degree, plain=plain, basis=basis, identities=identities, limits=limits)
    require_degree(problem, problem.objective, degree)
    relaxation, sign = relax(problem, settings), sign_of(problem.objective)
    if not isinstance(relaxation, Refutation):
        maximised = scaled(relaxation.space.system.cube.inward(problem.objective.polynomial), sign)
        model = build_model(relaxation.space, relaxation.blocks, maximised, None)
        if model.form:
            sdp = model.sdp
            factor = -sign * model.scale if constraint_count(sdp) == model.dimension else sign * model.scale
            title = f"Squarely's moment model at degree {degree}"
            return sdpa_text(sdp, [title, f"the bound is {sign * model.offset} + {factor} * (the optimal value)"])
    raise malformed(problem.source, None, "the identities alone settle this problem: `bound` needs no solver for it")
