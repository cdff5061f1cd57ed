"""Hunting among tables of a special shape. It can only find witnesses: a shape that is ruled out proves nothing."""
