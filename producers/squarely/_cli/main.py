"""Finds the command, runs it, prints its results and gives the exit code.

A command's module has a docstring that ends in an example, `configure(parser)` and
`run(options)`, which yields one `Result` a file or claim. Only the module that is run is imported.
"""

import argparse
import atexit
import gc
import os
import re
import sys
from collections.abc import Sequence
from contextlib import nullcontext, redirect_stdout, suppress
from importlib import import_module
from typing import NoReturn

from .._values.errors import Malformed, refusal_for
from .._values.progress import hearing
from .._values.result import refused
from .output import OutputLost, Printer

COMMANDS = {
    "bound": "bound a problem's objective, and certify both sides",
    "prove": "prove an inequality from a problem's rows",
    "refute": "prove that a problem has no solution",
    "identities": "list a 0/1 problem's vanishing identities, with proofs",
    "check": "check files or folders of certificates, in Squarely's format or another tool's",
    "import": "write a third-party certificate in the kernel's format",
    "flatten": "rewrite a proof as one identity, with no lemma",
    "lock": "record which claim each file must prove",
    "audit": "decide each claim in a .sos file",
    "show": "present a certificate, or a problem as it was read",
    "export": "write a problem's moment model in SDPA format",
}
EXIT_CODES = {"verified": 0, "rejected": 1, "malformed": 2, "over-limit": 3, "not-found": 4, "error": 5}
INTERRUPTED = 130


class CommandLine(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise Malformed(f"{message} (see '{self.prog} --help')")


class Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        print(f"squarely {version('squarely')}")
        parser.exit()


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    parser = CommandLine(
        prog="squarely",
        description="Sum-of-squares claims, checked in exact arithmetic.",
        epilog="Example: squarely bound certs/cycle5.sos --out cycle5.json",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action=Version, nargs=0, help="print the version")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(
            name, help=summary, allow_abbrev=False, formatter_class=argparse.RawDescriptionHelpFormatter
        )
        if arguments and name == arguments[0]:
            module = import_module(f".{name}_" if name == "import" else f".{name}", __package__)
            command.description = module.__doc__
            module.configure(command)
            command.add_argument("--json", action="store_true", help="print one JSON object a file or claim")
            command.add_argument("-v", "--verbose", action="store_true", help="tell on standard error what is found")
            command.set_defaults(run=module.run)
    # A claim such as -x>=-1 is not an option, and argparse sees that once it holds a blank.
    return parser.parse_args([f" {x}" if re.match(r"-[^-].*[<>=≤≥]", x) else x for x in arguments])


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    gc.set_threshold(500_000)  # A large certificate is millions of small objects, none of them garbage.
    atexit.register(gc.freeze)  # Nor need they be searched for cycles at exit.
    printer = Printer(as_json="--json" in arguments)
    try:
        verdicts = _run(arguments, printer)
    except KeyboardInterrupt:
        print("squarely: interrupted", file=sys.stderr)
        return INTERRUPTED
    except OutputLost as lost:
        if not isinstance(lost.__cause__, BrokenPipeError):
            with suppress(OSError):
                print(f"squarely: error: the output cannot be written: {lost.__cause__}", file=sys.stderr)
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return EXIT_CODES["error"]
    return min((EXIT_CODES[verdict] for verdict in verdicts - {"verified"}), default=0)


def _run(arguments: Sequence[str], printer: Printer) -> set[str]:
    verdicts = set()
    subject = "squarely"
    try:
        options = parse(arguments)
        options.printer = printer
        subject = str(getattr(options, "file", subject))
        remarks = hearing(printer.aside) if options.verbose else nullcontext()
        # Only the printer writes to standard output: a solver may talk, even when told not to.
        with printer.progress(), remarks, redirect_stdout(sys.stderr):
            for result in options.run(options):
                verdicts.add(result.verdict)
                printer.result(result)
        return verdicts
    except OutputLost:
        raise
    except Exception as error:
        failure = refused(refusal_for(error), file=subject)
    printer.failure(failure)
    return verdicts | {failure.verdict}
