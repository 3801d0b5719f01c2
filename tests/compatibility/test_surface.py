"""Every name, argument, flag, exit code and JSON key of each release is still there."""

import json
from pathlib import Path

import pytest

from public_surface import surface

RELEASES = sorted(Path(__file__).parent.glob("surface-*.json"))


@pytest.fixture(scope="module")
def today():
    return surface()


@pytest.fixture(params=RELEASES, ids=lambda path: path.stem)
def released(request):
    return json.loads(request.param.read_text())


def test_calls_of_a_release_still_bind(released, today):
    for package, names in released["names"].items():
        for name, old in names.items():
            new = today["names"][package][name]
            assert old.keys() <= new.keys(), name
            if None in old.values():
                continue
            positional = [key for key, (kind, _) in old.items() if kind.startswith("POSITIONAL")]
            assert list(new)[: len(positional)] == positional, name
            for key, (kind, optional) in new.items():
                was_kind, was_optional = old.get(key, (kind, True))
                assert kind == was_kind and optional >= was_optional, (name, key)


def test_flags_of_a_release_are_still_taken(released, today):
    for command, flags in released["flags"].items():
        assert set(flags) <= set(today["flags"][command]), command


def test_exit_codes_and_keys_of_a_release_are_still_given(released, today):
    for command, old in released["outputs"].items():
        new = today["outputs"][command]
        assert (new["exit"], new["verdicts"]) == (old["exit"], old["verdicts"]), command
        for old_keys, new_keys in zip(old["keys"], new["keys"], strict=True):
            assert old_keys.items() <= new_keys.items(), command
