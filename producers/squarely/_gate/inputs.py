"""The other files that a `.sos` file names: its problem and its matrices, and those that they name in turn."""

import os
import re

from .._formats.text import read_text
from .._values.errors import SquarelyError
from .._values.kernel import Limits

QUOTED = re.compile(r'(?=["“]([^"”\n]{1,1000})["”])')
COMMENT = re.compile(r'^((?>[^"“`#\n]|"[^"\n]*"|“[^”\n]*”|`[^`\n]*`)*+)#.*', re.MULTILINE)
JSON = re.compile(r"\s*+[{\[]")


def inputs_of(file: str, limits: Limits) -> list[str]:
    """Each as it would be opened. Any quoted name of something that exists is taken for one."""
    names, read = [file], set()
    for name in names:
        if (real := os.path.realpath(name)) in read or not os.path.isfile(name) or name.lower().endswith(".json"):
            continue
        read.add(real)
        try:
            text = read_text(name, limits)
        except SquarelyError:
            continue
        quoted = () if JSON.match(text) else dict.fromkeys(QUOTED.findall(COMMENT.sub(r"\1", text)))
        names += filter(os.path.lexists, (os.path.join(os.path.dirname(name), x) for x in quoted))
    return names[1:]
