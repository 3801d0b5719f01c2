"""A block SDP in, a solution out: floating-point libraries, refinement and the ellipsoid method. No polynomial."""
