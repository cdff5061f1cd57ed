"""Proving that one size has no witness, in parts and by several methods."""
