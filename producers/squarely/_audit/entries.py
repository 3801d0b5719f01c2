"""The claims of a file, each read by itself, so that one that cannot be read does not stop the others."""

from attrs import frozen

from .._formats.sos.claims import Claim, read_label
from .._formats.sos.document import Section, _section, keyword
from .._formats.sos.tokens import Passage, Scanner, logical_lines
from .._formats.text import read_text
from .._values.budget import Budget
from .._values.errors import SquarelyError, malformed
from .._values.kernel import Limits
from .._values.problem import Problem

EVIDENCE = ("proof", "multiplier")


@frozen
class Entry:
    """A claim as it is written. Its `section` holds the problem, which is empty if that cannot be read."""

    file: str
    section: Section
    line: int
    name: str
    text: str
    claim: Claim | SquarelyError


def read_entries(file: str, limits: Limits) -> list[Entry]:
    groups: list[list[Passage]] = []
    for passage in logical_lines(read_text(file, limits), file):
        if not groups or keyword(passage) == "problem":
            groups.append([])
        groups[-1].append(passage)
    entries = [entry for lines in groups for entry in _entries(lines, file, limits)]
    if not entries:
        raise malformed(file, None, "the file holds no claim")
    return entries


def _entries(lines: list[Passage], file: str, limits: Limits) -> list[Entry]:
    stating: list[Passage] = []
    claims: list[list[Passage]] = []
    for passage in lines:
        word = keyword(passage)
        if word == "claim" or (word in EVIDENCE and not claims):
            claims.append([])
        (claims[-1] if word == "claim" or word in EVIDENCE else stating).append(passage)
    name = read_label(Scanner(lines[0], len("problem"))) if keyword(lines[0]) == "problem" else ""
    section = Section(Problem(source=file), (), name, lines[0].line)
    try:
        section = _section(stating, file, Budget(limits), None) if stating else section
    except SquarelyError as error:
        return [_unread(section, first, error) for first, *_ in claims or [lines]]
    return [_entry(section, passages, limits) for passages in claims]


def _entry(section: Section, passages: list[Passage], limits: Limits) -> Entry:
    try:
        [claim] = _section(passages, passages[0].source, Budget(limits), section.problem).claims
    except SquarelyError as error:
        return _unread(section, passages[0], error)
    return Entry(claim.source, section, claim.line, claim.name, claim.text, claim)


def _unread(section: Section, passage: Passage, error: SquarelyError) -> Entry:
    name, start = "", 0
    if keyword(passage) == "claim":
        scanner = Scanner(passage, len("claim"))
        name, start = read_label(scanner), scanner.start
    text = " ".join(passage.text[start:].partition("\n")[0].split())
    return Entry(passage.source, section, passage.line, name, text, error)
