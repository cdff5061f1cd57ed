"""Claims, counterexamples and proofs, written for Lean to check."""
