"""Asking about the alternatives of a long "or" one at a time, such as the outcomes of an online mechanism.

Sound because the formula has a model just if it has one with some alternative in the place of the "or". Each query
then holds only the terms of its own alternative.
"""

from checker.engines.formulas.formulas import Formula, Formulas

FEWEST = 16


def alternatives(f: Formulas, root: Formula, together: int = 1) -> list[Formula]:
    """None if it has no long "or". Each keeps so many of its parts."""
    facts = f.asserted(root)
    options = {fact: f.asserted(-fact) for fact in sorted(facts) if fact < 0}
    longest = max(options, key=lambda fact: len(options[fact]), default=None)
    if longest is None or len(options[longest]) < FEWEST:
        return []
    rest = f.all(facts - {longest})
    denied = sorted(options[longest])
    return [f.both(rest, -f.all(denied[k : k + together])) for k in range(0, len(denied), together)]
