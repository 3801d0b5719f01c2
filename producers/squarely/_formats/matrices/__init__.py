"""Matrices of exact numbers, from lists and from files."""
