"""Handing a formula to Z3 or cvc5, and reading back its model."""
