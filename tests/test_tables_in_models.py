"""Measuring and solving with chores, mixed items and weights, against brute force."""

import json
from fractions import Fraction
from itertools import product
from random import Random

import naive_models
import pytest
from click.testing import CliRunner

from checker.cli.solve import solve
from checker.language.models import Model
from checker.notions import catalog
from checker.reporting import allocations
from checker.tables.measuring import measure
from checker.tables.solving import optimum
from checker.tables.table import NamedTable

KINDS = [("chores", None), ("mixed", None), ("goods", (1, 3)), ("chores", (1, 3)), ("mixed", (2, 1))]


@pytest.mark.parametrize(("values", "weights"), KINDS)
def test_against_brute_force(values, weights, monkeypatch):
    random = Random(3)
    v = [naive_models.random_valuation(random, 4, values, True) for _ in range(2)]
    model = Model(values, True, weights and tuple(map(Fraction, weights)))
    table = NamedTable(tuple(tuple(Fraction(x[1 << o]) for o in range(4)) for x in v), model=model)
    naive = naive_models.Instance(v, weights or (1, 1), values)
    masks = dict(zip(product(range(2), repeat=4), naive_models.allocations(2, 4), strict=True))
    truths = {owners: naive.notions(a) for owners, a in masks.items()}
    for owners in random.sample(list(masks), 5):
        found = measure(table, owners, 60, lambda _: None)
        assert truths[owners].items() <= found.values.items()
        assert found.shares == [naive.share(0), naive.share(1)]
        assert "envy" in found.left_out
        assert json.loads(allocations.measurement_json(table, owners, found))["reasons"].keys() == found.failures.keys()
    for most, name in [(5000, "pmms"), (0, "ef1"), (0, "efx"), (0, "mms"), (0, "propx")]:
        monkeypatch.setattr(optimum, "_MOST_NESTED", most)
        aim = optimum.Aim(catalog.WELFARES["egalitarian"], -1)
        solution = optimum.solve(table, [aim], [catalog.PROPERTIES[name]], False, 60)
        best = max((min(v[0][a[0]], v[1][a[1]]) for x, a in masks.items() if truths[x][name]), default=None)
        assert (solution.is_settled, solution.results[0].value) == (True, best)


@pytest.mark.parametrize(
    ("text", "flags", "said"),
    [
        ("1,5,2\n4,1,2", "--costs --minimize egalitarian", "egalitarian = -8, proved"),
        ("1,5,2\n4,1,2", "--costs --one-each --maximize utilitarian --subject-to ef1", "utilitarian = -2, proved"),
        ("1,-5\n-4,-1", "--values mixed --maximize utilitarian", "utilitarian = 0, proved"),
        ("1,-5\n4,1", "--maximize utilitarian", "--values chores"),
        ("1,5\n4,1", "--values chores --maximize utilitarian", "--costs"),
        ("1,5\n4,1", "--costs --minimize gini", "only for goods"),
        ("1,5\n4,1", "--weights 1,2,3 --maximize nash", "lists 3 for 2 agents"),
        ("1,5\n4,1", "--weights 1,x --maximize nash", "--weights needs"),
    ],
)
def test_the_flags(tmp_path, text, flags, said):
    (tmp_path / "t.csv").write_text(text)
    result = CliRunner().invoke(solve, [str(tmp_path / "t.csv"), *flags.split()])
    assert said in (str(result.exception) if result.exit_code else result.output)
