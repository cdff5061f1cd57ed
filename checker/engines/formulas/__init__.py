"""Writing a tree as a formula over the utilities, and handing the formula to a solver."""
