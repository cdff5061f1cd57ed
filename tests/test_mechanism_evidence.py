"""What a reader is shown of a claim about every mechanism, against plain Python and calculations by hand."""

import json
import re
import shutil
import subprocess
from dataclasses import replace
from fractions import Fraction
from itertools import product
from random import Random
from xml.etree import ElementTree

import click
import pytest

from checker import (
    ANY,
    algorithm,
    binary,
    ef1,
    egalitarian,
    envy_free,
    forall,
    identical,
    no_mechanism,
    optimum,
    strategy_proof,
    utilitarian,
    verify,
)
from checker.deciding.mechanism_tasks import explained, present
from checker.deciding.results import Mechanisms, Result
from checker.engines.budget import Budget, GaveUpError
from checker.engines.outcomes import Possible
from checker.findings.families import Answer, FamilyFinding, Move
from checker.findings.mechanisms.refutations import Refuter
from checker.findings.steps import text_of
from checker.language.printing import number, numbered
from checker.language.runs import Run
from checker.reporting import audit, documents, folding, html, hunts, junit, latex, markdown, papers, terminal, trees
from checker.reporting.blocks import Heading


def exact(*tables):
    return tuple(tuple(tuple(map(Fraction, row)) for row in table) for table in tables)


def shown(claim, *tables):
    return explained(claim.demand, FamilyFinding(exact(*tables)), Budget())


def lines(family):
    return [" ".join(text_of(step.parts).split()) for step in family.explanation.steps]


def proved(claim, family):
    return Result(claim, "proved", mechanisms=Mechanisms(family))


def honest_and_best(f, p):
    return strategy_proof(f, p) & forall(f.outcomes(p), lambda a: utilitarian(a) == optimum(utilitarian, p))


def makespan_within(ratio):
    return lambda f, p: -f.expected(p, egalitarian) <= -optimum(egalitarian, p) * ratio


TRUTHFUL = no_mechanism(agents=2, items=1, name="<b>&_")(honest_and_best)
MACHINES = {"agents": 2, "items": [2, 3], "values": "chores", "assume": identical, "online": True}
GRAHAM = no_mechanism(**MACHINES)(makespan_within(Fraction(7, 5)))
JOBS = [[-1, -1]] * 2, [[-1, -1, -2]] * 2


def replay(refutation, left, nogoods):
    """Each cut must follow from the nogoods that it cites, and from the cuts before it."""
    left = list(left)
    for (decision, option), _, cited, supposing in refutation.cuts:
        supposed = [{option} if d == decision else options for d, options in enumerate(left)]
        if supposing:
            replay(supposing, supposed, nogoods)
        else:
            for choices in product(*supposed):
                assert any(all(choices[d] == x for d, x in nogoods[k]) for k in cited)
        left[decision] = left[decision] - {option}
    assert not left[refutation.end]


def test_each_step_of_a_refutation_follows():
    kinds = set()
    for random in map(Random, range(60)):
        lengths = random.choices((1, 2, 3), (1, 12, 6), k=random.randint(25, 60))
        nogoods = [[(d, random.randrange(3)) for d in random.sample(range(5), k)] for k in lengths]
        refuter = Refuter([3] * 5, nogoods, Budget())
        if any(all(any(f[d] != x for d, x in each) for each in nogoods) for f in product(range(3), repeat=5)):
            with pytest.raises(GaveUpError):
                refuter.shortest()
            kinds.add("none")
        else:
            replay(
                found := refuter.shortest(),
                [{x for x in range(3) if [(d, x)] not in nogoods} for d in range(5)],
                nogoods,
            )
            kinds.add(any(cut.supposing for cut in found.cuts))
    assert kinds == {"none", True, False}


def test_the_chain_says_who_lies_and_what_she_gains():
    # The item goes to whoever values it more, so a1, who values it at 1 against 2, says 3.
    said = lines(shown(TRUTHFUL, [[1], [2]], [[3], [2]]))
    assert any("nothing is left" in line and "a1 would lie" in line for line in said)
    assert (
        sum("must choose (a1: none, a2: o1)" in line or "must choose (a1: o1, a2: none)" in line for line in said) == 2
    )
    gain = r"on (T\d), if a1 reports as in (T\d), then expected_utility\(f, \1, a1, \2\) = 1 > .*\1, a1, \1\) = 0"
    assert re.search(gain, said[-1])


def test_the_names_in_a_proof_are_those_of_the_tables():
    for tables in ([[1], [2]], [[3], [2]]), ([[3], [2]], [[1], [2]]):
        family = shown(TRUTHFUL, *tables)
        truth = int(re.search(r"on T(\d), if a1", lines(family)[-1])[1])
        assert family.tables[truth - 1] == ((1,), (2,))


def test_shrinking_keeps_the_tables_related():
    tables = exact([[5], [5]], [["7/3"], [40]], [[900], [1]], [[61], [40]])
    family = present(TRUTHFUL.demand, tables, Budget())
    assert (family.is_irreducible, len(family.tables)) == (True, 2)
    (low, other), (high, same) = sorted((first, second) for (first,), (second,) in family.tables)
    assert 0 < low < other == same < high <= 3
    assert "would lie" in " ".join(lines(shown(TRUTHFUL, *family.tables)))


def test_running_out_of_work_keeps_a_family_and_says_so():
    tables = exact([[5], [5]], [[7], [40]], [[61], [40]])
    family = present(TRUTHFUL.demand, tables, Budget(0))
    assert (family.tables, family.is_irreducible) == (tables, False)
    assert "left out" in lines(explained(TRUTHFUL.demand, family, Budget(0)))[-1]


def test_the_tree_has_each_answer_and_its_numbers():
    said = lines(shown(GRAHAM, *JOBS))
    assert said[:2] == ["The adversary shows o1, worth (-1, -1).", "If a1 gets o1, next comes o2, worth (-1, -1)."]
    assert re.fullmatch(r"If a1 gets o2, it fails on T1: .* = 2 > .* = 7/5\.", said[2])
    assert re.fullmatch(r"If a1 or a2 gets o3, it fails on T2: .* = 3 > .* = 14/5\.", said[4])
    assert said[5].startswith("If a2 gets o1, go on as for a1")


def test_answers_are_not_called_symmetric_unless_they_are():
    @no_mechanism(agents=2, items=2, online=True)
    def claim(f, p):
        return forall(f.outcomes(p), envy_free)

    said = lines(shown(claim, [[1, 2], [1, 0]], [[1, 0], [1, 3]]))
    assert not any("as for" in line for line in said)
    assert "If a2 gets o1, next comes o2, worth (0, 3)." in said


def test_an_online_mechanism_that_fails_only_by_a_lie_gets_a_chain():
    family = shown(no_mechanism(agents=2, items=1, online=True)(honest_and_best), [[1], [2]], [[3], [2]])
    assert family.tree is None
    assert any("(o1 to a2)" in line for line in lines(family))
    assert "a1 reports as in" in lines(family)[-1]


def test_a_view_is_named_after_its_table():
    @no_mechanism(agents=2, items=2)
    def claim(f, p):
        before = f.outcomes(p.without(item=1))
        return forall(f.outcomes(p), lambda a: forall(before, lambda b: a.value(0) > b.value(0) + 1))

    assert "f(T1 without o2).value(a1)" in " ".join(lines(shown(claim, [[1, 0], [1, 1]])))


def test_the_weighted_sum_adds_up():
    # Apart, the first two jobs cost 1 and then 3; together, 2 and then 2. Each sum is 4, and 6/5 × (1 + 2) is less.
    said = lines(shown(no_mechanism(randomized=True, **MACHINES)(makespan_within(Fraction(6, 5))), *JOBS))
    multipliers = [Fraction(line.split()[0]) for line in said if " × " in line]
    needed, most = (Fraction(re.search(rf"{words} (\S+)\.$", "\n".join(said), re.M)[1]) for words in ("least", "most"))
    first, second = multipliers
    assert needed == -Fraction(6, 5) * (first + 2 * second)
    assert most == max(-first - 3 * second, -2 * first - 2 * second) < needed


def test_json_has_weights_and_bundles():
    claim = no_mechanism(agents=2, items=1, additive=False, weights=ANY)(lambda f, p: forall(f.outcomes(p), envy_free))
    decision = verify(claim)
    table = {"utilities": [["1"], ["1"]], "weights": ["1", "1"], "bundle_values": [["0", "1"], ["0", "1"]]}
    assert decision.as_dict()["tables"] == [table]
    assert len(decision.tables) == 1


def test_a_finite_scope_shows_its_mechanism():
    claim = no_mechanism(agents=2, items=1, assume=binary)(honest_and_best)
    decision = verify(claim)
    (mechanism,) = decision.as_dict()["mechanisms"]
    owners = {json.dumps(each["utilities"]): each["owners"] for each in mechanism["outcomes"]}
    assert (decision.verdict, len(owners), owners['[["0"], ["1"]]']) == ("refuted", 4, [1])
    assert "on [[1], [0]] it chooses (a1: o1, a2: none)" in repr(decision)


def test_a_lottery_is_shown_with_its_chances():
    lottery = Run(((0,), (1,)), chances=(Fraction(1, 3), Fraction(2, 3)))
    found = Possible(sizes=TRUTHFUL.sizes, how="finite", shown=((exact([[1], [1]])[0], lottery),))
    result = Result(TRUTHFUL, "refuted", mechanisms=Mechanisms(possible=(found,)))
    assert "(a1: o1, a2: none) with chance 1/3, (a1: none, a2: o1) with chance 2/3" in terminal.render(result)
    outcomes = documents.result_document(result)["mechanisms"][0]["outcomes"]
    assert [(each["owners"], each["chance"]) for each in outcomes] == [((0,), "1/3"), ((1,), "2/3")]


@algorithm
def keep_all(u):
    return [[], []]


def test_a_witness_that_fails_is_shown_with_its_table():
    decision = verify(no_mechanism(agents=2, items=1, witness=keep_all)(lambda f, p: forall(f.outcomes(p), ef1)))
    assert "It is false that the author's mechanism allocates every item:" in repr(decision)
    failed = decision.as_dict()["witness_checks"][-1]
    assert (failed["requirement"], failed["verdict"]) == ("allocates every item", "refuted")
    assert failed["witness"]["utilities"] == [["0"], ["0"]]


def test_a_long_proof_is_folded_only_if_it_was_expected():
    family = shown(GRAHAM, *JOBS)
    long = replace(family, explanation=family.explanation._replace(steps=family.explanation.steps * 10))
    assert "50 more lines are folded" in folding.Transcript("findings").entry(proved(GRAHAM, long))
    assert "folded" not in folding.Transcript("findings").entry(proved(replace(GRAHAM, expect="refuted"), long))


def test_a_large_tree_is_drawn_in_parts_that_have_every_leaf():
    def grown(depth):
        answers = (Answer((numbered("a", i),), grown(depth - 1) if depth else ("leaf",)) for i in (0, 1))
        return Move((number(Fraction(1)),) * 2, tuple(answers))

    parts = trees.drawings(grown(5))
    assert len(parts) > 1
    assert sum(label.parts == ("leaf",) for part in parts for label in part.labels) == 64
    assert all(part.width <= 440 and part.height <= 600 for part in parts)


def test_every_format(tmp_path):
    results = [proved(TRUTHFUL, shown(TRUTHFUL, [[1], [2]], [[3], [2]])), proved(GRAHAM, shown(GRAHAM, *JOBS))]
    blocks = [Heading(1, "Audit"), *(block for result in results for block in audit.claim_blocks(result))]
    page = html.render(blocks)
    assert "<b>" not in page
    drawing = ElementTree.fromstring(re.search("<svg.*</svg>", page)[0])
    assert {"fails on T1", "fails on T2", "a1, a2"} <= {text.text for text in drawing.iter("text")}
    assert all("a1 would lie" in text for text in (markdown.render(blocks), junit.as_junit(results)))
    assert json.loads(documents.as_json(results))["claims"][1]["tables"][0] == {"utilities": [["-1", "-1"]] * 2}
    assert re.search(r"2 agents +\. +X", click.unstyle(hunts.reach(results[1])))
    for text in latex.render(blocks), papers.document(results[1], {}, "", None):
        assert r"\begin{picture}" in text
        if shutil.which("pdflatex"):
            (tmp_path / "proof.tex").write_text(text)
            command = ["pdflatex", "-halt-on-error", "proof.tex"]
            assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0
