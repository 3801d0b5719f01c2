"""Write the model that `bound` would solve in SDPA's sparse format, for CSDP, SDPA or another engine.

Example:
  squarely export certs/petersen.col --out model.dat-s
  csdp model.dat-s model.sol
  squarely bound certs/petersen.col --solution model.sol
"""

import argparse
from collections.abc import Sequence

from .._values.files import write_file
from .._values.result import Result
from .options import problem_from
from .searching import add_problem, add_supplied, keywords, output_of


def configure(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument("--plain", action="store_true", help="use the plain relaxation S_degree, with no identities")
    add_supplied(parser)
    parser.add_argument("--out", metavar="FILE", help="the file to write (default: PROBLEM's name, .dat-s)")


def run(options: argparse.Namespace) -> Sequence[Result]:
    from .._search.boolean.export import export_sdpa

    out = str(output_of(options, ".dat-s"))
    text = export_sdpa(problem_from(options.file, options), **keywords(options, "plain", "basis", "identities"))
    write_file(out, text.encode())
    options.printer.line(f"{options.file}: wrote {out}")
    options.printer.record({"file": options.file, "verdict": "exported", "model": out})
    return ()
