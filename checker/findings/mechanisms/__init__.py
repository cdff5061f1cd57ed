"""A family of tables without a mechanism, made into a proof that a person can read."""
