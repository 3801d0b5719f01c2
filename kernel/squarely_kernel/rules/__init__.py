"""All that a referee must believe, in the order of SPEC.md: `_psd`, `_steps`, `_moments` and `_claims`."""
