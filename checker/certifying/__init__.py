"""Proofs that `check.py` can follow. That file is all that a referee trusts; the others only search for its steps."""
