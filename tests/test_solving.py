"""`measure` and `solve` against brute force."""

import json
import threading
from fractions import Fraction
from itertools import permutations, product
from random import Random

import naive
import pytest

from checker.notions import catalog
from checker.reporting import reasons
from checker.tables.measuring import measure
from checker.tables.solving import optimum, partitions, rivals
from checker.tables.solving.cpsat import solver_run
from checker.tables.solving.cpsat.linear_forms import Linear
from checker.tables.solving.optimum import Aim, solve
from checker.tables.table import NamedTable

NUMBERS = catalog.INDICES | catalog.WELFARES
CARS = ",Renault,Skoda,Toyota\nAlice,1,8,3\nBob,8,7,1\nCarol,18,1,8\n"


def named(u):
    return NamedTable(tuple(map(tuple, u)))


def random_table(random):
    values = random.choice([(0, 0, 1, 1, 2, 3, 5, Fraction(1, 2)), range(30), (0, 1), range(10**9, 10**9 + 9)])
    return naive.random_table(random, *random.choice([(2, 5), (3, 4), (3, 2), (1, 2)]), values)


@pytest.fixture(params=["numpy", "cp-sat"])
def engine(request, monkeypatch):
    if request.param == "cp-sat":
        monkeypatch.setattr(optimum, "MOST_ENUMERATED", 0)
        monkeypatch.setattr(optimum, "_MOST_NESTED", 0)
        monkeypatch.setattr(rivals, "_MOST_BY_KERNEL", 0)
    return request.param


def matchings(u):
    pairs = min(len(u), len(u[0]))
    partial = naive.allocations(u, partial=True)
    return [x for x in partial if len(set(x) - {None}) == pairs == len(x) - x.count(None)]


def check(u, aims, conditions, may_be_unproved=False, one_each=False):
    known = NUMBERS | catalog.PROPERTIES
    solution = solve(named(u), [Aim(known[x], sign) for x, sign in aims], [known[x] for x in conditions], one_each, 60)
    every = matchings(u) if one_each else naive.allocations(u)
    allowed = [x for x in every if all(getattr(naive, name)(u, x) for name in conditions)]

    def score(owners):
        return [sign * getattr(naive, name)(u, owners) for name, sign in aims]

    if solution.owners is not None:
        assert solution.owners in allowed
        assert [x.aim.sign * x.value for x in solution.results] == score(solution.owners)
    assert solution.is_settled or may_be_unproved, (u, aims, conditions, solution)
    if solution.is_settled:
        best = min(map(score, allowed), default=None)
        assert (solution.owners and score(solution.owners)) == best, (u, aims, conditions)


@pytest.mark.parametrize("name", NUMBERS)
def test_each_goal(engine, name):
    for seed in range(8):
        random, sign = Random(f"{name}{seed}"), (-1) ** seed
        searched = engine == "cp-sat" and (name == "atkinson" or (name, sign) == ("nash", 1))
        check(random_table(random), [(name, sign)], [], searched)


@pytest.mark.parametrize("name", catalog.PROPERTIES)
def test_each_condition(engine, name):
    for seed in range(5):
        random = Random(f"{name}{seed}")
        goal = random.choice([("gini", 1), ("gini", -1), ("utilitarian", 1), ("envy", -1), ("nash", -1)])
        u = random_table(random)
        check(u, [goal], [name], engine == "cp-sat" and max(map(max, u)) > 10**6)


@pytest.mark.parametrize(
    "aims",
    [
        [("envy", 1), ("gini", 1), ("utilitarian", -1)],
        [("gini", 1), ("nash", -1)],
        [("nash", -1), ("subjective_gini", 1)],
        [("egalitarian", -1), ("pareto_efficient", -1)],
        [("hoover", 1), ("envy_free", -1)],
    ],
)
def test_later_aims_break_ties(engine, aims):
    for seed in range(5):
        check(random_table(Random(seed)), aims, [])


def test_large_close_numbers(shell):
    """CP-SAT's presolve loses the optimum here."""
    rows = [[1, 1, 3, 3, 2, 1, 3, 2, 3], [2, 3, 1, 2, 1, 2, 1, 3, 1]]
    table = json.dumps(
        [[x * 10**10 + (7 * o + 3 * i) % 10 for o, x in enumerate(row)] + [0] * 14 for i, row in enumerate(rows)]
    )
    found = shell.json("solve", "-", "--minimize", "subjective_gini", "--subject-to", "eqx", stdin=table)
    u = naive.table([row[:9] for row in json.loads(table)])
    assert Fraction(found["value"]) == min(naive.subjective_gini(u, x) for x in naive.allocations(u) if naive.eqx(u, x))


@pytest.mark.parametrize(("aim", "choose"), [("--maximize", max), ("--minimize", min)])
def test_the_utilitarian_limit_settles_only_a_value_that_reaches_it(shell, aim, choose):
    """Round robin is tried first, and is never the best here."""
    u = naive.table(rows := [[9, 8, 2], [8, 2, 1], [1, 1, 3]])
    for flags, allowed in (([], naive.allocations(u)), (["--one-each"], permutations(range(3)))):
        best = choose(naive.utilitarian(u, owners) for owners in allowed)
        found = shell.json("solve", "-", aim, "utilitarian", *flags, stdin=json.dumps(rows))
        assert (found["value"], found["bound"], found["optimal"]) == (str(best), str(best), True)


@pytest.mark.parametrize("name", [name for name in NUMBERS if name != "utilitarian"])
@pytest.mark.parametrize(("aim", "choose"), [("--maximize", max), ("--minimize", min)])
def test_no_notion_is_settled_by_the_limit_of_another(shell, name, aim, choose):
    u = naive.table(rows := [[9, 8, 2, 5], [8, 2, 1, 7], [1, 1, 3, 4]])
    best = choose(getattr(naive, name)(u, owners) for owners in naive.allocations(u))
    found = shell.json("solve", "-", aim, name, stdin=json.dumps(rows))
    assert (found["value"], found["optimal"]) == (str(best), True)


def test_a_search_that_does_not_stop_proves_nothing(monkeypatch):
    released = threading.Event()
    monkeypatch.setattr(solver_run.cp_model.CpSolver, "solve", lambda *_: released.wait(60))
    monkeypatch.setattr(solver_run, "_GRACE", 0.01)
    outcome = solver_run.run(Linear(), [], None, 0.01, None, False)
    released.set()
    assert (outcome.is_complete, outcome.bound) == (False, None)


def test_numbers_past_64_bits(engine):
    check(naive.table([[10**30 + 1, 10**30, 1], [10**30, 10**30 + 2, 3]]), [("gini", 1)], [], engine == "cp-sat")


@pytest.mark.parametrize("name", ["subjective_gini", "envy", "gini"])
def test_one_item_each(name):
    for seed in range(12):
        u, sign = naive.random_table(Random(seed), 4, 4), (-1) ** seed
        solution = solve(named(u), [Aim(NUMBERS[name], sign)], [], True, 60)
        assert solution.is_settled and sorted(solution.owners) == [0, 1, 2, 3]
        assert sign * solution.results[0].value == min(
            sign * getattr(naive, name)(u, x) for x in permutations(range(4))
        )


def uneven_table(random, size):
    return naive.random_table(random, *size, random.choice([(0, 0, 1, 2, 5), range(30), range(10**6, 10**6 + 9)]))


@pytest.mark.parametrize("name", NUMBERS)
def test_each_goal_with_agents_or_items_left_over(engine, name):
    for size, sign in product([(2, 4), (3, 4), (4, 2), (1, 3), (3, 1)], (1, -1)):
        u = uneven_table(Random(f"{name}{size}{sign}"), size)
        searched = engine == "cp-sat" and (name == "atkinson" or (name, sign) == ("nash", 1))
        check(u, [(name, sign)], [], searched, one_each=True)


@pytest.mark.parametrize("name", catalog.PROPERTIES)
def test_each_condition_with_agents_or_items_left_over(engine, name):
    for size in [(3, 4), (3, 2)]:
        random = Random(f"{name}{size}")
        aims = [random.choice([("envy", 1), ("subjective_gini", -1), ("utilitarian", 1)]), ("gini", 1)]
        check(uneven_table(random, size), aims, [name], one_each=True)


def test_items_left_over_add_nothing_to_the_least_welfare(shell):
    """Round robin has 3 + 2, which is below the 6 of any allocation of all the items, and still not the least."""
    flags = "--minimize", "utilitarian", "--subject-to", "ef1", "--one-each"
    found = shell.json("solve", "-", *flags, stdin="3 2 1\n3 2 1")
    assert (found["value"], found["optimal"], sorted(found["bundles"])) == ("3", True, [[1], [2]])


def test_a_long_table_is_matched():
    rows = [[(7 * i + 3 * o) % 10 for o in range(3)] for i in range(200)]
    rows[50][0], rows[50][1], rows[90][0], rows[199][2] = 100, 99, 98, 20
    for table, owners in ((named(naive.table(rows)), (90, 50, 199)), (named(naive.table(rows)).transposed(), None)):
        solution = solve(table, [Aim(NUMBERS["utilitarian"], -1)], [], True, 60)
        assert solution.is_settled and solution.results[0].value == 98 + 99 + 20
        assert solution.owners == (owners or tuple({90: 0, 50: 1, 199: 2}.get(o) for o in range(200)))


def test_maximin_cuts():
    for seed in range(120):
        random = Random(seed)
        parts, top = random.randint(1, 4), random.choice([4, 12, 100, 10**12])
        row = [random.randint(0, top) for _ in range(random.randint(1, 8 if parts < 4 else 6))]
        assert partitions.maximin(row, parts, lambda: None) == naive.share(row, parts), (row, parts)


def test_every_measure_and_its_reason(engine):
    failed = set()
    for seed in range(40):
        random = Random(seed)
        table = named(u := random_table(random))
        owners = random.choice(naive.allocations(u, partial=seed % 4 == 0))
        found = measure(table, owners, 60, lambda activity: None)
        others = {
            name: value for name, value in found.values.items() if name not in catalog.WITH_REALS | catalog.MARKETS
        }
        assert others == {name: getattr(naive, name)(u, owners) for name in NUMBERS | catalog.PROPERTIES}
        assert found.shares == [naive.share(row, len(u)) for row in u]
        failed |= {name for name, failure in found.failures.items() if "a" in reasons.why(name, failure, table, owners)}
    assert failed == set(catalog.PROPERTIES | catalog.WITH_REALS | catalog.MARKETS)


def test_measure_on_the_papers_cars(shell):
    found = shell.json("measure", "-", "--owners", "2, Alice,3", "--plot", "cars.svg", stdin=CARS)
    assert (found["measures"]["gini"], found["maximin_shares"]) == ("0", ["1", "1", "1"])
    assert found["reasons"]["envy_free"] == "Carol envies Bob by 10: 8 against 18"
    assert "Lorenz" in (shell.folder / "cars.svg").read_text()
    for owners in ("1,2", "1,2,4", "0,1,2", "1,2,Dave"):
        assert shell.run("measure", "-", "--owners", owners, stdin=CARS).returncode == 2


def test_names_stay_text(shell):
    table = json.dumps({"<b>$x^$\x1b[2J": {"{o}": 1}, "李": {"{o}": 2}})
    done = shell.run("measure", "-", "--owners", "1", "--plot", "names.svg", stdin=table)
    assert (done.returncode, done.stderr) == (0, "") and "\x1b" not in done.stdout
    assert "&lt;b&gt;$x^$" in (shell.folder / "names.svg").read_text()


def test_what_solve_says(shell):
    hollow = shell.json("solve", "-", "--minimize", "gini", stdin="0,1\n2,0")
    assert (hollow["bundles"], hollow["value"]) == ([[0], [1]], "0") and "only because" in hollow["notices"][0]
    none = shell.json("solve", "-", "--maximize", "nash", "--subject-to", "envy_free", stdin="1\n1", code=1)
    assert (none["bundles"], none["optimal"], none["feasible"]) == (None, False, False)
    for flags in (["--minimize", "ef1"], [], ["--minimize", "gini", "--maximize", "nash"]):
        assert shell.run("solve", "-", *flags, stdin="1\n1").returncode == 2


def test_a_large_table_gets_a_bound_and_skips(shell):
    random = Random(0)
    table = json.dumps([[random.randint(10**8, 10**9) for _ in range(60)] for _ in range(9)])
    found = shell.json("solve", "-", "--maximize", "egalitarian", "--timeout", 1, stdin=table, code=3)
    assert not found["optimal"] and sorted(sum(found["bundles"], [])) == list(range(60))
    assert found["bound"] is None or int(found["bound"]) > int(found["value"])
    found = shell.json("measure", "-", "--owners", ",".join("1" * 60), "--timeout", 3, stdin=table)
    assert found["measures"]["gini"] == "8/9" and None in found["maximin_shares"] and found["skipped"]
