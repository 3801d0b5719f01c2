"""Problem files, read exactly. One module a format; each is imported when a file of its format is met."""

from os import PathLike, fspath

from ..._values.errors import Malformed
from ..._values.kernel import DEFAULT_LIMITS, Limits
from ..._values.problem import FORMATS, Problem
from ..text import decode, read_bytes
from .detection import detect
from .draft import Draft
from .graph import is_binary_graph, read_binary_graph, read_graph

__all__ = ["read_problem"]

_BLOCK = 2**22
_WORDS = bytes(ord(" " if byte in b" \t\n" else "w") for byte in range(256))


def read_problem(
    path: str | PathLike[str], *, clique: bool = False, format: str | None = None, limits: Limits = DEFAULT_LIMITS
) -> Problem:
    """Read a problem file, which may be compressed. Raises `SquarelyError`, with the file and line, if it cannot.

    `format` is one of sos, graph, opb, mps, lp, cnf and wcnf; by default it is recognised.
    A graph means its maximum-weight stable set, or with `clique` that of its complement.
    """
    source = fspath(path)
    draft = Draft(source, limits)
    if format is not None and format not in FORMATS:
        raise Malformed(f"{format!r} is not a format: they are {', '.join(FORMATS)}")
    data = read_bytes(path, limits)
    if format in (None, "graph") and is_binary_graph(data):
        with draft.reading():
            return read_binary_graph(data, draft, clique)
    text = decode(data, source)
    del data
    with draft.reading():
        long = len(text) > max(limits.terms, _BLOCK)
        if long:
            limits.enforce("terms", text.count("\n") // 2)
        format = format or detect(source, text)
        if long:
            _estimate_terms(text, format, limits)
        if clique and format != "graph":
            raise Malformed(f"--clique is for graphs, and this file is read as {format}")
        if format != "sos":
            return _read(format, text.replace("\N{MINUS SIGN}", "-"), draft, clique)
    from ..sos.problem import read_sos_problem

    return read_sos_problem(text, source, limits, read_problem)


def _estimate_terms(text: str, format: str, limits: Limits) -> None:
    """Estimate a long file's terms at the speed of C, so that a huge one is refused before it is parsed.

    In the DIMACS formats a word is a term. In the others a sign is one, and so are three words, or three operators.
    """
    words = signs = operators = 0
    for start in range(0, len(text), _BLOCK):
        block = text[start : start + _BLOCK].encode()
        words += block.translate(_WORDS).count(b" w")
        if format in ("lp", "opb", "sos"):
            signs += len(block) - len(block.translate(None, b"+-"))
            operators += len(block) - len(block.translate(None, b"*^/[]<>=:;~"))
        terms = words if format in ("graph", "cnf", "wcnf") else max(words // 3, signs, operators // 3)
        limits.enforce("terms", terms)


def _read(format: str, text: str, draft: Draft, clique: bool) -> Problem:
    if format == "graph":
        return read_graph(text, draft, clique)
    if format == "opb":
        from .opb import read_opb

        return read_opb(text, draft)
    if format == "mps":
        from .mps import read_mps

        return read_mps(text, draft)
    if format == "lp":
        from .lp import read_lp

        return read_lp(text, draft)
    from .clauses import read_clauses

    return read_clauses(text, draft, weighted=format == "wcnf")
