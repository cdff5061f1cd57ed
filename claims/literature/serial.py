"""Probabilistic serial. Ties between items go to the lower number."""

from fractions import Fraction

from checker import algorithm, always, example, forall, sd_envy_free, strategy_proof

BM = "Bogomolnaia and Moulin (2001)"


@algorithm
def probabilistic_serial(u):
    """All eat their favourite of what is left at one speed, and what each ate of an item is her chance of it."""
    left, eaten = [Fraction(1) for _ in u[0]], [[0 for _ in row] for row in u]
    while any(left):
        eats = [max((o for o, rest in enumerate(left) if rest), key=lambda o: row[o]) for row in u]
        time = min(left[o] / eats.count(o) for o in eats)
        for i, o in enumerate(eats):
            eaten[i][o] += time
            left[o] -= time
    return {"shares": eaten}


@always(agents=[2, 3], items=range(1, 4), source=BM)
def serial_is_sd_envy_free(p):
    return sd_envy_free(probabilistic_serial, p)


@always(agents=3, items=3, expect="refuted")
def serial_is_strategy_proof(p):
    return strategy_proof(probabilistic_serial, p)


@example([[4, 3, 2, 1], [4, 3, 2, 1], [3, 4, 1, 2], [3, 4, 1, 2]], source=BM)
def serial_beats_dictatorship(p):
    """Everyone expects 3 on the table where random serial dictatorship gives her less."""
    return forall(p.agents, lambda i: probabilistic_serial.expected(p, lambda a: a.value(i)) == 3)
