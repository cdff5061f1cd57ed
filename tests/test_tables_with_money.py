"""fPO, subsidies and leximin on users' tables, against the notions and brute force."""

import json
from fractions import Fraction
from itertools import product
from random import Random

import pytest
from click.testing import CliRunner

import checker as c
from checker.cli.solve import solve
from checker.kernel.evaluation import Kernel
from checker.kernel.values import Table, plain
from checker.language.models import GOODS, Model
from checker.tables import fractional, subsidies
from checker.tables.solving import optimum
from checker.tables.solving.judge import THE_ALLOCATION, traced
from checker.tables.table import NamedTable

MODELS = [GOODS, Model(values="chores"), Model(values="mixed"), Model(weights=(Fraction(1), Fraction(2), Fraction(3)))]


def drawn(random, model=GOODS, n=3, m=3):
    low, high = -5 * (model.sign < 1), 5 * (model.sign > -1)
    rows = tuple(tuple(Fraction(random.randint(low, high)) for _ in range(m)) for _ in range(n))
    return NamedTable(rows, model=model)


def by_kernel(notion, named, owners):
    table = Table.of(named.rows)
    return Kernel(table).evaluate(traced(notion, named.model), {THE_ALLOCATION: table.assign(owners)})


@pytest.mark.parametrize("model", MODELS)
def test_measures_agree_with_the_notions(model):
    random = Random(1)
    for _ in range(40):
        table, owners = drawn(random, model), tuple(random.choice([0, 1, 2, 0, 1, 2, None]) for _ in range(3))
        assert (fractional.improvement(table, owners, lambda: None) is None) == by_kernel(c.fpo, table, owners)
        found = subsidies.least_subsidies(table, owners, lambda: None)
        assert isinstance(found, list) == by_kernel(c.envy_freeable, table, owners)
        if isinstance(found, list):
            assert found == [plain(by_kernel(lambda a, i=i: c.least_subsidy(a, i), table, owners)) for i in range(3)]


@pytest.mark.parametrize("enumerated", [True, False])
@pytest.mark.parametrize(("seed", "n", "m"), [(0, 3, 4), (1, 3, 2), (2, 2, 3), (3, 1, 2)])
def test_solving_agrees_with_brute_force(monkeypatch, tmp_path, enumerated, seed, n, m):
    table, every = drawn(Random(seed), n=n, m=m), list(product(range(n), repeat=m))
    (path := tmp_path / "t.json").write_text(json.dumps([list(map(int, row)) for row in table.rows]))

    def solved(*flags):
        answer = json.loads(CliRunner().invoke(solve, [str(path), "--json", *flags], catch_exceptions=False).stdout)
        assert answer["optimal"]
        return [Fraction(x["value"]) for x in [answer, *answer["then"]]]

    def utilities(owners):
        return sorted(table.worth(i, bundle) for i, bundle in enumerate(table.bundles(owners)))

    best = max(min(utilities(x)) for x in every if by_kernel(c.fpo, table, x))
    assert solved("--maximize", "egalitarian", "--subject-to", "fpo") == [best]
    monkeypatch.setattr(optimum, "MOST_ENUMERATED", optimum.MOST_ENUMERATED * enumerated)
    assert solved("--maximize", "leximin") == max(map(utilities, every))
    payments = [subsidies.least_subsidies(table, x, lambda: None) for x in every]
    assert solved("--minimize", "subsidy") == [min(sum(x) for x in payments if isinstance(x, list))]
