"""One definition for all models.

A definition marks each place where models differ. A claim or a mechanism is traced with all of these open, and they are
closed once its model is known, so an engine only ever sees the tree of one model, and nothing that it does not need.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from functools import cache
from math import gcd, lcm
from typing import Any, TypeVar

from checker.language.errors import ClaimError, Location, caller, mistake
from checker.language.models import ANY, GOODS, Model
from checker.language.terms import Answer, Number, Term, Truth, build, number_node, truth_node
from checker.language.tree import NUMBER, Node

Result = TypeVar("Result")
# These read their model.
_STAMPED = frozenset({"problem", "bids", "reports", "misreports", "weight", "entitlement", "algorithm", "mechanism"})
_AROUND = ContextVar[Model | None]("model", default=GOODS)


@contextmanager
def in_model(model: Model | None) -> Iterator[None]:
    """The model of the variables that are traced meanwhile. None leaves it open."""
    token = _AROUND.set(model)
    try:
        yield
    finally:
        _AROUND.reset(token)


def model_of(node: Node) -> Model | None:
    return node.model or _AROUND.get()


def _has(model: Model, p: Node, feature: str) -> bool:
    """A problem that is given another weight has weights, whatever its model."""
    return model.has(feature) or (feature == "weights" and "with_weight" in p.views)


def _node(value: Any) -> Node:
    if isinstance(value, Term) and not isinstance(value, Truth):
        return value.node
    return truth_node(value) if isinstance(value, Truth | Answer | bool) else number_node(value)


def by_model(p: Term, feature: str, present: Callable[[], Result], absent: Callable[[], Result]) -> Result:
    """The feature is "goods", "chores", "additive" or "weights". Mixed items have both of the first two."""
    if model := model_of(p.node):
        return present() if _has(model, p.node, feature) else absent()
    options = _node(present()), _node(absent())
    return build("by_model", options[0].sort, p.node, *options, data=feature)


def only_where(p: Term, features: dict[str, bool], complaint: str, term: Result) -> Result:
    """The term, and an error in any model that differs in one of these features."""
    if (model := model_of(p.node)) is None:
        node = _node(term)
        return build("only_where", node.sort, p.node, node, data=(features, complaint))
    if any(_has(model, p.node, feature) != wanted for feature, wanted in features.items()):
        raise mistake(complaint)
    return term


def whole_scale(p: Term) -> Number:
    """The least factor that makes the listed weights whole."""
    if model := model_of(p.node):
        return Number.around(_scale(model, caller()))
    return build("whole_scale", NUMBER, p.node)


def _scale(model: Model, where: Location | None) -> Node:
    if model.weights is ANY:
        raise ClaimError("weights that serve as powers must be listed; write weights=[1, 2] for weights=ANY", where)
    weights = model.listed_weights or [Fraction(1)]
    return number_node(Fraction(lcm(*(x.denominator for x in weights)), gcd(*(x.numerator for x in weights))))


def specialised(root: Node, model: Model | None) -> Node:
    if model is None:
        return root

    @cache
    def close(node: Node) -> Node:
        if node.op == "by_model":
            return close(node.args[1 if _has(model, node.args[0], node.data) else 2])
        if node.op == "whole_scale":
            return _scale(model, node.where)
        if node.op == "only_where":
            if any(_has(model, node.args[0], feature) != wanted for feature, wanted in node.data[0].items()):
                raise ClaimError(node.data[1], node.where)
            return close(node.args[1])
        args = tuple(map(close, node.args))
        if node.op in _STAMPED and (node.model or GOODS) != model:
            return Node(node.op, node.sort, args, node.data, node.where, model)
        return node if all(new is old for new, old in zip(args, node.args, strict=True)) else node.with_args(*args)

    return close(root)
