"""A notion as a model for OR-Tools CP-SAT, which is slow to load: import this only to use it."""
