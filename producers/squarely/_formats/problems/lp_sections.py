"""An LP file as sections of tokens, with the comments gone."""

import re
from collections.abc import Iterator

from ..._values.errors import Malformed
from .draft import Draft
from .tokens import NUMBER, RELATIONS, Tokens

# A name may hold whole brackets, as x[1,2] and x(a-b) do. A bracket that begins a word opens quadratic terms.
NAME = r"[^\s0-9.,+\-*/^<>=≤≥:\[\]](?>\[[^\s\[\]]*+\]|\([^\s()<>=]*+\)|[^\s+\-*^<>=≤≥:\[\]])*+"
_TOKEN = re.compile(rf"[-+](?!>)|{NUMBER}|{NAME}|<?->|[<>=]++|[*/^:\[\]≤≥]|\S++")
_KEYWORDS = {
    "max": "max(?:imi[sz]e|imum)?",
    "min": "min(?:imi[sz]e|imum)?",
    "rows": r"subject\s++to|such\s++that|st\.?|s\.t\.?|lazy\s++constraints",
    "bounds": "bounds?",
    "unsupported": r"general\s++constraints?|gencons|sos[12]?|semi(?:s|-continuous)?|user\s++cuts|pwl(?:obj)?|scenario",
    "binary": "bin(?:ary|aries)?",
    "integer": "gen(?:erals?)?|int(?:egers?)?",
    "end": "end",
}
_KEYWORD = re.compile(
    r"\s*+(?:" + "|".join(f"(?P<{kind}>{words})" for kind, words in _KEYWORDS.items()) + r")(?:\s*+:|(?=\s|$))",
    re.IGNORECASE,
)
_CONTINUED = frozenset([*RELATIONS, "+", "-", "*", "[", ":"])


def sections(text: str, draft: Draft) -> Iterator[tuple[str, Tokens]]:
    """Each section's kind, a key of `_KEYWORDS`, and its tokens. The objective is first, and `End` must be there."""
    kind, title, tokens = "", "", Tokens(draft)  # The title keeps its colon, if it has one.
    used: set[str] = set()  # Variables that are named like keywords.
    for line in draft.lines(text):
        line = line.partition("\\")[0]
        match = _KEYWORD.match(line)
        if match and kind != "end" and _opens_section(match, kind, title, tokens, used):
            following = next(name for name, word in match.groupdict().items() if word)
            if (following in ("min", "max")) == bool(kind):
                raise Malformed("a second objective: only one is supported" if kind else _no_objective(line))
            if following == "rows" and kind not in ("min", "max") and not match[0].strip().lower().startswith("lazy"):
                raise Malformed(f"{match[following]} must follow the objective, but follows the section {title}")
            if kind:
                number = draft.line
                tokens.close()
                yield kind, tokens
                draft.line = number
                if kind in ("min", "max", "rows"):
                    used.update(word for word in set(tokens.words) if _KEYWORD.fullmatch(word))
            kind, title, tokens, line = following, match[0].strip(), Tokens(draft), line[match.end() :]
        words = _TOKEN.findall(line)
        if not words:
            continue
        if not kind:
            raise Malformed(_no_objective(line))
        if kind == "end":
            raise Malformed(f"text after End: {line.strip()!r:.40}")
        if kind == "unsupported":
            raise Malformed(f"the section {title} is not supported, and here it holds {line.strip()!r:.60}")
        if kind in ("min", "max") and not tokens.words and line.lower().split()[0] == "multi-objectives":
            raise Malformed("several objectives are not supported")
        if words[-1].endswith(";") and (len(words[-1]) == 1 or kind in ("min", "max")):
            raise Malformed("a line ends in ';', as in lp_solve's format: only the LP format of CPLEX is supported")
        tokens.add_line(words)
    if kind != "end":
        raise Malformed("there is no End line: the file seems truncated" if kind else "the file holds no problem")


def _opens_section(match: re.Match[str], kind: str, title: str, tokens: Tokens, used: set[str]) -> bool:
    """Whether a keyword at the start of a line is one. A row or a variable may have the same name."""
    word, rest = match[0].strip(), match.string[match.end() :].strip()
    if not kind:
        return True
    if word.endswith(":"):
        if kind in ("min", "max"):
            return bool(tokens.words) or len(word[:-1].split()) > 1
        return kind != "rows" or (title.endswith(":") and not rest)
    if tokens.words and tokens.words[-1] in _CONTINUED and (tokens.words[-1] != ":" or kind == "rows"):
        return False
    if rest[:1] in ("<", ">", "=", "≤", "≥", "*", "^") or rest.lower() == "free":
        return False
    if rest[:1] in ("+", "-") and (kind == "rows" or not match["rows"]):
        return False
    return not (kind in ("binary", "integer") and word in used and (match.string[0].isspace() or bool(rest)))


def _no_objective(line: str) -> str:
    return f"an LP file begins with Minimize or Maximize: found {line.strip()!r:.40}"
