"""The optimum of a relaxation, in doubles."""

import numpy as np
from attrs import evolve

from ..gram.reduction import pruned_cone
from ..gram.shortfall import shortfall
from ..points.descent import Floats
from .shapes import GOAL, GoalModel, Shape

SLACK = "slack"


def relaxed(model: GoalModel, shape: Shape, deadline: float) -> tuple[float, Floats] | None:
    """The least constant that makes the goal provable in this shape if it is added, and the moments' mean point."""
    one = model.scalar(shape, (), SLACK)
    blocks = [*model.blocks(shape, strict=False), evolve(one, weight=[[-one.weight[0][0]]])]
    cone = pruned_cone(blocks, model.ideal, frozenset([GOAL, SLACK]))
    if cone is None:
        return None
    goal, slack = (next(k for k, block in enumerate(cone.blocks) if role in block.roles) for role in (GOAL, SLACK))
    found = shortfall(cone, goal, slack, deadline)
    if found is None:
        return None
    value, moment = found
    means = np.array([moment(model.raised(x, shape)) for x in model.frame.variables])
    return value, means / (moment(one.weight[0][0]) or 1)
