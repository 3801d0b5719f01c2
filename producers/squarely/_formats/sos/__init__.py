"""The `.sos` text format (docs/sos-format.md).

Text passes through `tokens`, `grammar` (into the trees of `syntax`) and `expressions`. `document` sorts a file's
lines into problems and claims, and `proofs` turns a proof's tree into the kernel's terms.
"""
