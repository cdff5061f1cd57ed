"""Engines prove that no witness exists, or propose one to the kernel."""
