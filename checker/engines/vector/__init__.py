"""The numpy interpreter: many allocations or problems at once, in exact integers."""
