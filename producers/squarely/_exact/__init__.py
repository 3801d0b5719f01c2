"""From floats to exact numbers: rounding, projection, faces, and hints that a matrix is PSD."""
