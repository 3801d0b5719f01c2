"""Presents what the kernel accepted: as plain `text`, as `latex`, or as a `webpage`.

`accepted` reads the certificate back, and `summands` turns its steps into weighted squares.
`page` is the frame, the escaping and the styles of every HTML page that Squarely writes.
"""
