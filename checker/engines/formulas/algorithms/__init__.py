"""Following every path of a user's function on a symbolic table."""
