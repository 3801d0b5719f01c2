"""The options of the commands that search."""

import argparse
from pathlib import Path
from typing import Any

from .options import add_limits, add_reading, check_output, limits_from


def add_problem(parser: argparse.ArgumentParser, *, rising: bool = False) -> None:
    default, rises = (None, "the least that serves, rising over the reals") if rising else (2, "2")
    parser.add_argument("file", metavar="PROBLEM", help="a .sos, MPS, LP, OPB, CNF, graph, SDPA or other problem file")
    parser.add_argument(
        "--degree",
        type=int,
        default=default,
        metavar="2d",
        help=f"the moment degree, even (default: {rises})",
    )
    add_reading(parser)
    add_limits(parser)


def add_solving(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--plain", action="store_true", help="count the degree in the problem's own rows: S_degree")
    parser.add_argument(
        "--method",
        default="auto",
        metavar="M",
        help="auto (the default), first-order, interior-point, or ellipsoid (the paper's exact algorithm)",
    )
    parser.add_argument(
        "--time-limit", type=float, metavar="SECONDS", help="stop solving then, and certify what there is"
    )


def add_supplied(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--basis", metavar="FILE", help="use this graded basis of the vanishing ideal")
    parser.add_argument("--identities", metavar="FILE", help="use this list of vanishing identities")


def keywords(options: argparse.Namespace, *names: str) -> dict[str, Any]:
    return {name: getattr(options, name) for name in ("degree", *names)} | {"limits": limits_from(options)}


def output_of(options: argparse.Namespace, suffix: str | None = None) -> str | None:
    """`--out`, or else with `suffix` a file in the current folder that is named after the problem."""
    out: str | None = options.out
    if out is None and suffix is not None:
        name = Path(options.file)
        out = Path(name.stem if name.suffix.lower() in (".gz", ".xz", ".bz2") else name.name).stem + suffix
    if out is not None:
        check_output(out, *(getattr(options, name, None) for name in ("file", "basis", "identities", "solution")))
    return out
