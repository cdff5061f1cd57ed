"""Settling a quantifier over reports that the kernel has met."""
