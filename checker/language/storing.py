"""A tree as plain data. Reading checks every node against its operation's signature, and runs nothing."""

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from checker.language.errors import ClaimError
from checker.language.exact import Rows, exact, read_rows
from checker.language.limits import MAX_NODES
from checker.language.models import ANY, GOODS, Model, restore_model
from checker.language.operations import operation
from checker.language.rows import make_row, values_of, weight_of
from checker.language.runs import Recorded, Records, Run
from checker.language.specialising import specialised
from checker.language.surds import Surd, square_root
from checker.language.terms import COMPARISONS
from checker.language.tree import BINDERS, ENDLESS, REALS, Node, is_of_reals, mentions, walk

_SORT = re.compile(r"truth|number|(problem|payments|lottery|reals)\*?|(agent|item|allocation)\*{0,4}")
_UNLISTED = ("problem*", "payments*", "lottery*", "reals*")
_WITH_DATA = ("truth", "number", "sqrt", "agent", "item", "variable", "compare", "allocate", "named", "algorithm")
_LONGEST_NAME = 200


def store(*roots: Node | None, runs: Mapping[str, Records] | None = None) -> dict[str, Any]:
    """The nodes, each after its arguments, and the positions of the roots among them.

    Of an algorithm it keeps the name, and the runs that are given under its token.
    """
    position = {node: number for number, node in enumerate(walk(*filter(None, roots)))}
    nodes = [[x.op, x.sort, [position[arg] for arg in x.args], _stored_data(x, runs or {})] for x in position]
    return {"nodes": nodes, "roots": [root and position[root] for root in roots]}


def _stored_data(node: Node, runs: Mapping[str, Records]) -> Any:
    if node.op == "problem":
        return None if (node.model or GOODS) == GOODS else (node.model or GOODS).stored()
    if node.op != "algorithm":
        return str(node.data) if node.op in ("number", "sqrt") else node.data
    records = runs.get(node.data.token, {}).items()
    return node.data.name, [_stored_run(rows, run, node.model or GOODS) for rows, run in records]


def _stored_run(rows: Rows, run: Run, model: Model) -> list[Any]:
    """Where a row is more than its values for single items, or the run pays, a fourth part says so."""
    rows = tuple(map(model.completed, rows))
    drawn = [{"chance": str(x), "owners": owners} for x, owners in zip(run.chances, run.outcomes, strict=False)]
    stored = [[list(map(str, values_of(row))) for row in rows], drawn or run.outcomes, not run.doubt]
    weights = [str(weight_of(row)) for row in rows] if weight_of(rows[0]) is not None else None
    more = {"by_bundle": not model.additive, "weights": weights}
    paid = {"payments": list(map(str, run.payments))} if run.payments and not run.doubt else {}
    return stored if model.additive and not weights and not paid else [*stored, more | paid]


def _recorded_rows(table: list[Any], more: list[Any]) -> Rows:
    rows = read_rows(table, exact)
    match more:
        case []:
            return rows
        case [{"by_bundle": bool(by_bundle), "weights": None | list() as weights, **rest}] if rest.keys() <= {
            "payments"
        }:
            weights = [None] * len(rows) if weights is None else list(map(exact, weights))
            if len(weights) == len(rows) and (not by_bundle or (len(rows[0]) > 1 and len(rows[0]).bit_count() == 1)):
                return tuple(make_row(row, by_bundle, weight) for row, weight in zip(rows, weights, strict=True))
    raise ClaimError("a recorded run of an algorithm lacks a value for each bundle, or a weight for each agent")


def _recorded_payments(more: list[Any], agents: int) -> tuple[Fraction, ...]:
    match more[0].get("payments", []) if more else []:
        case list(payments) if len(payments) in (0, agents) and all(isinstance(x, str) for x in payments):
            return tuple(map(exact, payments))
    raise ClaimError("a recorded run of an algorithm lacks a payment for each agent")


def _recorded_lottery(table: Any, drawn: Sequence[Any], more: list[Any]) -> tuple[Rows, Run]:
    if all(isinstance(x, dict) and set(x) == {"chance", "owners"} and isinstance(x["chance"], str) for x in drawn):
        rows, run = _record([table, [x["owners"] for x in drawn], False, *more])
        chances = tuple(exact(x["chance"]) for x in drawn)
        if min(chances) > 0 and sum(chances) == 1 and len(set(run.outcomes)) == len(chances):
            return rows, run._replace(doubt="", chances=chances)
    raise ClaimError("a recorded lottery is not distinct allocations with chances above 0 that add up to 1")


def _record(stored: Any) -> tuple[Rows, Run]:
    match stored:
        case [table, [dict(), _, *_] as drawn, True, *more]:
            return _recorded_lottery(table, drawn, more)
        case [list(table), [*outcomes], bool(complete), *more] if len(outcomes) == 1 or not complete:
            rows = _recorded_rows(table, more)
            if all(
                isinstance(owners, list)
                and len(owners) == len(rows[0])
                and all(owner is None or _is_index(owner, len(rows)) for owner in owners)
                for owners in outcomes
            ):
                doubt = "" if complete else "not all its outcomes are recorded"
                return rows, Run(tuple(map(tuple, outcomes)), doubt, payments=_recorded_payments(more, len(rows)))
    raise ClaimError("a recorded run of an algorithm is not a table with its allocations")


def restore(stored: Any) -> list[Node | None]:
    if not isinstance(stored, dict) or not all(isinstance(stored.get(key), list) for key in ("nodes", "roots")):
        raise ClaimError("the statement is not a list of nodes with its roots")
    if len(stored["nodes"]) > MAX_NODES:
        raise ClaimError(f"the statement has more than the limit of {MAX_NODES:,} nodes")
    nodes: list[Node] = []
    for entry in stored["nodes"]:
        match entry:
            case [str(op), str(sort), list(args), data] if all(_is_index(arg, len(nodes)) for arg in args):
                parts = tuple(nodes[arg] for arg in args)
                if _fits(op, sort, parts):
                    model = restore_model(data) if op == "problem" and data is not None else None
                    nodes.append(Node(op, sort, parts, None if model else _data(op, data, parts), model=model))
                    continue
        raise ClaimError(f"node {len(nodes)} of the statement is not a term of the language")
    if not all(root is None or (_is_index(root, len(nodes)) and not nodes[root].free) for root in stored["roots"]):
        raise ClaimError("a root of the statement is missing, or has a variable that nothing binds")
    models = {node.model or GOODS for node in nodes if node.op == "problem"} or {GOODS}
    if len(models) > 1:
        raise ClaimError("the statement mixes models")
    (model,) = models
    roots = [None if root is None else specialised(nodes[root], model) for root in stored["roots"]]
    if any(root and (root.model or GOODS) != model for root in roots):
        raise ClaimError("a root of the statement lacks its model")
    if any(node.op == "greedy" for node in nodes) and (model.sign < 1 or not model.additive):
        raise ClaimError("greedy is only for additive goods")
    for rows in (rows for node in nodes if node.op == "algorithm" for rows in node.data.records):
        own = model if weight_of(rows[0]) is None else model._replace(weights=ANY)  # a view has weights of its own
        if violation := own.violation(rows):
            raise ClaimError(f"in a recorded run of an algorithm, {violation}")
    return roots


def _is_index(value: Any, count: int) -> bool:
    return type(value) is int and 0 <= value < count


def _are_listable(op: str, args: tuple[Node, ...]) -> bool:
    """Whether each infinite domain among the arguments stands where an operation can take it."""
    if any(arg.sort in _UNLISTED for arg in args[1:]):
        return False
    if not args or args[0].sort not in _UNLISTED:
        return True
    if op in ("smallest", "largest"):
        return is_of_reals(args[0])
    return args[0].op in {"forall": ENDLESS | REALS, "exists": ENDLESS | REALS, "where": REALS}.get(op, ())


def _fits(op: str, sort: str, args: tuple[Node, ...]) -> bool:
    if not _SORT.fullmatch(sort) or not _are_listable(op, args):
        return False
    if op == "reals":
        return sort == "reals*" and len(args) <= 2 and all(arg.sort in ("agent*", "item*") for arg in args)
    if op == "real":
        sorts = [arg.sort for arg in args]
        return sort == "number" and sorts[:1] == ["reals"] and len(args) <= 3 and {*sorts[1:]} <= {"agent", "item"}
    if op == "named":
        return bool(args) and args[0].sort == sort
    if not operation(op).stored or (sort in _UNLISTED and op not in {*ENDLESS, *REALS, "where"}):
        return False
    wanted, result = (part.split() for part in operation(op).signature.split(">"))
    if wanted[-1:] == ["..."]:
        wanted = wanted[:-2] + wanted[-2:-1] * (len(args) - len(wanted) + 2)
    if len(wanted) != len(args) or (op in BINDERS and (args[1].op != "variable" or len(args) > 4)):
        return False
    pairs = list(zip([*wanted, *result], [*(arg.sort for arg in args), sort], strict=True))
    x = next((actual[: len(actual) - pattern.count("*")] for pattern, actual in pairs if "X" in pattern), "")
    allowed = (
        ("agent", "item") if op in ("same", "position", "pick", "without") else ("truth", "number") * (op == "when")
    )
    if op == "heaviest_walk" and (args[0].op != "agents" or args[2].op != "total" or args[2].args[0].op != "agents"):
        return False
    if op == "payment" and args[0].op != "algorithm":
        return False
    if op == "rotations" and args[0].op != "agents":
        return False
    if op == "ends" and (args[0].op != "states" or any(hint.op != "total" for hint in args[1:])):
        return False
    if (allowed and x not in allowed) or (op == "variable" and x in ("truth", "number")):
        return False
    if op in ("greedy", "states", "runs") and mentions(args[2], *ENDLESS):
        return False
    return all(pattern.replace("X", x) == actual for pattern, actual in pairs)


def _is_name(value: Any) -> bool:
    return isinstance(value, str) and 0 < len(value) <= _LONGEST_NAME


def _data(op: str, data: Any, args: tuple[Node, ...]) -> Any:
    match op, data:
        case "truth", bool():
            return data
        case "number", str():
            return exact(data)
        case "sqrt", str() if isinstance(root := square_root(exact(data)), Surd) and repr(root) == f"√{data}":
            return exact(data)
        case (("agent" | "item"), int()) if _is_index(data, 10**6):
            return data
        case "variable", str() if data.isidentifier() and _is_name(data):
            return data
        case "compare", str() if data in COMPARISONS:
            return data
        case "allocate", [*bundles] if all(isinstance(bundle, list) for bundle in bundles):
            items = [item for bundle in bundles for item in bundle]
            if all(_is_index(item, 10**6) for item in items) and len(set(items)) == len(items):
                return tuple(map(tuple, bundles))
        case "algorithm", [str(title), [*records]] if _is_name(title):
            return Recorded(title, dict(map(_record, records)))
        case "named", [str(title), [*slots]] if slots.count(None) == len(args) - 1:
            if all(slot is None or isinstance(slot, str) for slot in slots):
                return title, tuple(slots)
        case _, None if op not in _WITH_DATA:
            return None
    raise ClaimError(f"a `{op}` node of the statement has data that does not belong to it")
