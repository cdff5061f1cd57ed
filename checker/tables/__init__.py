"""Users' own tables of utilities: reading, measuring and optimizing them, and the paper's experiment."""
