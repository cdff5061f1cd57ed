"""The notions in every model again, word for word from their definitions, sharing nothing with the package.

A valuation is a list by bit mask, and an allocation is a list of bit masks.
"""

from fractions import Fraction
from itertools import permutations, product
from math import lcm, prod


def bits(mask):
    return [1 << o for o in range(mask.bit_length()) if mask >> o & 1]


def random_valuation(random, items, values, additive):
    steps = {"goods": (0, 0, 1, 2, 3), "chores": (0, 0, -1, -2, -3), "mixed": (-3, -1, 0, 0, 1, 2)}[values]
    single, v = {bit: Fraction(random.choice(steps)) for bit in bits(2**items - 1)}, [Fraction(0)]
    for mask in range(1, 2**items):
        below = (min if values == "chores" else max)(v[mask ^ bit] for bit in bits(mask))
        v.append(
            sum(single[bit] for bit in bits(mask)) if additive else below * (values != "mixed") + random.choice(steps)
        )
    return v


def allocations(agents, items):
    return [
        [sum(1 << o for o in range(items) if x[o] == i) for i in range(agents)]
        for x in product(range(agents), repeat=items)
    ]


def solvable(rows):
    """By Fourier and Motzkin. A row is (coefficients, constant, strict), for sum + constant >= 0; unknowns are >= 0."""
    width = len(rows[0][0])
    rows = {(*map(Fraction, c), Fraction(k), s) for c, k, s in rows}
    rows |= {(*(Fraction(x == y) for y in range(width)), Fraction(0), False) for x in range(width)}
    for x in range(width):
        up, down = [r for r in rows if r[x] > 0], [r for r in rows if r[x] < 0]
        rows = {r for r in rows if r[x] == 0} | {
            (*(c / u[x] - e / d[x] for c, e in zip(u[:-1], d[:-1], strict=True)), u[-1] or d[-1])
            for u in up
            for d in down
        }
    return all(k > 0 if strict else k >= 0 for *_, k, strict in rows)


class Instance:
    def __init__(self, v, weights, values):
        self.v, self.values, self.everything = v, values, len(v[0]) - 1
        self.w = [Fraction(x) / sum(weights) for x in weights]
        self.agents, self.items = range(len(v)), self.everything.bit_length()

    def relaxed(self, a, how, by_owner):
        def pair(i, j):
            mine, theirs = self.v[i], self.v[j if by_owner else i]

            def fair(own, other):
                return mine[own] / self.w[i] >= theirs[other] / self.w[j]

            others = [(theirs[a[j]] - theirs[a[j] ^ o], fair(a[i], a[j] ^ o)) for o in bits(a[j])]
            owns = [(mine[a[i]] - mine[a[i] ^ o], fair(a[i] ^ o, a[j])) for o in bits(a[i])]
            if how == "1":
                return fair(a[i], a[j]) or any(ends for _, ends in others + owns)
            counted = {
                "": [(0, False)],
                "x": [x for x in others if x[0] > 0] + [x for x in owns if x[0] < 0],
                "x0": {"goods": others, "chores": owns}.get(
                    self.values, [x for x in others if x[0] >= 0] + [x for x in owns if x[0] <= 0]
                ),
            }[how]
            return fair(a[i], a[j]) or all(ends for _, ends in counted)

        return all(pair(i, j) for i, j in permutations(self.agents, 2))

    def proportional(self, a, quantifier):
        def satisfied(i):
            v, share = self.v[i], self.w[i] * self.v[i][-1]
            raised = [v[a[i] ^ o] for o in bits(self.everything) if v[a[i] ^ o] > v[a[i]]]
            return v[a[i]] >= share or quantifier(x >= share for x in raised)

        return all(map(satisfied, self.agents))

    def share(self, i):
        cuts = allocations(len(self.v), self.items)
        return self.w[i] * max(min(self.v[i][x] / w for x, w in zip(cut, self.w, strict=True)) for cut in cuts)

    def pmms(self, a):
        def share(i, j):
            parts = [s for s in range(self.everything + 1) if not s & ~(a[i] | a[j])]
            return self.w[i] * max(
                min(self.v[i][s] / self.w[i], self.v[i][(a[i] | a[j]) ^ s] / self.w[j]) for s in parts
            )

        return all(self.v[i][a[i]] >= share(i, j) for i, j in permutations(self.agents, 2))

    def notions(self, a):
        found = {f"ef{how}": self.relaxed(a, how, False) for how in ("1", "x", "x0")}
        found |= {f"eq{how}": self.relaxed(a, how, True) for how in ("1", "x", "x0")}
        return found | {
            "envy_free": self.relaxed(a, "", False),
            "equitable": self.relaxed(a, "", True),
            "proportional": self.proportional(a, lambda _: False),
            "prop1": self.proportional(a, any),
            "propx": self.proportional(a, all),
            "mms": all(self.v[i][a[i]] >= self.share(i) for i in self.agents),
            "pmms": self.pmms(a),
        }

    def classes(self):
        sets = range(self.everything + 1)
        marginals = {v[s] - v[s ^ o] for v in self.v for s in sets for o in bits(s)}
        pairs = [(v, s, t) for v in self.v for s in sets for t in sets]
        return {
            "positive": min(marginals) > 0,
            "negative": max(marginals) < 0,
            "bivalued": len(marginals) <= 2,
            "identical": all(v == self.v[0] for v in self.v),
            "submodular": all(v[s] + v[t] >= v[s | t] + v[s & t] for v, s, t in pairs),
            "supermodular": all(v[s] + v[t] <= v[s | t] + v[s & t] for v, s, t in pairs),
            "subadditive": all(v[s] + v[t] >= v[s | t] for v, s, t in pairs if not s & t),
            "superadditive": all(v[s] + v[t] <= v[s | t] for v, s, t in pairs if not s & t),
            "unit_demand": all(v[s] == max(v[o] for o in bits(s)) for v in self.v for s in sets if s),
            "cancelable": all(
                v[s] > v[t] for v, s, t in pairs for o in bits(self.everything & ~(s | t)) if v[s | o] > v[t | o]
            ),
        } | ({} if self.values == "mixed" else {"binary": {abs(x) for x in marginals} <= {0, 1}})

    def worth(self, a):
        return [v[bundle] for v, bundle in zip(self.v, a, strict=True)]

    def best(self, key):
        every = allocations(len(self.v), self.items)
        most = max(key(self.worth(a)) for a in every)
        return [a for a in every if key(self.worth(a)) == most]

    def lexicographic(self):
        return self.best(tuple)

    def max_weighted_nash(self):
        powers = [int(w * lcm(*(w.denominator for w in self.w))) for w in self.w]
        return self.best(lambda x: (sum(v > 0 for v in x), prod(v**k for v, k in zip(x, powers, strict=True) if v > 0)))

    def sd_envy_free(self, shares):
        """`shares[i][o]` is how much of item o agent i has."""

        def amount(i, j, t):
            return sum(x for o, x in enumerate(shares[j]) if self.v[i][1 << o] >= t) / self.w[j]

        levels = {v[o] for v in self.v for o in bits(self.everything)}
        return all(amount(i, i, t) >= amount(i, j, t) for i, j in permutations(self.agents, 2) for t in levels)

    def budget_row(self, i, bundle, within):
        side = (-1 if within else 1) * (-1 if self.values == "chores" else 1)
        return [side * (bundle >> o & 1) for o in range(self.items)], -side * self.w[i], not within

    def beyond_budget(self, i, worth):
        return [self.budget_row(i, s, False) for s in range(self.everything + 1) if self.v[i][s] > worth]

    def share_at_any_signs(self, i):
        """The price of item o is its unknown minus the last one, so it may have either sign."""

        def beyond(s):
            excess = [(s >> o & 1) - self.w[i] for o in range(self.items)]
            return [*excess, -sum(excess)], 0, True

        sets, nothing = range(self.everything + 1), ([0] * (self.items + 1), 0, False)
        return next(x for x in sorted(self.v[i]) if solvable([nothing] + [beyond(s) for s in sets if self.v[i][s] > x]))

    def anyprice_share(self, i):
        sum_to_1 = [([1] * self.items, -1, False), ([-1] * self.items, 1, False)]
        return next(x for x in sorted(self.v[i]) if solvable(sum_to_1 + self.beyond_budget(i, x)))

    def equilibrium_rows(self, a):
        own = [self.budget_row(i, a[i], True) for i in self.agents]
        return own + [row for i in self.agents for row in self.beyond_budget(i, self.v[i][a[i]])]
