"""Optimal allocations of one table. Engines propose them, and the kernel says what they are worth."""
