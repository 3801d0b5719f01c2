"""The files that a `.sos` file names. Each must be a regular file, and one from elsewhere is never quoted."""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from ..._values.errors import SquarelyError
from ..._values.kernel import Limits
from ..._values.problem import FORMATS, Problem
from .claims import read_label
from .tokens import WITHHELD, Scanner, Span

FileReader = Callable[..., Problem]

_OPTION = re.compile(rf"(clique|max-cut)\b|(sense)\s+(max|min)\b|(format)\s+({'|'.join(FORMATS)})\b")
_TITLE = re.compile(r'\w[^\s<>=`"#]{0,199}+(?![^\s"])')
_EDGES = re.compile(r"\.edge(?:s|list)(?:\.\w+)?\Z", re.IGNORECASE)
_NUMBERED = re.compile("x[0-9]+")
_LONGEST_CHAIN = 20

_including: ContextVar[tuple[str, ...]] = ContextVar("including", default=())


def lies_in(path: Path, folder: str | Path) -> bool:
    """Whether it is at or below the folder, once links are followed."""
    return Path(os.path.realpath(path)).is_relative_to(os.path.realpath(folder))


@contextmanager
def reading(path: Path, span: Span) -> Iterator[None]:
    """Put a named file's fault at the line that names it. Of a file outside the working directory, only its line."""
    if not os.path.isfile(path):
        raise span.fault(f"{path} is not a file" + ", but a folder, a device or a pipe" * os.path.exists(path))
    try:
        yield
    except SquarelyError as error:
        if lies_in(path, os.curdir):
            raise span.fault(str(error), type(error)) from None
        line = re.match(rf"{re.escape(str(path))}(:[0-9]+):", str(error))
        raise span.fault(f"{path}{line[1] if line else ''}: {WITHHELD}", type(error)) from None


def read_title(scanner: Scanner) -> str:
    if label := read_label(scanner):
        return label
    return (
        match[0]
        if (match := scanner.take(_TITLE))
        else (scanner.advance() if scanner.kind in ("name", "quoted", "number") else "")
    )


def included_problem(scanner: Scanner, limits: Limits, read_file: FileReader | None) -> Problem:
    """After `problem`: perhaps a name, and perhaps `"FILE"` with the options of the command line."""
    span, source, name = scanner.here(), scanner.passage.source, read_title(scanner)
    if scanner.kind == "end":
        if "." in name and not name.replace(".", "").isdecimal():
            raise span.fault(f'a file\'s name stands in quotes: problem "{name}"')
        return Problem(source=source)
    path = Path(source).parent / scanner.expect("string", "a file's name in double quotes")
    options: dict[str, Any] = {}
    while match := scanner.take(_OPTION):
        key, *value = filter(None, match.groups())
        if options.setdefault(key.replace("-", "_"), wanted := value[0] if value else True) != wanted:
            raise span.fault(f"'{key}' stands twice")
    scanner.expect("end", "'clique', 'max-cut', 'sense max', 'sense min', 'format' and a format's name, or no more")
    if read_file is None or "\0" in str(path):
        raise span.fault("this file cannot be named here")
    chain = (*_including.get(), os.path.realpath(source))
    if os.path.realpath(path) in chain or len(chain) > _LONGEST_CHAIN:
        raise span.fault(f"{path} takes its problem from itself, or by too long a way")
    token = _including.set(chain)
    try:
        with reading(path, span):
            problem = read_file(path, limits=limits, **options)
    finally:
        _including.reset(token)
    # Any text of two words a line is a list of edges, and the verdict would print those words as its variables.
    if not (
        lies_in(path, os.curdir)
        or _EDGES.search(os.path.realpath(path))
        or all(map(_NUMBERED.fullmatch, problem.boolean))
    ):
        try:
            words = read_file(path, limits=limits, format="edges").boolean
        except SquarelyError:
            return problem
        if words == problem.boolean:
            raise span.fault(
                f"{path} lies outside the working directory: to be read as edges, it must be named *.edges"
            )
    return problem
