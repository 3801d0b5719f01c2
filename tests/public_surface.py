"""What a program can rely on, as data. Run this file to print it, and store that in compatibility/ with a release."""

import argparse
import contextlib
import inspect
import io
import json
import re
import shutil
import tempfile
from importlib import import_module
from pathlib import Path

import squarely
import squarely_kernel
from squarely._cli.main import COMMANDS, main

CERTS = Path(__file__).parent / "compatibility" / "format1"
CYCLE = "boolean a b c d e\nmaximize a + b + c + d + e\na + b <= 1\nb + c <= 1\nc + d <= 1\nd + e <= 1\ne + a <= 1\n"
FILES = {
    "cycle.sos": CYCLE,
    "empty.sos": "boolean x y\nx + y >= 2\nx + y <= 1\n",
    "disk.sos": "real x\nx^2 <= 1\nnamed: x >= 0\nclaim one: x + x^2 >= 0\nproof named + x^2\n",
    "claims.sos": CYCLE + "claim good: relaxation at degree 2 is 2.236\nclaim bad: a + c <= 1\n",
    "broken.json": "{",
}
RUNS = [
    "bound cycle.sos --out out.json",
    "bound cycle.sos --plain",
    "bound empty.sos",
    "prove cycle.sos a+b+c<=2",
    "prove cycle.sos a+c<=1",
    "refute empty.sos",
    "refute cycle.sos",
    "identities cycle.sos --groebner",
    "check cycle5.json",
    "check cycle5.json --max-degree 2",
    "check cycle5.json --limit-order 1",
    "check assumption.json",
    "check broken.json",
    "import disk.sos --out disk.json",
    "flatten cycle5.json --out flat.json",
    "lock disk.sos --out claims.lock",
    "check disk.sos --lock claims.lock",
    "audit claims.sos --out report",
    "show cycle5.json --html page.html --latex page.tex",
    "show cycle.sos",
    "export cycle.sos",
]


def parameters(function):
    """Each parameter's name, with how it is passed and whether it may be left out."""
    return {x.name: [x.kind.name, x.default is not x.empty] for x in inspect.signature(function).parameters.values()}


def names(package):
    found = {}
    for name in package.__all__:
        member = getattr(package, name)
        if inspect.isfunction(member):
            found[name] = parameters(member)
        elif inspect.isclass(member):
            found[name] = {x: None for x in dir(member) if not x.startswith("_")}
    return found


def flags(command):
    parser = argparse.ArgumentParser()
    import_module(f"squarely._cli.{command}{'_' * (command == 'import')}").configure(parser)
    return sorted(set(re.findall(r"--[a-z][a-z-]*", parser.format_usage())))


def outputs():
    """For each run its exit code, and for each line the verdict and the type of each key."""
    found = {}
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name in ("cycle5.json", "assumption.json"):
            shutil.copy(CERTS / name, name)
        for name, text in FILES.items():
            Path(name).write_text(text)
        for command in RUNS:
            with contextlib.redirect_stdout(io.StringIO()) as out:
                code = main([*command.split(), "--json"])
            lines = [json.loads(line) for line in out.getvalue().splitlines()]
            typed = [{key: type(value).__name__ for key, value in x.items() if key != "notes"} for x in lines]
            found[command] = {"exit": code, "verdicts": [x["verdict"] for x in lines], "keys": typed}
    return found


def surface():
    return {
        "names": {package.__name__: names(package) for package in (squarely, squarely_kernel)},
        "flags": {command: flags(command) for command in COMMANDS},
        "outputs": outputs(),
    }


if __name__ == "__main__":
    print(json.dumps(surface(), indent=1))
