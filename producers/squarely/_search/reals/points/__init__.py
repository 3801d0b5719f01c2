"""Points: local minima in doubles, then exact solutions and exact zeros."""
