"""The claims of a file, each read by itself."""

from .._formats.problems import read_problem
from .._formats.sos import document
from .._formats.sos.document import Entry as Entry
from .._formats.text import read_text
from .._values.kernel import Limits


def read_entries(file: str, limits: Limits) -> list[Entry]:
    return document.read_entries(read_text(file, limits), file, limits, read_problem)
