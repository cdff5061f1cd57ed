"""Ways to make a proof quicker. Each module says why its shortcut is sound, and `--without NAME` switches it off."""

NAMES = (
    "representatives",
    "sorting",
    "splitting",
    "ties",
    "lemmas",  # does nothing; scripts and hunt states may still name it
    "ranks",
    "clauses",
    "scale",
    "demand",
    "disjuncts",
    "extremes",
    "products",
    "instances",
    "thresholds",
    "order",
    "trades",
    "potential",
    "dominance",  # see checker/engines/formulas/order_graph.py
    "shapes",  # see checker/engines/search/shapes/
    "general",  # see checker/engines/any_size/
)
SEARCHES = ("grids", "testing", "small-tables", "walks", "climbing", "minimax")  # which `--without all` leaves on
