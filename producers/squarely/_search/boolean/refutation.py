"""A system that was found to have no 0/1 solution."""

from attrs import frozen
from flint import fmpq

from ..._values.kernel import Conclusion, Infeasible, Limits
from ..._values.result import Result
from ..outcomes import conclude
from .identities.derivations import Derivations


@frozen
class Refutation:
    """A step that says `constant` >= 0, for a negative constant."""

    derivations: Derivations
    step: int
    constant: fmpq


def refuted(refutation: Refutation, limits: Limits, degree: int | None = None) -> Result:
    """With `degree`, the claim says that the refutation is within it."""
    derivations = refutation.derivations
    claim = Infeasible(True, degree), [Conclusion(refutation.step)]
    return conclude(derivations.system.problem, [claim], derivations.steps, limits)
