"""Attempts to have check.py confirm a false verdict. A campaign takes more seeds when it is called by hand."""

import gzip
import json
import pickle
from collections import Counter
from contextlib import suppress
from copy import deepcopy
from fractions import Fraction
from functools import cache
from itertools import product
from math import prod
from pathlib import Path
from random import Random
from unittest.mock import patch

import pytest
from forging import CHECKED, GAPS, UNREADABLE, WRONG, forged, run, table, with_proofs
from generating import statement
from test_certifying import STYLES, denial, obligation_that
from test_models import random_rows
from test_soundness import by_kernel

import checker as c
from checker.certifying import check, proving
from checker.certifying.clauses import Clauses
from checker.deciding.settings import Settings
from checker.deciding.verdicts import decide
from checker.engines.analysis.symmetry import Symmetry
from checker.engines.budget import Budget, Deadline, GaveUpError
from checker.engines.formulas.formulas import FALSE
from checker.engines.one_size.shortcuts import NAMES, SEARCHES
from checker.engines.outcomes import NotApplicable, Proved
from checker.kernel.evaluation import UndecidedError
from checker.kernel.values import plain
from checker.language.errors import ClaimError
from checker.language.models import GOODS
from checker.language.storing import restore
from checker.records.tables import read_stored
from checker.reporting.certificates import CertificateFolder
from checker.workers.crew import Crew
from checker.workers.failures import FaultError, TroubleError


@pytest.fixture
def code(tmp_path):
    return lambda document, **chosen: run(with_proofs(document, **chosen), tmp_path)[0]


def first(p):
    return p.utility(0, 0)


def always(function, agents=1, items=1, **options):
    return c.always(agents=agents, items=items, name="x", **options)(function)


def is_met(obligation, model, rules, meddle=lambda clauses: None):
    """Whether steps are found under these rules, when every fact may be used, and check.py accepts them."""
    try:
        meddle(clauses := Clauses(obligation, model, rules))
        clauses._unwritten += sorted(clauses.facts)
        steps = clauses.opening if check.FALSE in clauses.facts else list(proving._steps(clauses, Budget(0.3)))
        check.meet(obligation, model, json.loads(json.dumps(rules | {"steps": steps})), Path())
    except (GaveUpError, check.Wrong, check.Gap):
        return False
    return True


# Forged verdicts. Each stands beside a true one that passes, so that it is the lie that is refused.


def test_a_term_without_a_value_gives_a_quantifier_no_two_answers():
    def holds(p):
        absurd = c.exists(p.payments, lambda paid: (paid[0] == 0) & (1 / (2 * paid[0]) == 1))
        return c.implies((first(p) > 5) & (first(p) < 3), absurd) & (first(p) >= 1)

    def at_0(clauses):
        for place in range(len(clauses.meaning.quantifiers)):
            clauses.open_with("instance", place, [[]])

    assert not is_met(*obligation_that(always(holds).statement, (1, 1)), {}, at_0)
    claim = always(holds, assume=lambda p: first(p) > 2)
    assert is_met(*obligation_that(claim.statement, (1, 1), claim.assumption), {}, at_0)


@pytest.mark.parametrize(("bound", "entry", "expected"), [(1, "1/2 + 9*eps", WRONG), (Fraction(1, 3), "1/2", CHECKED)])
def test_the_member_that_refutes_a_family_is_one_table(code, bound, entry, expected):
    claim = c.example([[c.eps]], eps=(0, 1))(lambda p: first(p) < bound)
    assert code(forged(claim, "refuted", witness=table([entry], at_eps="1/2"))) == expected


def test_eps_needs_an_interval(code):
    claim = c.example([[c.eps]], eps=(0, 1))(lambda p: first(p) == c.eps)
    document = forged(claim, witness=table(["eps"], eps=["0", "1"]))
    assert code(deepcopy(document)) == CHECKED
    assert code(document | {"cases": [table([2])], "witness": table([2], at_eps="2")}) != CHECKED
    shown = table([2], at_eps="2")
    assert code(document | {"kind": "sometimes", "cases": [], "witness": shown}) != CHECKED


def test_a_family_has_no_member_where_it_divides_by_0(code):
    document = forged(c.example([[c.eps]], eps=(0, 1))(lambda p: first(p) > 4), "refuted")
    document["cases"][0]["utilities"] = [["1/(2*eps - 1)**2"]]
    assert code(document | {"witness": table([4], at_eps="1/4")}) == CHECKED
    assert code(document | {"witness": table([1], at_eps="1/2")}) == WRONG


def may_be_high(p):
    return c.exists(p.reports, lambda told: first(told) > 2)


@pytest.mark.parametrize("holds", [may_be_high, lambda p: c.exists(p.agents.where(lambda i: may_be_high(p)))])
@pytest.mark.parametrize("kind", ["example", "sometimes"])
def test_the_authors_bids_must_do_with_no_others(code, kind, holds):
    for bid, further in product([1, 3], [[], [[["3"]]]]):
        document = forged(c.example([[1]], bids=[[bid]])(holds), kind=kind)
        witness = document["cases"][0] | {"further_bids": further}
        assert (code(document | {"witness": witness}) == CHECKED) == (bid == 3)


@pytest.mark.parametrize(("least", "expected"), [(0, CHECKED), (2, GAPS)])
def test_a_vacuous_worst_case_is_not_refuted(code, least, expected):
    claim = c.worst_case(agents=1, items=1, assume=lambda p: (first(p) >= least) & (first(p) <= 1))(first)
    document = forged(claim, "refuted", upper="1", equals="5")
    assert code(document, **({} if least else {"table": table([1])})) == expected


@pytest.mark.parametrize(
    ("entry", "high", "true"), [("1 - eps", 1, "proved"), ("eps", 1, "repaired"), ("1 - eps", 2, "repaired")]
)
def test_a_given_family_nears_the_value_at_its_lower_end_and_meets_the_assumption_throughout(code, entry, high, true):
    claim = c.worst_case(agents=1, items=1, values="mixed", assume=lambda p: abs(2 * first(p) - 1) <= 1)(first)
    fields = {"cases": [table([entry], eps=["0", str(high)])], "witness": table([1]), "attained": True}
    for verdict in ("proved", "repaired"):
        document = forged(claim, verdict, lower="1", upper="1", value="1", **fields)
        assert (code(document, eps="3/2") == CHECKED) == (verdict == true)


@pytest.mark.parametrize(
    ("options", "rows", "fields"),
    [
        ({}, [[-1, 0]], {}),
        ({}, [[7, 0, 0]], {}),
        ({}, [["7 - eps", 0]], {"eps": ["0", "8"]}),
        ({}, [["7 + eps", 0]], {"eps": ["1", "1"]}),
        ({}, [[7, 0]], {"weights": ["5"]}),
        ({}, [[7, 0]], {"bundle_values": [["0", "1", "1", "1"]]}),
        ({"assume": lambda p: first(p) < 5}, [[7, 0]], {}),
        ({"values": "chores"}, [[7, 0]], {}),
        ({"weights": c.ANY}, [[7, 0]], {"weights": ["0"]}),
        ({"weights": [2]}, [[7, 0]], {"weights": ["3"]}),
        ({"additive": False}, [[7, 0]], {"bundle_values": [["0", "7", "0", "6"]]}),
        ({"additive": False}, [[7, 1]], {"bundle_values": [["1", "7", "1", "7"]]}),
        ({"additive": False}, [[0, 0]], {"bundle_values": [["0", "7", "0", "7"]]}),
    ],
)
def test_a_witness_is_of_the_model_the_sizes_and_the_assumption(code, options, rows, fields):
    def refuted(witness, **options):
        return code(forged(always(lambda p: first(p) == 0, items=2, **options), "refuted", witness=witness))

    assert refuted(table([7, 0])) == CHECKED != refuted(table(*rows, **fields), **options)


def test_what_is_printed_is_what_is_checked(tmp_path):
    halved = always(lambda p: first(p) / Fraction(1, 2) >= -1)
    assert "divide(p.utility(agent 0, item 0), 1/2)" in run(forged(halved), tmp_path)[1]
    long = c.example([[1] * 60] * 9 + [[77] * 60])(lambda p: p.n == 1)
    assert '"77"' in run(forged(long), tmp_path)[1]
    assert "upper" not in run(forged(halved, upper="3"), tmp_path)[1]
    chores = forged(always(lambda p: first(p) <= 0, values="chores"))
    assert "chores" in run(chores | {"model": {"x": "goods " * 500} | chores["model"]}, tmp_path)[1]
    capped = c.worst_case(agents=1, items=1)(lambda p: c.minimum(first(p), 1))
    assert "77" not in run(forged(capped, lower="1", witness=table([77]), attained_by=table([1])), tmp_path)[1]


# Each rule, on a false claim that it would prove.


def rises(p):
    return p.utility(0, 0) >= p.utility(0, 1)


def by_place(p, better):
    return c.forall(p.items, lambda x: c.forall(p.items, lambda y: c.implies(x < y, better(x, y))))


def first_has_more(p):
    return c.forall(p.allocate([[0], [1]]).bundle(0), lambda o: c.forall(p.items, lambda x: u(p, o) >= u(p, x)))


def u(p, item):
    return p.utility(0, item)


def is_keen(p, agent):
    return p.value(agent, p.items) > 0


def later_is_no_keener(rank):
    def holds(p):
        def follows(i, j):
            return c.implies((rank(p, i) == 1) & (rank(p, j) == 2) & is_keen(p, j), is_keen(p, i))

        return c.forall(p.agents, lambda i: c.forall(p.agents, lambda j: follows(i, j)))

    return holds


SORTED, BY_AGENTS, NO_TIES = {"sorted_by": 0}, {"sorted_by": 0, "agents_by": [[1]]}, {"no_ties": True}
EQUAL = {"equal_rows": [[0, 1]]}
UNSOUND = {
    "named items": (always(rises, items=2), SORTED),
    "items in the assumption": (always(lambda p: p.n > 1, items=2, assume=lambda p: ~rises(p)), SORTED),
    "places of items": (always(lambda p: by_place(p, lambda x, y: u(p, x) >= u(p, y)), items=2), SORTED),
    "an allocation": (always(first_has_more, agents=2, items=2), SORTED),
    "named agents": (always(lambda p: c.implies(is_keen(p, 2), is_keen(p, 1)), agents=3), BY_AGENTS),
    "places of agents": (always(later_is_no_keener(lambda p, i: i.number), agents=3), BY_AGENTS),
    "picks": (always(later_is_no_keener(lambda p, i: c.pick([0, 1, 2], i)), agents=3), BY_AGENTS),
    "weights": (always(later_is_no_keener(lambda p, i: p.entitlement(i)), agents=3, weights=[3, 1, 2]), BY_AGENTS),
    "a tie": (always(lambda p: first(p) != u(p, 1), items=2), NO_TIES),
    "a tie in a maximum": (always(lambda p: c.maximum(first(p), u(p, 1)) + first(p) > 0, items=2), NO_TIES),
    "a tie in a divisor": (always(lambda p: 1 / first(p) > 0), NO_TIES),
    "unequal rows": (always(c.identical, agents=2, assume=lambda p: first(p) >= p.utility(1, 0)), EQUAL),
    "partly equal rows": (always(c.identical, agents=2, items=2, assume=lambda p: first(p) == p.utility(1, 0)), EQUAL),
    "rows that may be equal": (always(c.identical, agents=2, assume=lambda p: c.identical(p) | (first(p) > 1)), EQUAL),
    "equal singles": (always(c.identical, 2, 2, additive=False, assume=lambda p: first(p) == p.utility(1, 0)), EQUAL),
}


def never_equal(proof):
    """What `no_ties` allows: of p > 0 and -p > 0, one holds."""
    for literal in range(len(proof.f.terms)):
        if polynomial := proof.comparison(literal):
            other = proof.atom(proof.algebra.scaled(-1, polynomial))
            proof._give([literal, other], ["sum", [[1, -literal], [1, -other]]])


@pytest.mark.parametrize("name", UNSOUND)
def test_a_rule_proves_a_false_claim_only_without_its_condition(name):
    claim, rules = UNSOUND[name]
    arguments = *obligation_that(claim.statement, claim.sizes[0], claim.assumption), rules
    meddle = [never_equal] * (rules is NO_TIES)
    assert not is_met(*arguments, *meddle)
    with patch.multiple(
        check.Proof,
        movable=lambda proof, sort: range(proof.obligation.size[sort == "item"]),
        asserts_only_strictly=lambda proof: True,
        has_equal_rows=lambda proof, i, j: True,
    ):
        assert is_met(*arguments, *meddle)


@pytest.mark.parametrize("style", STYLES)
def test_no_rules_and_instances_prove_what_the_kernel_refutes(style, seeds=range(14)):
    tried = 0
    for seed in seeds:
        random, options = Random(seed), STYLES[style](seed) | {"depth": 2, "linear": True, "anonymous": seed % 3 > 0}
        node = statement(seed, **options)
        model = node.model or GOODS
        size = (2, 1) if style == "reals" else (2, 2) if model.listed_weights else random.choice([(2, 2), (3, 2)])
        with suppress(UndecidedError):
            value = by_kernel(node, random_rows(random, model, *size))
            tests = [[random.randint(-1, 1) for _ in range(size[1])] for _ in range(2)]
            rules = {"sorted_by": random.randrange(2), "agents_by": tests}

            def meddle(clauses, random=random):
                for place, (_, domain, *_) in enumerate(clauses.meaning.quantifiers[:3]):
                    one = random.randrange(-1, domain.size + 1)
                    clauses.open_with("instance", place, [[[str(int(k == one))]] for k in range(domain.size)])

            false = obligation_that(denial(node) if value is True else node, size)
            assert not is_met(*false, rules, meddle) and not is_met(*false, rules | NO_TIES, never_equal), seed
            tried += 1
    assert tried > len(seeds) / 2


# Proofs that two values differ, each with one false step. The facts are that neither x > y nor y > x.
FALSE_STEPS = {
    "a fact": lambda more, less: [["fact", more], ["fact", -more], ["chain", [], [0, 1]]],
    "a part": lambda more, less: [["part", -more, more], ["fact", -more], ["chain", [], [1, 0]]],
    "a weight below 0": lambda more, less: [["sum", [[1, more], [-1, more], [1, -less], [-1, -less]]]],
    "a weight of 0": lambda more, less: [["sum", [[0, more]]]],
    "a sum of 0": lambda more, less: [["sum", [[1, -more], [1, -less]]]],
    "a square": lambda more, less: [["sum", [[1, more, more]]]],
    "a hint with two literals": lambda more, less: [["all", more], ["fact", -more], ["chain", [], [0, 1]]],
}


@pytest.mark.parametrize("name", FALSE_STEPS)
def test_a_false_step_is_refused(name):
    proof = check.Proof(*obligation_that(UNSOUND["a tie"][0].statement, (1, 2)), {})
    with pytest.raises(check.Wrong):
        for step in FALSE_STEPS[name](*(-fact for fact in proof.f.conjuncts(proof.root))):
            proof.step(*step)


def test_a_proof_must_end_in_a_contradiction():
    arguments = obligation_that(always(rises, items=2).statement, (1, 2))
    with pytest.raises(check.Wrong, match="does not reach"):
        check.meet(*arguments, {"steps": [["fact", check.Proof(*arguments, {}).root]]}, Path())


@pytest.mark.parametrize("paid", [-1, 1])
def test_an_instance_is_in_its_domain(paid):
    claim = always(lambda p: c.exists(p.payments, lambda payments: payments[0] == paid))
    arguments = *obligation_that(claim.statement, (1, 1)), {}
    assert is_met(*arguments, lambda clauses: clauses.open_with("instance", -1, [[[str(paid)]]])) == (paid > 0)


# Mutations of true certificates, judged by the kernel.


def share(p):
    return c.smallest(p.items, lambda o: u(p, o)) / p.value(0, p.items)


@cache
def true_certificates():
    ef1, envy_free = (lambda p, x=x: c.exists(p.allocations, x) for x in (c.ef1, c.envy_free))
    few = {"agents": 1, "items": 2, "assume": lambda p: p.value(0, p.items) > 0}
    half = {"lower": "1/2", "upper": "1/2", "value": "1/2", "attained": True, "witness": table([1, 1])}
    example = forged(c.example([[1, 2], [2, 1]])(envy_free))
    example["cases"].append(table([1, 1], [1, 1]))
    documents = [
        forged(always(ef1, 2, [2, 3])),
        forged(always(lambda p: c.exists(p.allocations, c.efx0), 2, 3, values="chores", assume=c.identical)),
        forged(always(lambda p: c.forall(p.allocations.where(c.envy_free), c.proportional), 2, 2, weights=[1, 2])),
        forged(always(lambda p: u(p, 0) * u(p, 1) <= p.value(0, p.items) ** 2, 1, 2, additive=False)),
        forged(always(envy_free, 2, [1, 2]), "refuted", witness=table([1], [1])),
        forged(always(ef1, 2, 1, assume=lambda p: first(p) + 1 < p.utility(0, 0)), "vacuous", sizes_empty=[[2, 1]]),
        forged(c.sometimes(agents=2, items=2)(lambda p: ~ef1(p)), "refuted"),
        forged(c.sometimes(agents=2, items=1, witness=[[1], [1]])(envy_free), "repaired", witness=table([0], [1])),
        forged(c.worst_case(**few)(share), equals="1/2", **half),
        forged(c.worst_case(**few, witness=[[1, 2]])(share), "repaired", **half),
        example | {"witness": example["cases"][0]},
    ]
    return [with_proofs(each, table=table([-1] * 3, [-1] * 3)) for each in documents]


def places(value):
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from places(value[key])


ALIKE = [
    *(check.VERDICTS, list(check.KINDS), ["goods", "chores", "mixed"], ["<", "<=", ">", ">=", "==", "!="]),
    *(["forall", "exists"], ["and", "or", "implies", "iff"], ["smallest", "largest", "total"], ["fact", "all"]),
    *(["add", "subtract", "multiply", "divide"], ["0", "1", "2", "-1", "1/2", "1/3", "unbounded"]),
]


def mutate(document, random):
    """One field: as often of the verdict as of the statement or of the proof."""
    rest = [(document, key) for key in document if key not in ("statement", "proof")]
    rest += [place for _, key in rest for place in places(document[key])]
    holder, key = random.choice(random.choice([rest, *(list(places(document[x])) for x in ("statement", "proof"))]))
    value = holder[key]
    if random.random() < 0.15:
        holder[key] = deepcopy(random.choice([None, [], {}, 0, True, "", 1.0, "any", [[2, 2]], [["any", 2]]]))
    elif type(value) in (int, bool):
        holder[key] = not value if type(value) is bool else random.choice([value + 1, value - 1, -value, 0])
    elif isinstance(value, list) and value:
        value.insert(random.randrange(len(value)), deepcopy(random.choice(value))) if random.random() < 0.3 else None
        value.pop(random.randrange(len(value)))
    elif isinstance(value, str):
        holder[key] = random.choice(next((x for x in ALIKE if value in x), list(check.OPERATIONS)))
    else:
        del holder[key]


def is_false(document):
    """Whether the kernel shows that, on the certificate's own tables and small ones. None if it cannot read it."""
    try:
        node, assumption = restore(document["statement"])
        model, random = node.model or GOODS, Random(0)
        own = [read_stored(x, model).utilities for x in [*document["cases"], document.get("witness") or None] if x]
    except ClaimError:
        return None

    def value(rows):
        if assumption and (is_assumed := by_kernel(assumption, rows)) is not True:
            return is_assumed or None
        return by_kernel(node, rows)

    kind, verdict, sizes = document["kind"], document["verdict"], [tuple(size) for size in document["sizes"]]
    given, shown = list(map(value, own[: len(document["cases"])])), list(map(value, own[len(document["cases"]) :]))
    if verdict == "unknown":
        return False
    if kind == "example":
        return all(x is True for x in given) != (verdict == "proved")
    if kind != "worst_case" and verdict in (["refuted"] if kind == "always" else ["proved", "repaired"]):
        is_outside = (len(own[-1]), len(own[-1][0])) not in sizes and not document.get("spans")
        return shown != [kind == "sometimes"] or is_outside or (verdict == "repaired") == all(given)
    seen = [x for size in sizes for _ in range(40) if (x := value(random_rows(random, model, *size))) is not None]
    if verdict == "vacuous" or "undefined" in seen:
        return bool(seen)
    if kind != "worst_case":
        return any(x != (kind == "always") for x in seen)
    most, equals = max(map(plain, seen + shown)), document.get("equals")
    if verdict == "refuted":
        return str(most) == equals
    is_reached = all(x is not None and plain(x) == most for x in given)
    return {document["value"], equals or str(most)} != {str(most)} or is_reached != (verdict == "proved")


def test_the_certificates_to_mutate_are_true(tmp_path):
    assert {(run(each, tmp_path)[0], is_false(each)) for each in true_certificates()} == {(CHECKED, False)}


def test_no_mutation_that_passes_is_false(tmp_path, seeds=range(400)):
    seen = Counter()
    for seed in seeds:
        document = deepcopy((random := Random(seed)).choice(true_certificates()))
        for _ in range(random.choice([1, 1, 2])):
            with suppress(IndexError):  # an earlier mutation left nothing there
                mutate(document, random)
        seen[outcome := run(document, tmp_path)[0]] += 1
        if outcome == CHECKED:
            assert not (answer := is_false(document)), seed
            seen["unjudged"] += answer is None
    assert min(seen[CHECKED], seen[WRONG], seen[UNREADABLE]) > len(seeds) / 20 > seen["unjudged"]


def test_no_proof_serves_another_verdict_statement_size_or_model(tmp_path):
    moved = []
    for document, other in product(true_certificates(), repeat=2):
        for keys in (["statement", "model"], ["kind"], ["verdict"], ["sizes", "sizes_proved"], ["witness", "cases"]):
            moved.append(deepcopy(document | {key: other.get(key) for key in keys}))
        for model in [other["model"]] * (other["model"] != document["model"]):
            moved.append(changed := deepcopy(document) | {"model": model})
            for node in changed["statement"]["nodes"]:
                node[3] = model if node[0] == "problem" else node[3]
    seen = Counter()
    for document in map(json.loads, dict.fromkeys(map(json.dumps, moved))):
        with suppress(check.Wrong, check.Unreadable):
            names = [each.name for each in check.Certificate(document).obligations() if each.table is None]
            document["proof"]["parts"] |= dict(
                zip(names, list(document["proof"]["parts"].values())[::-1], strict=False)
            )
        seen[outcome := run(document, tmp_path)[0]] += 1
        assert outcome != CHECKED or not is_false(document)
    assert seen[CHECKED] and seen[WRONG] > 100


def test_no_mutated_step_adds_a_false_clause(seeds=range(12)):
    """Judged on tables, where only a fact and what follows from it may fail."""
    document = json.loads((Path(__file__).parent / "certificates" / "proofs" / "in_a_file.json").read_text())
    (obligation,) = check.Certificate(document).obligations()
    rules, steps = proving.prove(obligation._replace(size=(2, 3)), check.Model(), Budget(20))
    steps, seen = json.loads(json.dumps(list(steps))), Counter()
    for seed in seeds:
        random, proof = Random(seed), check.Proof(obligation._replace(size=(2, 3)), check.Model(), rules)
        tables = [[random.randrange(1, 10**9) for _ in proof.f.signs] for _ in range(20)]

        def holds(literal, values, terms=proof.f.terms):
            if isinstance(term := terms[abs(literal)], tuple):
                return all(holds(part, values) for part in term) == (literal > 0)
            return (sum(k * prod(values[x] for x in xs) for xs, k in term.terms.items()) > 0) == (literal > 0)

        for step in steps:
            for _ in range(3 * (step[0] != "atom")):
                mutate(dict.fromkeys(["statement", "proof", "rest"], changed := deepcopy(step)), random)
                with suppress(check.Wrong, check.Unreadable, TypeError, ValueError, LookupError):
                    seen["tried"] += changed != step
                    proof.step(*changed)
                    clause, hints = proof.clauses.pop(), changed[2] if changed[0] == "chain" else []
                    given = [proof.clauses[hint] for hint in hints if -len(proof.clauses) <= hint < len(proof.clauses)]
                    for values in tables if changed != step and changed[0] != "fact" else ():
                        true = [any(holds(x, values) for x in each) for each in (clause, *given)]
                        assert true[0] or not all(true[1:]), seed
                    seen["accepted"] += changed != step
            proof.step(*step)
    assert seen["tried"] > 2 * seen["accepted"] > len(seeds)


# Faults in the main prover.


class InThisProcess:
    """A worker that shares the test's patches."""

    def run(self, call, seconds):
        task, arguments = pickle.loads(call)
        try:
            return task(*arguments, Deadline(seconds))
        except LookupError as error:  # a fault may leave nothing to write in Lean
            raise TroubleError(repr(error)) from None

    def wait_until_ready(self):
        pass

    interrupt = close = wait_until_ready


def returning(value):
    return lambda *arguments: value


def some(condition, agents=2, items=3, **options):
    return always(lambda p: c.exists(p.allocations, condition), agents, items, **options)


def no_lottery_is_fair(p):
    return c.exists(c.lotteries(p.allocations), lambda x: x.expected(lambda a: a.value(0)) > first(p))


def all_alike(root, size):
    return Symmetry(*((tuple(range(count)),) for count in size))


FAIR, PROVED = some(c.envy_free), returning(Proved())
TWICE_HER_SHARE = some(lambda a: c.forall(a.problem.agents, lambda i: a.value(i) >= 2 * c.maximin_share(a.problem, i)))
BY_SIGN = c.algorithm(lambda u: [[0], [1]] if u[0][0] else [[1], [0]])
# For each shortcut: a false claim, what is replaced, by what, and the other shortcuts that it needs.
FAULTS = {
    "encoder": (FAIR, "formulas.encoder.Encoder.isolated", returning((FALSE, FALSE))),
    "representatives": (
        always(lambda p: c.forall(p.items, lambda o: u(p, o) <= first(p)), items=2),
        *("analysis.symmetry.Symmetry.of", all_alike),
    ),
    "sorting": (always(rises, items=2), "analysis.symmetry.Symmetry.of", all_alike),
    "splitting": (FAIR, "one_size.shortcuts.splitting.split", returning([]), "sorting"),
    "ties": (always(lambda p: first(p) > 0), "one_size.shortcuts.ties.can_be_ignored", returning(True)),
    "ranks": (FAIR, "one_size.methods.Attempt.by_ranks", PROVED, "ties", "sorting"),
    "clauses": (FAIR, "one_size.shortcuts.clauses.Clauses.model", returning(None), "ties", "sorting"),
    "scale": (always(lambda p: first(p) * u(p, 1) < 2, items=2), "one_size.shortcuts.scale.fixed", returning(FALSE)),
    "demand": (some(lambda a: c.nash(a) > 1), "one_size.shortcuts.demand.OnDemand.decide", PROVED),
    "disjuncts": (
        always(lambda p: first(p) * u(p, 1) < 2, items=2),
        *("one_size.shortcuts.disjuncts.alternatives", returning([FALSE])),
    ),
    "extremes": (
        TWICE_HER_SHARE,
        *("one_size.shortcuts.extremes.Extremes.stand_in", lambda extremes, _: extremes.numbers.zero),
    ),
    "products": (some(c.envy_free, weights=c.ANY), "one_size.methods.Attempt.without_products", PROVED),
    "instances": (always(no_lottery_is_fair, 2), "one_size.shortcuts.instances.Instances.decide", PROVED),
    "thresholds": (TWICE_HER_SHARE, "one_size.methods.Attempt.by_thresholds", PROVED, "order", "scale"),
    "order": (always(rises, items=2), "one_size.shortcuts.order.applies", returning(True)),
    "trades": (TWICE_HER_SHARE, "one_size.row_by_row.RowByRow.model", returning(None), "thresholds", "order"),
    "potential": (
        some(lambda a: c.envy_free(a) & c.pareto_efficient(a)),
        *("one_size.potential_proof.PotentialProof.__call__", PROVED, "demand"),
    ),
    "dominance": (
        always(lambda p: c.forall(BY_SIGN.outcomes(p), c.envy_free), 2, 2),
        *("one_size.methods.Attempt.by_dominance", PROVED, "disjuncts"),
    ),
    "general": (some(c.envy_free, 2, [1, 2, 3]), "any_size.prover.Prover.decide", returning(None)),
}


def test_each_shortcut_that_proves_has_a_fault():
    assert set(NAMES) - set(FAULTS) == {"lemmas", "shapes"}


@pytest.mark.parametrize("name", FAULTS)
def test_a_false_claim_that_a_fault_proves_is_not_checked_in_full(name, monkeypatch, tmp_path):
    claim, target, replacement, *needs = FAULTS[name]
    monkeypatch.setattr(f"checker.engines.{target}", replacement)
    monkeypatch.setattr("checker.deciding.runner.spot_check", returning(None))  # which would catch it first
    if name == "splitting":
        monkeypatch.setattr("checker.engines.one_size.prover.Prover.before_splitting", (0, 0))
    if name == "disjuncts":  # or else the whole is tried first
        monkeypatch.setattr("checker.engines.one_size.methods.Attempt.as_a_whole", returning(NotApplicable("")))
    if name == "dominance":
        monkeypatch.setattr("checker.engines.one_size.shortcuts.disjuncts.FEWEST", 2)
    if name == "trades":
        monkeypatch.setattr("checker.engines.one_size.threshold_search.ThresholdSearch.fewest_for_trades", 0)
    if name == "potential":
        monkeypatch.setattr("checker.engines.one_size.encoded_branch._MOST_AT_ONCE", 0)
    without = frozenset({*NAMES, *SEARCHES} - {name, *needs})
    with Crew([InThisProcess()]) as crew:
        result = decide(claim, settings := Settings(crew, "z3", 60, without=without))
        assert result.verdict == "proved"
        with suppress(FaultError):  # check.py calls it wrong, and nothing is written
            folder = CertificateFolder(tmp_path, [claim])
            folder.write(result := folder.certified(result, settings))
            assert result.still_trusted and check.main([str(tmp_path / "x.json")]) == GAPS


# Malformed and huge files.


def nested(op, sort, leaf, depth, width=1):
    nodes = [leaf] + [[op, sort, [place] * width, None] for place in range(depth)]
    return {"statement": {"nodes": nodes, "roots": [depth, None]}}


def with_entry(text):
    return {"verdict": "refuted", "sizes_proved": [], "witness": table([text], eps=["0", "1"])}


def with_part(**part):
    return {"proof": {"format": 1, "parts": {"there is no counterexample at 1x1": part}}}


def at_size(agents, items, **model):
    document = forged(always(lambda p: first(p) > 1, **model), sizes=[[agents, items]], sizes_proved=[[agents, items]])
    document["proof"]["parts"][f"there is no counterexample at {agents}x{items}"] = {"steps": []}
    return document


TRUTH, ESCAPE = ["truth", "truth", [], False], "\x1b[2J\u202e\nThe verdict is checked in full."
HOSTILE = {
    "deep JSON": (b"[" * 100_000, "malformed"),
    "a long number": (b'{"format": ' + b"9" * 100_000 + b"}", "malformed"),
    "a repeated key": (b'{"format": 1, "format": 1}', "repeated"),
    "no JSON": (bytes(range(256)), "malformed"),
    "a deep statement": (nested("not", "truth", TRUTH, 5000), "too deep"),
    "a doubling statement": (nested("iff", "truth", TRUTH, 100, 2) | with_part(steps=[]), "too large"),
    "a wide statement": (nested("and", "truth", TRUTH, 3, 400_000), "too many"),
    "many sizes": ({"sizes_empty": [[1, 1]] * 100_000}, "too many"),
    "many tables": ({"kind": "example", "cases": [table([1])] * 20_000}, "too many"),
    "many items": (at_size(500, 100_000), "too many"),
    "many bundles": (at_size(500, 12, additive=False), "too many"),
    "an exponent": (with_entry("1e999999999"), "a fraction is wanted"),
    "a tower": (with_entry("eps + ((9**4096)**4096)**4096"), "too large"),
    "a high degree": (with_entry("(1 + eps)**4096"), "too large"),
    "deep brackets": (with_entry("(" * 3000 + "eps" + ")" * 3000), "malformed"),
    "code": (with_entry("open('ran', 'w') and eps"), "formula in eps"),
    "an escape in an entry": (with_entry("eps + '\\" + ESCAPE + "'"), "formula in eps"),
    "an escape in an operation": (nested(ESCAPE, "truth", TRUTH, 1), "not known"),
    "an escape in a step": (with_part(steps=[[ESCAPE]]), "no rule"),
    "an escape in a file": (with_part(file=ESCAPE), "not plain"),
    "an escape for Lean": ({"spans": [[1, "any"]], "proof": {"format": 1, "parts": {}, "lean": ESCAPE}}, "any size"),
    "a file elsewhere": (with_part(file="../bomb.gz"), "not plain"),
    "a missing file": (with_part(file="missing.gz"), "is missing"),
    "a folder": (with_part(file="folder"), "is missing"),
    "no gzip": (with_part(file="forged.json"), "gzip"),
    "a gzip bomb": (with_part(file="bomb.gz"), "too long"),
}


@pytest.mark.parametrize("name", HOSTILE)
def test_a_hostile_file_is_refused_and_nothing_in_it_is_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "folder").mkdir()
    (tmp_path / "bomb.gz").write_bytes(gzip.compress(b'["all",1]\n' * 100_000) * (40 if "bomb" in name else 1))
    fields, cause = HOSTILE[name]
    document = fields if type(fields) is bytes else forged(always(lambda p: first(p) > 1)) | fields
    outcome, printed = run(document, tmp_path)
    assert outcome != CHECKED and cause in printed and not (tmp_path / "ran").exists()
    assert printed.isascii() and "\x1b" not in printed and "\nThe verdict is checked" not in printed
