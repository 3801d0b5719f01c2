"""A `.sos` file as one problem."""

from attrs import evolve

from ..._values.errors import malformed
from ..._values.kernel import DEFAULT_LIMITS, Limits
from ..._values.problem import Problem
from .document import read_document
from .inclusion import FileReader


def read_sos_problem(
    text: str, source: str, limits: Limits = DEFAULT_LIMITS, read_file: FileReader | None = None
) -> Problem:
    """The file's variables, rows and objective. Its claims are read too, but are no part of the problem."""
    sections = read_document(text, source, limits, read_file).sections
    if not sections:
        raise malformed(source, None, "the file states no problem")
    if len(sections) > 1:
        raise malformed(source, sections[1].line, "a second problem starts here, and this command takes one")
    return evolve(sections[0].problem, source=source)
