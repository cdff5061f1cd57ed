"""Exact evaluation: the only code that can accept a witness. It imports no solver."""
