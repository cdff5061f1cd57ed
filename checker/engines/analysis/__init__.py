"""Analysing a tree: what can be read off a statement without a problem or a solver."""
