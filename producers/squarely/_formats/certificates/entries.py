"""Typed access to another program's JSON, with the place of each fault."""

import json
from typing import Any

from attrs import frozen

from ..._values.errors import Malformed, at, malformed
from ..._values.kernel import Limits, unique_keys


@frozen
class JsonEntry:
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

    def __getitem__(self, key: str) -> "JsonEntry":
        if key not in self._typed(dict, "an object"):
            raise self.fault(f"the key {key!r} is missing")
        return JsonEntry(self.value[key], f"{self.path}.{key}")

    def names(self) -> list[str]:
        return list(self._typed(dict, "an object"))

    def members(self) -> list["JsonEntry"]:
        return [JsonEntry(member, f"{self.path}[{i}]") for i, member in enumerate(self._typed(list, "a list"))]

    def text(self) -> str:
        return str(self._typed(str, "a string or a number"))


def read_json(text: str, source: str, limits: Limits) -> JsonEntry:
    """The values are counted first: parsed, each takes many times its bytes."""
    try:
        with at(source):
            limits.enforce("reading", sum(map(text.count, ",[{")))
            tree = json.loads(text, object_pairs_hook=unique_keys, parse_float=str, parse_int=str, parse_constant=str)
    except json.JSONDecodeError as error:
        raise malformed(source, error.lineno, f"not JSON: {error.msg}") from None
    return JsonEntry(tree)
