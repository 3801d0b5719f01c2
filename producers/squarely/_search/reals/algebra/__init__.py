"""Problems as FLINT's polynomials: rows, ideals, and changes of coordinates."""
