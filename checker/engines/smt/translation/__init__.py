"""From the tree at one size to a formula over the utilities."""
