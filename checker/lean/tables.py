"""Verdicts that rest on tables, as Lean files. Lean evaluates the statement on each table itself."""

from collections.abc import Sequence
from typing import Any

from checker.engines.budget import GaveUpError
from checker.language.claims import Claim
from checker.language.families import Entries, varies
from checker.language.models import Model
from checker.language.rows import values_of, weight_of
from checker.language.scope import Size, effort
from checker.language.tree import ALLOCATION, BINDERS, TRUTH, Node, mentions, walk
from checker.lean.conditions import TRUE
from checker.lean.problems import requirements
from checker.lean.spelling import comment
from checker.lean.statements import Statements

# In the steps of `_work`. They come to a few seconds, and to about half a minute.
_MOST_IN_THE_KERNEL, _MOST_COMPILED = 500_000, 60_000_000
_COMPILED = (
    "A table here is too large for Lean's kernel, so `native_decide` evaluates it. "
    "That trusts Lean's compiler too, and shows as an axiom."
)


def counterexample_file(claim: Claim, tables: Sequence[Entries], holds: bool) -> str:
    """That each table meets the claim's assumption, and that the statement `holds` of it, or else fails.

    So an @always is refuted by one table where it fails, a @sometimes is proved by one where it holds, and an
    @example is proved by all its tables, or refuted by one.
    """
    if any(map(varies, tables)):
        raise GaveUpError("a family of tables in ε cannot be stated in Lean")
    if any(mentions(root, "payments") for root in claim.roots):
        raise GaveUpError("Lean cannot try all payments on a table, as there are infinitely many")
    statements = Statements(claim, decidable=True)
    shown = claim.statement if holds else Node("not", TRUTH, (claim.statement,))
    shown = Node("and", TRUTH, (claim.assumption, shown)) if claim.assumption else shown
    defined, verb = statements.conditions.defined(shown), "holds" if holds else "fails"
    words = f"The claim {claim.name} {verb} on this problem" + ", which meets its assumption" * bool(claim.assumption)
    if defined is not TRUE:
        shown, words = Node("and", TRUTH, (defined, shown)), f"{words}. The first part says that each term is defined"
    predicate = statements.define(f"{claim.name}_{verb}", shown, f"{words}. {claim.words}")

    declarations, theorems = [], []
    for number, rows in enumerate(tables, 1):
        ending = f"_{number}" * (len(tables) > 1)
        table, theorem = statements.reserve(f"table{ending}"), statements.reserve(claim.name + ending)
        tactic = _tactic(shown, claim.model, Size(len(rows), len(rows[0])))
        heading = comment("THE THEOREM. " + _COMPILED * (tactic == "native_decide"))
        declarations.append(table_definition(table, rows, claim.model, tactic))
        declarations.append(f"{heading}\ntheorem {theorem} : {predicate} {table} := by {tactic}")
        theorems.append(theorem)
    axioms = "\n".join(f"#print axioms {theorem}" for theorem in theorems)
    return statements.text("\n\n".join([*declarations, axioms]))


def table_definition(name: str, rows: Entries, model: Model, tactic: str) -> str:
    """The problem, with the tactic for the proofs that it is of the model."""
    rows = tuple(map(model.completed, rows))
    numbers = "(([\n    " + ",\n    ".join(_listed(values_of(row)) for row in rows) + "] : List (List Rat))[i.val]!)"
    fields = [f"u i o := {numbers}[o.val]!" if model.additive else f"v i s := {numbers}[bitMask s]!"]
    if model.weights is not None:
        weights = model.listed_weights or [weight_of(row) for row in rows]
        fields.append(f"w i := ({_listed(weights)} : List Rat)[i.val]!")
    fields += [f"{requirement} := by {tactic}" for requirement in requirements(model)]
    return "\n  ".join([f"def {name} : Problem {len(rows)} {len(rows[0])} where", *fields])


def _listed(numbers: Sequence[Any]) -> str:
    return f"[{', '.join(map(str, numbers))}]"


def _tactic(truth: Node, model: Model, size: Size) -> str:
    work = _work(truth, model, size)
    if work > _MOST_COMPILED:
        raise GaveUpError(f"a table of {size} has too many allocations or subsets for Lean to try them all")
    return "decide +kernel" if work <= _MOST_IN_THE_KERNEL else "native_decide"


def _work(truth: Node, model: Model, size: Size) -> int:
    """Roughly how many steps Lean takes. It lists every partial allocation wherever it ranges over some."""
    n, m = size
    searches = sum(node.op in BINDERS and node.args[1].sort == ALLOCATION for node in walk(truth))
    listing: int = (n + 1) ** m * m
    if mentions(truth, "states", "runs"):
        listing *= (n + 1) ** m * n * m  # each is searched for among the states
    monotony: int = 0 if model.additive else n * m * 4**m
    return effort(truth, size) * m + searches * listing + monotony
