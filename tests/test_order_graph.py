"""The order graph against every small point, and on comparisons that only seem to be settled by the order."""

from collections import Counter
from itertools import product
from random import Random

import pytest
from random_programs import holds

from checker.engines.budget import Budget
from checker.engines.formulas.formulas import UNKNOWN_SIGN, Formulas
from checker.engines.formulas.order_graph import OrderGraph
from checker.engines.formulas.solvers.models import Solution


def test_a_case_is_ruled_out_only_if_no_point_has_it():
    seen = Counter()
    for seed in range(600):
        random, f = Random(seed), Formulas()
        unknowns = [f.unknown(), f.unknown(), f.unknown(), f.unknown(UNKNOWN_SIGN)]

        def formula(depth, random=random, f=f, unknowns=unknowns, has_sums=seed % 3):
            if depth:
                return random.choice([f.all, f.any, f.any])([formula(random.randrange(depth)) for _ in range(2)])
            terms = random.sample([*map(f.variable, unknowns), f.zero], random.choice([2, 2, 3, 4]) if has_sums else 2)
            terms += random.choice([[]] * 8 + [[f.one], terms[-1:]]) if has_sums else []
            gap = f.sum(terms[: (half := len(terms) // 2)], minus=terms[half:])
            return random.choice([1, -1]) * random.choice([f.is_positive, f.is_negative, f.is_zero])(gap)

        root = f.all([formula(random.randrange(3)) for _ in range(7)])
        graph = OrderGraph(f, unknowns[seed % 10 == 0 :])
        if (case := graph.case([root], Budget(1))) is None:
            seen["none"] += abs(root) != 1
            points = product(range(3), range(3), range(3), range(-2, 3))
            assert not any(holds(f, root, Solution(dict(zip(unknowns, x, strict=True)), [])) for x in points), seed
        elif case.is_whole:
            seen["point"] += 1
            point = graph.point(case, unknowns)
            assert holds(f, root, Solution(point, [])) and min(point[x] for x in unknowns[:3]) >= 0, seed
    assert min(seen["none"], seen["point"]) >= 15


@pytest.mark.parametrize(
    ("facts", "is_possible"),
    [
        ("a>=c b>=d cd>ab", False),
        ("a>=c a>=d b>=c cd>ab", False),  # d must take a from c
        ("a>=c a>=d cd>ab", True),  # a cannot answer for both
        ("a>=c b>=d cd>=ab", True),
        ("a>c b>=d cd>=ab", False),
        ("a>=b b>=c c>ad", False),
        ("a>=c c>az", True),  # z may be negative
        ("a>=c >=z cz>a", False),
        ("a>=b b>=c c>=a", True),
        ("b>c a>=b d>=a c>=d", False),
    ],
)
def test_bundles_are_compared_item_by_item(facts, is_possible):
    f = Formulas()
    unknowns = {name: f.unknown() for name in "abcd"} | {"z": f.unknown(UNKNOWN_SIGN)}

    def read(fact):
        high, low = (f.sum(f.variable(unknowns[x]) for x in side) for side in fact.replace("=", "").split(">"))
        return -f.greater(low, high) if "=" in fact else f.greater(high, low)

    assert bool(OrderGraph(f, unknowns.values()).case(map(read, facts.split()), Budget(1))) == is_possible
