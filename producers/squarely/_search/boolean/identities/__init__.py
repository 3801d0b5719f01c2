"""From a problem to its vanishing identities, and to proofs of both their signs."""
