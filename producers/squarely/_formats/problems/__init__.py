"""Problem files, read exactly. One module a format; each is imported when a file of its format is met."""

from collections.abc import Sequence
from importlib import import_module
from os import PathLike, fspath

from attrs import evolve

from ..._values.errors import Malformed, SquarelyError, at
from ..._values.kernel import DEFAULT_LIMITS, Limits, Objective
from ..._values.problem import FORMATS, Problem, Reading
from ..text import decode, read_bytes
from .detection import TEXT, candidates
from .draft import Draft
from .graphs.dimacs import is_binary_graph, read_binary_graph

__all__ = ["parse_problem", "read_problem"]

_READERS = {
    "graph": "graphs.dimacs.read_dimacs",
    "rudy": "graphs.rudy.read_rudy",
    "edges": "graphs.edges.read_edges",
    "mtx": "graphs.market.read_market",
    "metis": "graphs.metis.read_metis",
    "graph6": "graphs.graph6.read_graph6",
    "opb": "opb.read_opb",
    "mps": "mps.read_mps",
    "lp": "lp.read_lp",
    "cnf": "clauses.read_cnf",
    "wcnf": "clauses.read_wcnf",
    "qubo": "qubo.read_qubo",
    "qplib": "qplib.read_qplib",
    "setcover": "setcover.read_setcover",
    "sdpa": "sdpa.read_sdpa",
}
_BLOCK = 2**22
_WORDS = bytes(ord(" " if byte in b" \t\n" else "w") for byte in range(256))


def read_problem(
    path: str | PathLike[str],
    *,
    clique: bool = False,
    max_cut: bool = False,
    sense: str | None = None,
    format: str | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Problem:
    """Read a problem file, which may be compressed. Raises `SquarelyError`, with the file and line, if it cannot.

    `format` is a name of docs/problems.md; by default it is recognised. `sense`, "max" or "min", overrides the file's.
    A graph means its maximum-weight stable set, or else its maximum `clique` or its maximum cut (`max_cut`).
    """
    reading = Reading(clique, max_cut, sense, format)
    source, data = fspath(path), read_bytes(path, limits)
    if reading.format in (None, "graph") and is_binary_graph(data):
        draft = Draft(source, limits, reading.goal)
        with draft.reading():
            return _in_sense(read_binary_graph(data, draft), reading)
    text = decode(data, source)
    del data
    return _read(text, source, reading, limits)


def parse_problem(text: str, limits: Limits = DEFAULT_LIMITS) -> Problem:
    """The problem that a text states, in the format that its content shows, or else as `.sos`."""
    return _read(decode(text.encode(errors="replace"), TEXT), TEXT, Reading(), limits)


def _read(text: str, source: str, reading: Reading, limits: Limits) -> Problem:
    plain = text.replace("\N{MINUS SIGN}", "-")
    with at(source):
        long = len(text) > max(limits.terms, _BLOCK)
        if long:
            limits.enforce("terms", text.count("\n") // 2)
        formats = [reading.format] if reading.format else candidates(source, plain)
        if long:
            _estimate_terms(text, formats[0], limits)
        if reading.goal:
            graphs = [name for name in formats if _READERS.get(name, "").startswith("graphs.")]
            if not graphs:
                flag = "--clique" if reading.clique else "--max-cut"
                raise Malformed(f"{flag} is for graphs, and this file is read as {formats[0]}")
            formats = graphs
    if formats == ["sos"]:
        from ..sos.problem import read_sos_problem

        problem = read_sos_problem(text, source, limits, read_problem)
    else:
        problem = _one_reading(plain, source, formats, reading, limits)
    with at(source):
        return _in_sense(problem, reading)


def _one_reading(text: str, source: str, formats: Sequence[str], reading: Reading, limits: Limits) -> Problem:
    """The problem, if all the formats that fit the text agree on it. If none fits, the fault that lies farthest in."""
    problems: dict[str, Problem] = {}
    faults: list[tuple[int, SquarelyError]] = []
    for name in formats:
        module, _, function = _READERS[name].rpartition(".")
        reader = getattr(import_module(f".{module}", __name__), function)
        draft = Draft(source, limits, reading.goal)
        try:
            with draft.reading():
                problems[name] = reader(text, draft)
        except SquarelyError as fault:
            if len(formats) == 1:
                raise
            faults.append((draft.line, type(fault)(f"{fault} (read as {name}; --format names another format)")))
    if not problems:
        raise max(faults, key=lambda fault: fault[0])[1]
    first, *others = problems.values()
    if any(other != first for other in others):
        choices = " or ".join(f"--format {name} ({FORMATS[name]})" for name in problems)
        raise Malformed(f"{source}: the content is ambiguous, and the readings are different problems: say {choices}")
    return first


def _in_sense(problem: Problem, reading: Reading) -> Problem:
    if reading.sense is None:
        return problem
    if problem.objective is None:
        raise Malformed("--sense is for an objective, and this problem has none")
    if problem.objective.sense == reading.sense:
        return problem
    objective = Objective("max" if reading.sense == "max" else "min", problem.objective.polynomial)
    note = f"the objective is {reading.sense}imised, as --sense says, and not {problem.objective.sense}imised"
    return evolve(problem, objective=objective, notes=(*problem.notes, note))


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
