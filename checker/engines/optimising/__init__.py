"""Closing in on a worst case."""
