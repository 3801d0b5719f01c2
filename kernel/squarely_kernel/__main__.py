"""The trusted checker alone. Example: python -m squarely_kernel certs/cycle5.json"""

import argparse
import gc
import json
import os
import sys

import attrs

from ._verdict import EXIT_CODES, check_file
from .refusals import Limits


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m squarely_kernel", description=__doc__)
    parser.add_argument("files", nargs="+", metavar="CERT")
    parser.add_argument("--json", action="store_true", help="print one JSON object a file")
    for name, default in attrs.asdict(Limits()).items():
        parser.add_argument(f"--limit-{name}", dest=name, type=int, default=default, metavar="N")
    options = vars(parser.parse_args(arguments))
    files, as_json, codes = options.pop("files"), options.pop("json"), []
    for file in files:
        try:
            report = {"file": file, **check_file(file, Limits(**options)).report()}
        except Exception as error:
            report = {"file": file, "verdict": "error", "reason": repr(error)}
        text = "\n".join(f"{key}: {ascii(str(value))[1:-1]}" for key, value in report.items())
        # A CI runner would obey "##[" anywhere in a line.
        print((json.dumps(report) if as_json else text).replace("##[", "##\\u005b"), flush=True)
        codes.append(EXIT_CODES[report["verdict"]])
    return min(filter(None, codes), default=0)


if __name__ == "__main__":
    gc.set_threshold(500_000)  # A large file is millions of small objects, none of them garbage.
    try:
        sys.exit(main())
    except OSError as error:
        print(f"the report cannot be written: {error.strerror}", file=sys.stderr)
        os._exit(EXIT_CODES["error"])  # A plain exit would try the write again.
