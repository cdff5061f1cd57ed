"""Random statements that use the whole language, as functions of a problem."""

from fractions import Fraction
from operator import and_, floordiv, mod, or_, sub
from random import Random

import checker as c
from checker.language.binders import heaviest_walk, sqrt
from checker.language.models import GOODS
from checker.language.problems import Problem
from checker.language.reals import between
from checker.language.specialising import in_model
from checker.language.tree import PROBLEM, Node
from checker.notions import catalog

INDICES = [c.hoover, c.atkinson, c.nash, c.gini, c.subjective_gini, c.envy, c.utilitarian, c.egalitarian]
PROPERTIES = list(catalog.PROPERTIES.values())
MECHANISMS = [c.minimizing, c.greedy]


class Generator:
    """`anonymous` statements name no agent or item and have no constant but 0, so that shortcuts apply to them."""

    def __init__(
        self,
        seed,
        linear=False,
        anonymous=False,
        mechanisms=True,
        model=None,
        reals=False,
        order=False,
        procedures=False,
    ):
        """With a `model`, they also use weights and sets, and only the notions that every model has.

        With `reals` they use payments and lotteries, and with `order` positions, picks, powers and walks.
        With `procedures` they use those, and the terms that steps are made of.
        """
        self.reals, self.order, self.procedures = reals, order, procedures
        self.mechanisms, self.model = mechanisms and not model, model
        self.indices = INDICES[-2:] if model else INDICES
        self.properties = [each for each in PROPERTIES if not model or each is not c.responsive]
        self.random, self.linear, self.anonymous = Random(seed), linear, anonymous
        self.p = Problem.around(Node("problem", PROBLEM, model=model))
        self.bound = {"agent": [], "item": [], "allocation": [], "payments": [], "lottery": []}

    def pick(self, *options):
        return self.random.choice(options)()

    def binding(self, sort, body):
        def function(member):
            self.bound[sort].append(member)
            try:
                return body()
            finally:
                self.bound[sort].pop()

        return function

    def member(self, sort):
        if self.bound[sort] and (self.anonymous or self.random.random() < 0.85):
            return self.random.choice(self.bound[sort])
        if sort == "agent" and self.bound["allocation"] and self.random.random() < 0.3:
            return self.random.choice(self.bound["allocation"]).owner(self.member("item"))
        return self.random.choice([0, 0, 1])

    def has(self, *sorts):
        return all(self.bound[sort] or (sort != "allocation" and not self.anonymous) for sort in sorts)

    def domain(self, depth):
        p = self.p
        sort = self.random.choice(["agent", "item"] + ["allocation"] * (2 - len(self.bound["allocation"])))
        domain = {"agent": p.agents, "item": p.items, "allocation": p.allocations}[sort]
        if sort == "item" and self.has("allocation", "agent") and self.random.random() < 0.5:
            domain = self.member_allocation().bundle(self.member("agent"))
        if sort == "allocation" and not self.bound["allocation"] and self.random.random() < 0.3:
            index = self.random.choice([c.envy, c.egalitarian] if self.linear else INDICES)
            kinds = MECHANISMS if self.mechanisms else [c.minimizing]
            domain = self.pick(
                lambda: p.partial_allocations, lambda: self.model or self.random.choice(kinds)(index).outcomes(p)
            )
            domain = p.partial_allocations if self.model else domain
        if sort == "item" and self.model and self.random.random() < 0.4:
            domain = self.combined(domain)
        if sort == "allocation" and self.bound["lottery"] and self.random.random() < 0.8:
            domain = self.random.choice(self.bound["lottery"]).outcomes
        if sort == "allocation" and self.procedures and self.random.random() < 0.7:
            domain = self.step() if self.bound["allocation"] else self.reached()
        if sort == "item" and self.procedures and self.bound["allocation"] and self.random.random() < 0.3:
            domain = self.member_allocation().unallocated
        chance = self.random.random()
        if depth > 0 and chance < 0.25:
            domain = domain.where(self.binding(sort, lambda: self.truth(depth - 1)))
        elif depth > 0 and chance < 0.4:
            domain = self.random.choice([c.argmin, c.argmax])(
                domain, self.binding(sort, lambda: self.number(depth - 1))
            )
        return sort, domain

    def some(self, sort, domain):
        """The domain, or a part of it that the utilities decide."""
        return self.pick(
            lambda: domain,
            lambda: domain.where(self.binding(sort, lambda: self.truth(0))),
            lambda: self.random.choice([c.argmin, c.argmax])(domain, self.binding(sort, self.leaf)),
        )

    def step(self, loops=True):
        """Allocations that may follow the innermost one. Without `loops`, each has one more item."""
        a, agents, items = self.bound["allocation"][-1], self.p.agents, self.p.items

        def each(sort, domain, body):
            return c.choose(self.some(sort, domain), self.binding(sort, body))

        def last(sort):
            return self.bound[sort][-1]

        def gift(among):
            return each("agent", agents, lambda: each("item", among, lambda: a.give(last("item"), last("agent"))))

        def wants(i, j):
            if self.random.random() < 0.6:
                return a.value(i, j) > a.value(i)
            return self.binding("agent", lambda: self.binding("agent", lambda: self.truth(0))(j))(i)

        def exchange():
            return each("agent", agents, lambda: a.swap(self.bound["agent"][-2], last("agent")))

        def improving(options):
            return options.where(lambda b: c.utilitarian(b) > c.utilitarian(a))

        others = [
            lambda: gift(items),
            lambda: a.rotations(wants),
            lambda: each("agent", agents, exchange),
            lambda: each("item", items, lambda: a.give(last("item"), None)),
            lambda: each(
                "item", items, lambda: each("agent", agents, lambda: a.swap(a.owner(last("item")), last("agent")))
            ),
        ]
        if not loops or self.random.random() < 0.3:
            return gift(a.unallocated)
        other = self.random.choice([improving, lambda options: options])(self.pick(*others))
        return other | gift(a.unallocated) if self.random.random() < 0.7 else other

    def procedure(self, loops=True):
        def within(p, body):
            outer, self.p = self.p, p
            try:
                return body()
            finally:
                self.p = outer

        def step(a):
            return within(a.problem, lambda: self.binding("allocation", lambda: self.step(loops))(a))

        def start(p):
            return within(
                p, lambda: self.some("allocation", self.pick(lambda: p.allocations, lambda: p.partial_allocations))
            )

        rises = self.random.choice([None, c.utilitarian, lambda a: (-c.count(a.unallocated), c.utilitarian(a))])
        return c.procedure(step, start=self.random.choice([None, None, start]), rises=rises)

    def reached(self):
        procedure = self.procedure()
        return self.random.choice([procedure.states, procedure.outcomes])(self.p)

    def about_a_procedure(self, depth):
        procedure, p = self.procedure(), self.p

        def quantified(domain):
            body = self.binding("allocation", lambda: self.truth(depth - 1))
            return self.random.choice([c.forall, c.exists])(domain, body)

        def expectation():
            return procedure.expected(p, self.binding("allocation", self.leaf)) <= self.leaf()

        return self.pick(
            lambda: procedure.ends(p),
            lambda: quantified(procedure.states(p)),
            lambda: quantified(procedure.outcomes(p)),
            lambda: c.count(procedure.outcomes(p)) > self.random.randint(1, 3),
            lambda: c.implies(procedure.ends(p), expectation()),
            expectation,
        )

    def combined(self, items):
        others = (
            [self.p.items.where(self.binding("item", lambda: self.leaf() > 0))] if self.random.random() < 0.2 else []
        )
        others += [self.member("item")] if self.has("item") else []
        others += [self.member_allocation().bundle(self.member("agent"))] if self.has("allocation", "agent") else []
        return self.random.choice([or_, and_, sub, sub])(items, self.random.choice(others)) if others else items

    def member_allocation(self):
        return self.random.choice(self.bound["allocation"])

    def expectation(self):
        body = self.binding("allocation", lambda: self.number(self.random.choice([0, 0, 1])))
        return self.random.choice(self.bound["lottery"]).expected(body)

    def place(self, sort):
        member = self.random.choice(self.bound[sort])
        options = [self.random.randint(0, 2) for _ in range(self.random.choice([1, 2, 3, 3, 3]))]
        return self.pick(lambda: member.number, lambda: c.pick(options, member))

    def over_reals(self, depth):
        sort, domain = "payments", self.p.payments
        if self.random.random() < 0.5:
            allocations = self.p.allocations
            if self.random.random() < 0.4:
                allocations = allocations.where(self.binding("allocation", lambda: self.truth(0)))
            sort, domain = "lottery", c.lotteries(allocations)
        body = self.binding(sort, lambda: self.truth(depth))
        return self.random.choice([c.forall, c.exists])(domain, body)

    def leaf(self):
        p, options = self.p, []
        if not self.anonymous:
            options += [lambda: self.random.choice([0, 1, 2, Fraction(1, 2)]) + 0 * p.n, lambda: p.n]
        if self.has("agent"):
            options.append(lambda: p.value(self.member("agent"), p.items))
        if self.model and self.has("agent"):
            options += [lambda: p.value(self.member("agent"), self.combined(self.combined(p.items)))] * 2
            options.append(lambda: p.weight(self.member("agent")) * p.value(self.member("agent"), p.items))
        if self.has("agent", "item"):
            options += [lambda: p.utility(self.member("agent"), self.member("item"))] * 3
        if self.has("allocation"):
            options += [
                lambda: self.random.choice(INDICES[-2:] if self.linear else self.indices)(self.member_allocation())
            ] * 2
        if self.has("allocation", "agent"):
            options += [lambda: self.member_allocation().value(self.member("agent"), self.member("agent"))] * 3
        if self.bound["payments"] and self.has("agent"):
            options += [lambda: self.random.choice(self.bound["payments"])[self.member("agent")]] * 6
        if self.bound["lottery"] and not self.bound["allocation"]:
            options += [self.expectation] * 8
        if self.order:
            options += [lambda s=sort: self.place(s) for sort in ("agent", "item") if self.bound[sort]] * 3
        whole = self.random.choice([c.total, c.smallest, c.largest])
        return self.pick(*options) if options else whole(p.agents, lambda i: whole(p.items, lambda o: p.utility(i, o)))

    def number(self, depth):
        if depth <= 0:
            return self.leaf()

        def x():
            return self.number(depth - 1)

        def folded():
            sort, domain = self.domain(depth - 1)
            binder = self.random.choice(
                [c.total, c.smallest, c.largest] + [c.product] * (sort == "agent" and not self.linear)
            )
            default = {"default": 0} if binder in (c.smallest, c.largest) and self.random.random() < 0.8 else {}
            return binder(domain, self.binding(sort, x), **default)

        def over_subsets():
            return c.largest(c.subsets(self.p.items), lambda s: c.total(s, self.binding("item", self.leaf)) - x())

        options = [self.leaf, lambda: x() + x(), lambda: x() - x(), lambda: abs(x() - x()), lambda: 2 * x()]
        options += [folded, folded, over_subsets, lambda: c.minimum(x(), x()), lambda: c.maximum(x(), x())]
        options += [lambda: c.when(self.truth(depth - 1), x(), x())]
        if not self.anonymous:
            options.append(lambda: c.count(self.domain(depth - 1)[1]))
        if not self.bound["allocation"] and self.mechanisms:
            mechanism = self.random.choice(MECHANISMS)(c.envy)
            options.append(lambda: mechanism.expected(self.p, self.binding("allocation", x)))
        if not self.linear:
            options += [lambda: x() * x(), lambda: x() / x(), lambda: c.price(x(), x())]
        if self.order:
            options += [lambda: (2 if self.linear else x()) ** (self.p.m - self.random.randint(0, 2))]
        if self.order and self.has("agent"):
            step = self.binding("agent", self.leaf)
            options += [lambda: heaviest_walk(self.p, self.member("agent"), lambda j, k: step(j) - 2 * step(k))]
        return self.pick(*options)

    def truth(self, depth):
        def compared():
            x, y = self.number(depth - 1), self.number(depth - 1)
            return self.pick(
                lambda: x < y, lambda: x <= y, lambda: x <= y, lambda: x == y, lambda: x != y, lambda: x > 0
            )

        def t():
            return self.truth(depth - 1)

        def quantified():
            sort, domain = self.domain(depth - 1)
            return self.random.choice([c.forall, c.exists])(domain, self.binding(sort, t))

        options = [compared]
        if self.has("allocation"):
            options.append(lambda: self.random.choice(self.properties)(self.member_allocation()))
        if self.has("allocation", "agent", "item"):
            options.append(lambda: self.member_allocation().owner(self.member("item")) == self.member("agent"))
        if depth > 0:
            options += [quantified] * (2 * depth) + [lambda: t() & t(), lambda: t() | t(), lambda: ~t()]
            options += [lambda: c.implies(t(), t()), lambda: c.iff(t(), t())]
        if self.reals and depth > 0 and len(self.bound["payments"] + self.bound["lottery"]) < 2:
            options.append(lambda: self.over_reals(depth - 1))
        return self.pick(*options)


class Related(Generator):
    """With views of the problem, rounding and square roots. With `reals`, also prices, intervals and fractions."""

    def __init__(self, seed, **style):
        super().__init__(seed, **style)
        self.bound |= {"prices": [], "fraction": [], "point": []}
        self.views = 0

    def on_a_view(self, body):
        outer = self.p
        views = [lambda: outer.with_weight(0, times=self.random.choice([2, Fraction(1, 3)]))] * (not self.anonymous)
        views += [lambda: outer.without(item=self.member("item"))] * 3 * self.has("item")
        views += [lambda: outer.without(agent=self.member("agent"))] * 2 * self.has("agent")
        if not views or self.views == 2:
            return body()
        self.p, self.views = self.pick(*views), self.views + 1
        try:
            return body()
        finally:
            self.p, self.views = outer, self.views - 1

    def member_allocation(self):
        a = super().member_allocation()
        return a.valued_by(self.p) if self.views and self.random.random() < 0.3 else a

    def unknowns(self):
        return self.pick(
            lambda: ("prices", self.p.prices),
            lambda: ("point", between(self.random.choice([0, -1]), Generator.leaf(self))),
            lambda: ("fraction", self.p.fractional_allocations) if self.is_additive else ("payments", self.p.payments),
        )

    @property
    def is_additive(self):
        return (self.model or GOODS).additive

    def over_reals(self, depth):
        sort, domain = self.unknowns()
        if self.random.random() < 0.7:
            return self.random.choice([c.forall, c.exists])(domain, self.binding(sort, lambda: self.truth(depth)))
        domain = domain.where(self.binding(sort, lambda: self.leaf() <= self.leaf()))
        extreme = self.random.choice([c.smallest, c.largest])
        return extreme(domain, self.binding(sort, lambda: self.number(1)), default=0) <= self.leaf()

    def leaf(self):
        p, last = self.p, {sort: members[-1] for sort, members in self.bound.items() if members}
        options = [super().leaf] * 4
        if "prices" in last and self.has("item"):
            options += [lambda: last["prices"][self.member("item")]] * 5
        if "point" in last:
            options += [lambda: last["point"]] * 5
        if "fraction" in last and self.has("agent", "item"):
            options += [lambda: last["fraction"].share(self.member("agent"), self.member("item"))] * 2
            options += [lambda: last["fraction"].value(self.member("agent"), self.member("agent"))] * 3
        if not self.anonymous and not self.reals:
            counted = [p.m, p.n, c.count(p.items.where(lambda o: p.utility(0, o) > 1)), 3 * p.weight(0)]
            options.append(lambda: self.random.choice([floordiv, mod])(self.random.choice(counted) - 2, 2))
        return self.pick(*options)

    def number(self, depth):
        chance = self.random.random()
        if chance < 0.25:
            return self.on_a_view(lambda: Generator.number(self, depth))
        if chance < 0.3 and not self.linear:
            return self.random.choice([sqrt(2), (sqrt(5) - 1) / 2, 1 - sqrt(3)]) * super().number(depth)
        return super().number(depth)

    def truth(self, depth):
        if self.random.random() < 0.3:
            return self.on_a_view(lambda: Generator.truth(self, depth))
        return super().truth(depth)


def random_procedure(seed, loops=True, linear=True, **style):
    """With `loops` its steps may also move, return, swap and rotate, so it may not end, and `rises` may be wrong."""
    return Generator(seed, linear=linear, **style).procedure(loops)


def statement(seed, depth=3, related=False, **style):
    with in_model(style.get("model") or GOODS):
        generator = (Related if related else Generator)(seed, **style)
        whole = generator.about_a_procedure if generator.procedures else generator.truth
        truth = generator.over_reals(depth) if generator.reals else whole(depth)
        return (truth & (generator.p.n > 0) if generator.model else truth).node
