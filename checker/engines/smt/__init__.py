"""The tree as a formula over the reals, in SMT-LIB, and Z3 to decide it."""
