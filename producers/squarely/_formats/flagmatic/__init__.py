"""Flagmatic's certificates (docs/flagmatic.md).

`description` and `statement` say what is proved, and are trusted. `file` and `evidence` supply the proof, and are not.
"""

import re
from typing import Any

from ..._values.budget import TermBudget
from ..._values.errors import Malformed, SquarelyError, at
from ..._values.kernel import Certificate, Conclusion, Limits
from ..._values.progress import stage
from ..._values.result import Result, amended, judge, refused

_KEYS = ("order_of_admissible_graphs", "admissible_graphs", "qdash_matrices")
_CONDITIONS = ("assumptions", "assumption_flags", "density_coefficients")
_TRUSTED = (
    "trusted besides the kernel: Razborov's theorem on flag algebras, and Squarely's reading of the description, from "
    "which it derived all {} admissible graphs of order {} and their densities. None of the file's lists is trusted"
)


def is_flagmatic(tree: Any) -> bool:
    return isinstance(tree, dict) and "squarely" not in tree and any(key in tree for key in _KEYS)


def check_flagmatic(tree: dict[str, Any], source: str, limits: Limits) -> Result:
    """The verdict on a file's JSON, in which each number is the string that was written."""
    try:
        with at(source):
            return _checked(tree, limits)
    except SquarelyError as error:
        return refused(error)


def _checked(tree: dict[str, Any], limits: Limits) -> Result:
    from .description import in_words, normal_form, read_question
    from .evidence import proof
    from .file import number_of, read_squares, text_of
    from .statement import FlagAlgebra, enforce_order

    if key := next((key for key in _CONDITIONS if tree.get(key)), None):
        raise Malformed(
            f"{key}: the bound rests on assumptions that the description leaves out, which are not supported"
        )
    budget = TermBudget(limits)
    with at("bound"):
        bound = number_of(tree.get("bound"), budget)
    with at(_KEYS[0]):
        if not re.fullmatch("[1-9][0-9]{0,8}", word := text_of(tree.get(_KEYS[0]))):
            raise Malformed(f"expected a number of vertices, found {word!r:.40}")
        enforce_order(order := int(word), limits)
    with at("description"):
        question, idle = read_question(text_of(tree.get("description")), order, limits)
    squares = list(read_squares(tree, question.kind, order, budget))
    with stage(f"deriving the flag algebra of order {order}"), at(f"the admissible graphs of order {order}"):
        algebra = FlagAlgebra(question, order, limits)
        statement = algebra.statement(bound)
    step, types = proof(algebra, statement, squares, bound)
    result = judge(Certificate(2, statement, [step], [[Conclusion(0)]]), limits)
    if (term := re.match(r"step 0: term ([0-9]+)(.*)", result.reason or "")) and int(term[1]) < len(types):
        return amended(result, reason=f"the type {types[int(term[1])]!r}{term[2]}")
    if not result:
        return result
    meaning = in_words(question, bound)
    notes = [meaning, _TRUSTED.format(len(algebra.graphs), order)]
    if idle:
        notes.append(f"the bound holds without forbidding what has more than {order} vertices: {', '.join(idle):.200}")
    return amended(result, *notes, meaning=meaning, description=normal_form(question))
