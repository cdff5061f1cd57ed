"""The kernel on every ε of an interval, with sympy finding the exact points where a comparison changes."""
