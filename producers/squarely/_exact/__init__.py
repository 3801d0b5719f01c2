"""From a solver's answer to exact evidence: a proof, a pseudoexpectation and a 0/1 solution."""
