"""A `.sos` file as one problem."""

from attrs import evolve

from squarely_kernel import Limits
from squarely_kernel._verdict import DEFAULT_LIMITS

from .._errors import malformed
from .._problem import Problem
from .document import read_document


def read_sos_problem(text: str, source: str, limits: Limits = DEFAULT_LIMITS) -> Problem:
    """The file's variables, rows and objective. Its claims are read too, but are no part of the problem."""
    sections = read_document(text, source, limits).sections
    if not sections:
        raise malformed(source, None, "the file states no problem")
    if len(sections) > 1:
        raise malformed(source, sections[1].line, "a second problem starts here, and this command takes one")
    return evolve(sections[0].problem, source=source)
