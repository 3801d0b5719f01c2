"""Exact Gram matrices for one identity of a given shape, however singular they must be."""
