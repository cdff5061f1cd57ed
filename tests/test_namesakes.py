"""A built-in notion's name is compared with its definition."""

import json
from pathlib import Path

import pytest

import checker as c
from checker.language.models import ANY, Model
from checker.language.storing import restore, store
from checker.loading.claim_files import load_file
from checker.notions.catalog import ASSUMPTIONS, INDICES, MARKETS, PROPERTIES, WELFARES, WITH_REALS
from checker.notions.namesakes import all_names_are_genuine, namesakes
from checker.records.certificates import read_certificate

TESTS = Path(__file__).parent
MODELS = [Model(v, a, w) for v in ("goods", "chores", "mixed") for a in (True, False) for w in (None, (1, 3), ANY)]


def stored(function, model=MODELS[0]):
    return json.loads(json.dumps(store(c.always(agents=2, items=2, **model._asdict())(function).statement)))


def of_each(notion):
    return lambda p: c.forall(p.allocations, lambda a: notion(a) == notion(a.valued_by(p)))


BUILT_IN = [
    *ASSUMPTIONS.values(),
    *map(of_each, (PROPERTIES | WITH_REALS | MARKETS | INDICES | WELFARES).values()),
    of_each(lambda a: c.least_subsidy(a, 1) + c.maximin_share(a.problem, 0)),
    lambda p: c.forall(c.leximin(c.max_nash(p)), lambda a: c.exists(c.leximin.outcomes(p), lambda b: a == b)),
    lambda p: c.price(0.5, p.n + p.m) + c.price_of_fairness(c.ef1, c.nash, p) > c.price_of(c.gini, c.egalitarian, p),
    lambda p: c.strategy_proof(c.minimizing(c.envy), p) | c.exists(c.equilibria(c.greedy(c.gini), p)),
    lambda p: c.sd_envy_free(c.lexicographic, p) & c.sd_envy_free(c.max_weighted_nash.outcomes(p)),
    lambda p: c.forall(p.with_weight(0, times=2).allocations, c.ef1) | (c.anyprice_share(p.without(item=0), 1) > 0),
    lambda p: c.exists(p.allocations, lambda a: c.exists(p.prices, lambda q: c.competitive_equilibrium(a, q))),
    lambda p: c.surely_gains(c.max_nash, p, 0, p) & (c.competitive_ratio(c.leximin, c.utilitarian, p) > 1),
]


@pytest.mark.parametrize("model", MODELS)
def test_each_built_in_notion_is_genuine_in_each_model(model):
    compared = 0
    for function in BUILT_IN:
        try:
            tree = stored(function, model)
        except c.ClaimError:  # it has no meaning in this model
            continue
        assert all_names_are_genuine(*restore(tree))
        compared += 1
    assert compared > 25


def test_no_released_certificate_or_bundled_claim_has_a_namesake():
    certificates = [read_certificate(path) for path in TESTS.glob("certificates/*/*.json")]
    claims = [claim for path in TESTS.parent.glob("claims/*.py") for claim in load_file(path).claims]
    assert certificates and claims
    assert [name for each in (*certificates, *claims) for name in namesakes(*each.roots)] == []


def test_unweighted_formulas_do_not_pass_for_weighted_ones(shell):
    claim = "@always(agents=2, items=2)\ndef efx_is_mms(p): return forall(p.allocations.where(efx), mms)"
    shell.run("verify", shell.write(claim), "--certificates", ".")
    path = shell.folder / "efx_is_mms.json"
    assert shell.json("replay", path)["certificates"][0]["not_built_in"] == []
    document, weighted = json.loads(path.read_text()), {"values": "goods", "additive": True, "weights": ["1", "3"]}
    document["statement"]["nodes"][0][3] = weighted
    document |= {"format": 2, "model": weighted, "spans": [], "lemmas": [], "using": [], "proved_in_general": []}
    path.write_text(json.dumps(document))
    assert shell.json("replay", path)["certificates"][0]["not_built_in"] == ["efx", "maximin_share", "mms"]
    assert "`efx` here is not the built-in notion" in shell.run("replay", path).stdout.splitlines()[1]


def test_a_users_own_notion_under_a_built_in_name_is_remarked(shell):
    claim = """
        @notion
        def envy_free(a): return a.value(0) >= 0

        @always(agents=2, items=1)
        def it_exists(p): return exists(p.allocations, envy_free)
    """
    notice = "Notice: `envy_free` here is not the built-in notion"
    assert notice in shell.run("verify", shell.write(claim), "--certificates", ".").stdout
    replayed = shell.run("replay", "it_exists.json")
    assert replayed.returncode == 0 and notice in replayed.stdout


def test_a_function_passed_under_a_built_in_name_is_compared_too():
    def utilitarian(a):
        return a.value(0)

    assert namesakes(*restore(stored(lambda p: c.optimum(utilitarian, p) > 0))) == ["optimum"]
    own = restore(stored(lambda p: c.optimum(lambda a: a.value(0), p) > 0))
    assert namesakes(*own) == [] and not all_names_are_genuine(*own)


def test_one_variable_cannot_stand_for_two():
    tree = stored(lambda p: c.exists(p.allocations, c.envy_free))
    i, j = (k for k, node in enumerate(tree["nodes"]) if node[:2] == ["variable", "agent"])
    for node in tree["nodes"]:  # so that nobody envies herself
        node[2] = [i if arg == j else arg for arg in node[2]]
    assert namesakes(*restore(tree)) == ["envy_free"]


@pytest.mark.parametrize(
    "label", [["ef1", [None]], ["ef1", [None, "i"]], ["greedy", [None]], ["gini.outcomes", [None]]]
)
def test_a_false_label_is_found(label):
    tree = stored(lambda p: c.exists(p.allocations, c.envy_free))
    next(node for node in tree["nodes"] if node[0] == "named")[3] = label
    assert namesakes(*restore(tree)) == [label[0]]


def test_notions_of_a_fractional_allocation_are_told_from_namesakes():
    @c.notion
    def proportional(x):
        return x.value(0) >= 0

    def statement(p):
        return c.exists(p.fractional_allocations, lambda x: c.sd_envy_free(x) & proportional(x) & (c.gini(x) > 0))

    assert namesakes(*restore(stored(statement))) == ["proportional"]
