"""Which formats a file may have: by what it says of itself, by its extension, or by the shape of its first lines."""

import re
from itertools import islice
from pathlib import PurePath

from ..._values.errors import Malformed
from ..._values.problem import FORMATS

TEXT = "<text>"  # The source of a text that is in no file.
_COMPRESSED = (".gz", ".xz", ".bz2")
_EXTENSIONS = {name: name for name in FORMATS} | {
    **dict.fromkeys(["col", "clq", "gph", "mis", "wclq"], "graph"),
    **dict.fromkeys(["rud", "gset", "mc"], "rudy"),
    **dict.fromkeys(["edgelist", "el"], "edges"),
    "graph": "metis", "g6": "graph6", "s6": "graph6", "mm": "mtx", "coo": "qubo", "sparse": "qubo", "scp": "setcover",
    "pb": "opb", "fmps": "mps", "qps": "mps", "dat-s": "sdpa",
}  # fmt: skip
_FLAGS = re.IGNORECASE | re.MULTILINE
# No comment of any format. A row of a .sos file may begin with c, and is told by its relation further down.
_STATEMENT = re.compile(r"^[ \t]*+(?![*\\#%!]|c(?!laim\b))(\S.{0,400})", _FLAGS)
_UNCOMMENTED = re.compile(r"^[ \t]*+([^\s#%].{0,400})", _FLAGS)
_SIGNATURES = {
    "mtx": re.compile(r"^[ \t]*+%++[ \t]*+MatrixMarket\s++matrix", _FLAGS),
    "qubo": re.compile(r"^[ \t]*+#.{0,200}vartype[ \t]*+[=:]", _FLAGS),
    "graph6": re.compile(r"^[ \t]*+>>(?:graph|sparse|digraph)6<<", _FLAGS),
}
_SOS_LINE = re.compile(r"^[ \t]*+(?:boolean|real|spin|claim|proof|problem)[ \t]++[^\s:<>=+]", _FLAGS)
_LP_SECTION = re.compile(
    r"^[ \t]*+(?:subject\s+to\b|such\s+that\b|s\.t\.|(?:st|bounds?|bin|binary|binaries|end)[ \t]*+$)", _FLAGS
)
_OPB_HEADER = re.compile(r"^[ \t]*+\*[ \t]*+#variable=", _FLAGS)
_OPB_START = re.compile(r"(?:(?:min|max)\s*:|@\S+)?\s*+(?:;|[+-]?\s*+[0-9.]++[\s*]*+~?[^\W\d])", _FLAGS)
_QPLIB_START = re.compile(r"^[LDCQ][CBMIG][NBLDCQ]\b.*\n(?:min|max)imi[sz]e\b", _FLAGS)
_SDPA_START = re.compile(r'(?>".*\n)*+[0-9]++(?:[ \t]*+=.*)?[ \t]*+\n[0-9]++(?:[ \t]*+=.*)?[ \t]*+\n')
_NUMBERS = re.compile(r"[-+.0-9eE/\s]++(?:[#%].*)?").fullmatch
_EDGE = re.compile(r"""(?:(?:[\w.-]++|\([^()]*+\)|"[^"]*+")(?:[\s,;]++|$)){2}(?:\{.*|"?[-+.\w]++"?)?\s*+""").fullmatch
_TITLED = re.compile(r'^[\w ,;"\t]*\bsource"?[,;\t][\w ,;"\t]*\btarget\b[\w ,;"\t]*$', _FLAGS)
_WORDY = re.compile(r"^\w++ \w++ [^\W\d]")
_NO_CLAUSE = re.compile(r"^[ \t]*+[-0-9](?!.*\b0[ \t]*+$|[ \t]*+$)", _FLAGS)
_LOOP = re.compile(r"^[ \t]*+([0-9]++)[ \t]++\1[ \t]++[^\s#%]", _FLAGS)


def by_extension(source: str) -> str | None:
    path = PurePath(source.lower())
    while path.suffix in _COMPRESSED:
        path = PurePath(path.stem)
    return _EXTENSIONS.get(path.suffix[1:])


def candidates(source: str, text: str) -> list[str]:
    """The formats to try, the likeliest first. Only a file of bare numbers has more than one."""
    named = by_extension(source)
    if named in ("sos", "opb", "mps", "lp", "qplib", "sdpa", "graph6"):
        return [named]
    lines = [match[1] for match in islice(_STATEMENT.finditer(text), 20)]
    words = lines[0].lower().split() if lines else [""]
    if words[0] == "p" and len(words) > 3 and words[1][0].isalpha():  # The DIMACS formats name themselves.
        if words[1] == "cnf":
            return ["wcnf" if named == "wcnf" else "cnf"]
        return [words[1] if words[1] in ("wcnf", "qubo") else "graph"]
    signed = next((name for name, mark in _SIGNATURES.items() if mark.search(text, 0, 10_000)), None)
    if found := signed or named or _by_keywords(text, lines, words):
        return [found]
    if lines and all(map(_NUMBERS, lines)):
        return _by_numbers(text, [re.split("[#%]", line)[0].split() for line in lines])
    if _SDPA_START.match("\n".join(lines)):
        return ["sdpa"]
    rows = [match[1].rstrip() for match in islice(_UNCOMMENTED.finditer(text), 20)]
    if rows and is_graph6(rows[0]):
        return ["graph6"]
    if _TITLED.search("\n".join(rows[:5])) or source.lower().endswith((".csv", ".tsv")):
        return ["edges"]
    if (len(rows) > 1 or "{" in "".join(rows)) and all(map(_EDGE, rows)) and not _WORDY.search(rows[-1]):
        return ["edges"]
    if not lines:
        raise Malformed("the file holds no problem: it is empty, or all comments")
    if source == TEXT:
        return ["sos"]
    if text.lstrip().startswith("{"):
        raise Malformed("this is JSON, perhaps a certificate, and not a problem file")
    raise Malformed(f"the format is not recognised: name it with --format ({', '.join(FORMATS)})")


def _by_keywords(text: str, lines: list[str], words: list[str]) -> str | None:
    if words[0] in ("name", "rows", "objsense", "objname") and re.search(r"^[ \t]*+ROWS[ \t]*+$", text, _FLAGS):
        return "mps"
    if re.match(r"m(?:in|ax)", words[0]) and _LP_SECTION.search(text) and not lines[0].rstrip().endswith(";"):
        return "lp"
    if _QPLIB_START.search("\n".join(line.strip() for line in lines[:3])):
        return "qplib"
    if _SOS_LINE.search(text):
        return "sos"
    if _OPB_HEADER.search(text) or (_OPB_START.match(" ".join(lines[:4])) and re.search("[;=]", text)):
        return "opb"
    if words[0] in ("e", "n", "p") and len(words) > 2 and not words[2].startswith("{"):
        return "graph"
    if (words[0] == "h" or words[0].isdigit()) and re.search(r"^[ \t]*+h[ \t]++[-0-9]", text, _FLAGS):
        return "wcnf"
    return None


def _by_numbers(text: str, rows: list[list[str]]) -> list[str]:
    """By how many numbers the first lines have. Their readers tell the formats further apart, by counts and ranges."""
    if not _NO_CLAUSE.search(text):
        return ["cnf", "wcnf", "edges"]
    first, *others = map(len, rows)
    if first != 2:
        return {1: ["sdpa", "setcover"], 3: ["edges", "qubo", "mtx", "metis", "setcover"]}.get(
            first, ["metis", "setcover"]
        )
    clauses = (
        ["cnf"] if "0" not in rows[0] and others and rows[1][-1] == "0" else []
    )  # Their p line is just its counts.
    if set(others) == {3}:  # Biq Mac lays out its QUBOs as its graphs, which have no loops.
        return ["rudy", *["qubo"] * bool(_LOOP.search(text)), "metis", "setcover", *clauses]
    return ["edges", "graph", "metis", "setcover", *clauses] if set(others) <= {2} else [*clauses, "metis", "setcover"]


def is_graph6(word: str) -> bool:
    """A word of the length that its first character calls for. Only the first 401 characters are given."""
    order = ord(word[0]) - 63
    fits = word[0] in ":~" or len(word) == min(401, 1 + (order * (order - 1) + 11) // 12)
    return fits and bool(re.fullmatch("[:?-~][?-~]++", word))
