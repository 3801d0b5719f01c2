"""Which format a file has: by its extension, or else by the first lines that are not comments."""

import re
from itertools import islice
from pathlib import PurePath

from ..._values.errors import Malformed
from ..._values.problem import FORMATS

_COMPRESSED = (".gz", ".xz", ".bz2")
_EXTENSIONS = {f".{name}": name for name in FORMATS if name != "graph"} | {
    ".col": "graph",
    ".clq": "graph",
    ".gph": "graph",
    ".mis": "graph",
    ".wclq": "graph",
    ".pb": "opb",
    ".fmps": "mps",
    ".qps": "mps",
}
_FLAGS = re.IGNORECASE | re.MULTILINE
# No comment of any format. A row of a .sos file may begin with c, and is told by its relation further down.
_STATEMENT = re.compile(r"^[ \t]*+(?![*\\#%]|c(?!laim\b))(\S.{0,400})", _FLAGS)
_SOS_LINE = re.compile(r"^[ \t]*+(?:boolean|real|claim|proof|problem)[ \t]++[^\s:<>=+]", _FLAGS)
_LP_SECTION = re.compile(
    r"^[ \t]*+(?:subject\s+to\b|such\s+that\b|s\.t\.|(?:st|bounds?|bin|binary|binaries|end)[ \t]*+$)", _FLAGS
)
_OPB_HEADER = re.compile(r"^[ \t]*+\*[ \t]*+#variable=", _FLAGS)
_OPB_START = re.compile(r"(?:(?:min|max)\s*:|@\S+)?\s*+(?:;|[+-]?\s*+[0-9.]++[\s*]*+~?[^\W\d])", _FLAGS)


def by_extension(source: str) -> str | None:
    path = PurePath(source.lower())
    while path.suffix in _COMPRESSED:
        path = PurePath(path.stem)
    return _EXTENSIONS.get(path.suffix)


def detect(source: str, text: str) -> str:
    named = by_extension(source)
    if named in ("sos", "opb", "mps", "lp"):
        return named
    lines = [match[1] for match in islice(_STATEMENT.finditer(text), 4)]
    words = lines[0].lower().split() if lines else [""]
    if words[0] == "p" and len(words) > 1 and words[1][0].isalpha():  # The DIMACS formats name themselves.
        return "wcnf" if words[1] == "wcnf" else named or "cnf" if words[1] == "cnf" else "graph"
    if found := named or _by_content(text, lines, words):
        return found
    if not lines:
        raise Malformed("the file holds no problem: it is empty, or all comments")
    if text.lstrip().startswith("{"):
        raise Malformed("this is JSON, perhaps a certificate, and not a problem file")
    raise Malformed(f"the format is not recognised: name it with --format ({', '.join(FORMATS)})")


def _by_content(text: str, lines: list[str], words: list[str]) -> str | None:
    if words[0] in ("name", "rows", "objsense", "objname") and re.search(r"^[ \t]*+ROWS[ \t]*+$", text, _FLAGS):
        return "mps"
    if re.match(r"m(?:in|ax)", words[0]) and _LP_SECTION.search(text) and not lines[0].rstrip().endswith(";"):
        return "lp"
    if _SOS_LINE.search(text):
        return "sos"
    if _OPB_HEADER.search(text) or (_OPB_START.match(" ".join(lines)) and ";" in text):
        return "opb"
    if words[0] in ("e", "n"):
        return "graph"
    if words[0] == "h" or words[0].lstrip("-").isdigit():
        if re.search(r"^[ \t]*+h[ \t]", text, _FLAGS):
            return "wcnf"
        if len(words) == 2 and words[1] != "0" and len(lines) > 1 and lines[1].split()[-1] == "0":
            return "cnf"  # A header that lacks its 'p cnf'. The reader holds the clauses to its counts.
        if words[-1] == "0":
            raise Malformed("clauses with no p line may have weights or not: say --format cnf or --format wcnf")
    return None
