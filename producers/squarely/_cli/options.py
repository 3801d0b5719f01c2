"""Options that several commands share. A command's one input file is `options.file`."""

import argparse
import os
from pathlib import Path
from typing import Any

import attrs

from .._values.errors import Malformed
from .._values.kernel import Limits
from .._values.problem import FORMATS, Problem, Reading
from .._values.result import Result, amended


def add_reading(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--clique", action="store_true", help="a graph means its maximum clique, not its stable set")
    parser.add_argument("--max-cut", action="store_true", help="a graph means its maximum (weight) cut")
    parser.add_argument("--sense", choices=("max", "min"), help="override the sense of the problem's objective")
    formats = f"the problem's format, if it is not to be recognised: {', '.join(FORMATS)}"
    parser.add_argument("--format", choices=tuple(FORMATS), metavar="NAME", help=formats)


def reading_from(options: argparse.Namespace) -> dict[str, Any]:
    """The options of `add_reading` that were given, as keywords of `read_problem`."""
    return {name: value for name in attrs.fields_dict(Reading) if (value := getattr(options, name))}


def problem_from(path: str, options: argparse.Namespace) -> Problem:
    from .._formats.problems import read_problem

    return read_problem(path, **reading_from(options), limits=limits_from(options))


def add_limits(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("limits (SPEC.md says what each counts)")
    for name, default in attrs.asdict(Limits()).items():
        group.add_argument(f"--limit-{name}", type=int, default=default, metavar="N", help=f"default {default:,}")


def limits_from(options: argparse.Namespace) -> Limits:
    return Limits(**{name: getattr(options, f"limit_{name}") for name in attrs.fields_dict(Limits)})


def check_output(path: str, *inputs: str | None) -> None:
    """Refuse, before any long work, an output file that has no folder or that is one of the inputs."""
    if not Path(path).parent.is_dir() or Path(path).is_dir():
        raise Malformed(f"{path}: cannot be written: it must be a file in a folder that exists")
    if os.path.exists(path) and any(x and os.path.exists(x) and os.path.samefile(x, path) for x in inputs):
        raise Malformed(f"{path}: the output would replace an input")


def saved(result: Result, file: str, out: str | None) -> Result:
    """Write the result's certificate to `out`, if there are both, and name the two files."""
    if out is None or result.certificate is None:
        return amended(result, file=file)
    result.save(out)
    return amended(result, file=file, certificate=out)
