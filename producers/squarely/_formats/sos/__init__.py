"""The `.sos` text format (docs/sos-format.md).

An expression passes through `tokens` and `grammar` into the trees of `syntax`, which `expressions` expands.
A file is cut by `lines`, and `document` makes problems (`statements`) and `claims` of it.
In `proofs` a tree is taken apart by `signs` into `pieces`, which `writing` makes the steps of a `candidate`.
"""
