"""A general proof as an argument in words. No verdict rests on it."""
