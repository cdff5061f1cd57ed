"""Induction over a procedure's steps. `rules` and `procedures` are trusted, and the rest chooses."""
