"""Each place where the kernel can refuse a file does refuse one of the corpus."""

import ast
import sys
from pathlib import Path

import squarely_kernel
from kernel_samples import corpus, expected, report
from squarely_kernel.refusals import Refusal

GUARDS = {"require", "expect", "enforce"}
REFUSALS = GUARDS | {kind.__name__ for kind in Refusal.__subclasses__()}


def calls(node):
    """The calls that can refuse, but for those inside the guards themselves."""
    if isinstance(node, ast.Call) and getattr(node.func, "id", getattr(node.func, "attr", None)) in REFUSALS:
        yield node
    if not (isinstance(node, ast.FunctionDef) and node.name in GUARDS):
        for child in ast.iter_child_nodes(node):
            yield from calls(child)


def test_every_refusal_has_a_file(monkeypatch):
    reached = set()

    def noting(_refusal, _reason):
        frame = sys._getframe(1)
        while frame.f_code.co_name in GUARDS:
            frame = frame.f_back
        reached.add((Path(frame.f_code.co_filename).name, frame.f_lineno))

    monkeypatch.setattr(Refusal, "__init__", noting)
    entries = expected()
    for name, path in corpus().items():
        report(path.read_bytes(), **entries[name].get("limits", {}))
    places = {
        (path.name, call.lineno)
        for path in Path(squarely_kernel.__file__).parent.rglob("*.py")
        for call in calls(ast.parse(path.read_text(encoding="utf-8")))
    }
    assert len(places) > 50, "the search for refusals no longer finds them"
    assert sorted(places - reached) == []
