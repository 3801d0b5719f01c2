"""The peer's process: builds a relaxation with ncpol2sdpa, and prints each solver's value and time.

    python with_ncpol2sdpa.py MODEL.json

A monomial is a bit set. The identities are substitutions, which keeps the model as small as ours.
"""

import json
import math
import re
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

from ncpol2sdpa import SdpRelaxation, generate_variables


def relaxation_of(model: dict[str, Any]) -> SdpRelaxation:
    x = generate_variables("x", model["variables"], commutative=True)

    def monomial(mask: int) -> Any:
        return math.prod(variable for i, variable in enumerate(x) if mask >> i & 1)

    def polynomial(terms: list[tuple[int, float]]) -> Any:
        return sum(coefficient * monomial(mask) for mask, coefficient in terms)

    substitutions = {variable**2: variable for variable in x}
    substitutions |= {monomial(lead): 0 if tail is None else monomial(tail) for lead, tail in model["basis"]}
    relaxation = SdpRelaxation(x)
    relaxation.get_relaxation(
        model["degree"] // 2,
        objective=-polynomial([term for term in model["objective"] if term[0]]),
        inequalities=list(map(polynomial, model["rows"])),
        substitutions=substitutions,
    )
    return relaxation


def by_csdp(relaxation: SdpRelaxation) -> float:
    relaxation.write_to_file("peer.dat-s")
    printed = subprocess.run(["csdp", "peer.dat-s"], capture_output=True, text=True).stdout
    return float(re.findall(r"Dual objective value: (\S+)", printed)[0])


def by_sdpa(relaxation: SdpRelaxation) -> float:
    relaxation.solve(solver="sdpa")
    return float(relaxation.primal)


if __name__ == "__main__":
    model, answers = json.loads(Path(sys.argv[1]).read_text()), {}
    relaxation = relaxation_of(model)
    for name, solve in (("CSDP", by_csdp), ("SDPA", by_sdpa)):
        start = time.perf_counter()
        value = dict(model["objective"]).get(0, 0) - solve(relaxation)
        answers[name] = {"value": value, "seconds": time.perf_counter() - start}
    print(json.dumps(answers))
