"""The operations that users run: each goes from a problem to a certificate that the kernel has judged."""
