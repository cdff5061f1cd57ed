"""Calling a user's Python function, on exact numbers or on stand-ins for them, and noticing what else it does."""
