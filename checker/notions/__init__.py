"""The notions of the field, each written once in the language."""
