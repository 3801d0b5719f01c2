"""Problems, polynomials, certificates and results as frozen values. Only `kernel` imports the kernel."""
