"""Check Nascimento's certificate for Dittert's conjecture in order 4.

    python dittert.py dittert_n4_exact_certificate.npz

The claim is built here, from its definition. The file gives only the proof.
"""

import sys
from itertools import permutations
from math import prod

import numpy as np
import sympy

from squarely import certify, gram

data = dict(np.load(sys.argv[1]))

a = sympy.Matrix(4, 4, lambda i, j: 0 if i == j < 2 else sympy.Symbol(f"a{i}{j}"))
permanent = sum(prod(a[i, j] for i, j in enumerate(p)) for p in permutations(range(4)))
f = prod(sum(a.row(i)) for i in range(4)) + prod(sum(a.col(j)) for j in range(4)) - permanent
claim = f <= sympy.Rational(61, 8192) * sum(a) ** 4

entries = [a[i, j] for i, j in data["allowed"].tolist()]
scale = 4 ** int(data["denominator_exponent"])
factors = [data["L0_num"].astype(object), *data["Lpair_num"].astype(object)]
first, *others = (factor @ factor.T for factor in factors)

proof = []
for permutation in data["group"]:
    x = [entries[k] for k in permutation]
    proof.append(gram([prod(map(pow, x, powers)) for powers in data["z2"].tolist()], first) / scale)
    proof += [gram(x, q) * x[u] * x[v] / scale for (u, v), q in zip(data["pair_reps"], others, strict=True)]

result = certify(claim, proof, rows=[entry >= 0 for entry in a if entry != 0], remainder=True)
print(result.verdict, result.digest or result.reason)
sys.exit(not result)
