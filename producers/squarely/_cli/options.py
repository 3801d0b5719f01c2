"""Options that several commands share. A command's one input file is `options.file`."""

import argparse
import os
from pathlib import Path

import attrs

from .._values.errors import Malformed
from .._values.kernel import Limits
from .._values.problem import FORMATS, Problem
from .._values.result import Result, amended


def add_reading(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--clique", action="store_true", help="complement a graph first")
    parser.add_argument("--format", choices=FORMATS, help="the problem's format, if it is not to be recognised")


def problem_from(path: str, options: argparse.Namespace) -> Problem:
    from .._formats.problems import read_problem

    return read_problem(path, clique=options.clique, format=options.format, limits=limits_from(options))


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
