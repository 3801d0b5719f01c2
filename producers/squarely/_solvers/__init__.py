"""Ways to solve a moment model: floating-point libraries, multiprecision refinement, and the ellipsoid."""
