"""Presents what the kernel accepted: as plain `text`, as `latex`, as a `webpage`, or as theorems in `lean`.

`accepted` reads the certificate back, and `summands` turns its steps into weighted squares. `description` tells the
proof once, in words and `formula`s, and each presentation only sets that. `paste` writes it in the `.sos` language.
`page` is the frame and the styles of every HTML page that Squarely writes.
"""
