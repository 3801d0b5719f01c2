"""Graph files, a module for each format. `graph` makes the problem: a stable set, a clique or a cut."""
