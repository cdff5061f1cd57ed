"""Proofs for any number of items and agents.

Take a counterexample of any size. Every formula that this package asserts is true of it, with each name standing for
one of its agents, items, allocations or sets. So if the solver finds them contradictory, there is none. Which true
formulas to assert is guided by the solver's models, and that guidance need not be right.
"""
