"""JSON files: which program's form each is in, and typed access to what it holds."""

import json
from collections.abc import Iterator
from typing import Any

from attrs import frozen

from ..._values.errors import Malformed, SquarelyError, at, malformed
from ..._values.kernel import Limits, unique_keys
from ..._values.result import Result, refused
from .native import check_native


@frozen
class Entry:
    """A value of a JSON file, and the keys that lead to it. Numbers are kept as they were written."""

    value: Any
    path: str = ""

    def fault(self, cause: str) -> Malformed:
        return Malformed(f"{self.path.lstrip('.')}: {cause}" if self.path else cause)

    def _typed(self, kind: type, what: str) -> Any:
        if not isinstance(self.value, kind):
            raise self.fault(f"expected {what}, found {json.dumps(self.value):.40}")
        return self.value

    def __contains__(self, key: str) -> bool:
        return isinstance(self.value, dict) and key in self.value

    def __getitem__(self, key: str) -> "Entry":
        if key not in self._typed(dict, "an object"):
            raise self.fault(f"the key {key!r} is missing")
        return Entry(self.value[key], f"{self.path}.{key}")

    def names(self) -> list[str]:
        return list(self._typed(dict, "an object"))

    def members(self) -> list["Entry"]:
        return [Entry(member, f"{self.path}[{i}]") for i, member in enumerate(self._typed(list, "a list"))]

    def text(self) -> str:
        return str(self._typed(str, "a string or a number"))


def check_json(data: bytes, text: str, source: str, round: bool, limits: Limits) -> Iterator[Result]:
    try:
        with at(source):
            tree = json.loads(text, object_pairs_hook=unique_keys, parse_float=str, parse_int=str, parse_constant=str)
    except json.JSONDecodeError as error:
        raise malformed(source, error.lineno, f"not JSON: {error.msg}") from None
    root = Entry(tree)
    if "squarely" in root:
        yield check_native(data, limits)
        return
    entries = root.members() if isinstance(tree, list) and tree else [root]
    if "goal" in entries[0] and "certificate" in entries[0]:
        advice = """state each as rows in a .sos file, with 'claim infeasible' and 'proof isabelle "..."'"""
        raise malformed(source, None, f"goals in Isabelle's notation are not read: {advice}")
    from ..sos.candidate import decide
    from .certsdp import certsdp_candidate
    from .printouts import printout_candidate

    for entry in entries:
        try:
            if "output" in entry and "polynomial" in entry:
                candidate = printout_candidate(entry, source, limits)
            else:
                with at(source):
                    candidate = certsdp_candidate(entry, source, limits)
            yield decide(candidate, round=round, limits=limits)
        except SquarelyError as error:
            yield refused(error)
