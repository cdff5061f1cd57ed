"""The provers without the portfolio. A test of "no proof" must not pass by running out of time."""

from unittest.mock import patch

from checker.engines.any_size import prover
from checker.engines.any_size.grounding import Grounding
from checker.engines.any_size.session import Session
from checker.engines.budget import OUT_OF_TIME, Budget, Deadline, GaveUpError
from checker.engines.one_size.prover import Prover
from checker.engines.outcomes import Found, NotApplicable, OutOfBudget, Proved, Split
from checker.language.scope import Span
from checker.language.terms import UndefinedError

NO_PROOF = {"witness", "undefined", "stuck", "unfinished"}
_MOST_NODES = 4000  # beyond which one round may take seconds


class _EnoughError(Exception):
    pass


def in_general(question, agents, rounds=16):
    """One of `NO_PROOF`, or "proved". It is "unfinished" if it is not done within so many calls of the solver."""
    find_model, try_products, models = Grounding.model, Session.products_contradict, []

    def counted(grounding, budget):
        if len(models) == rounds or (models and len(grounding.f.nodes) > _MOST_NODES):
            raise _EnoughError
        models.append(find_model(grounding, budget))
        return models[-1]

    def briefly(session, budget, _):
        return try_products(session, budget, 0.1)

    with patch.object(Grounding, "model", counted), patch.object(Session, "products_contradict", briefly):
        try:
            found = prover.prove(question, Span(agents, None), (), Budget(deadline=Deadline(120)))
        except _EnoughError:
            return "unfinished"
        except UndefinedError:
            return "undefined"
        except GaveUpError as error:
            assert str(error) != OUT_OF_TIME
            return "stuck"
    return "witness" if isinstance(found, Found) else "proved"


def at_one_size(question, size, budget):
    """A witness, "proved" or "empty", from all the cubes in this process. Raises GaveUpError otherwise."""
    proving = Prover(question, size, budget)
    if isinstance(plan := proving.plan(budget), Proved):
        return "empty"
    pending = list(plan.parts)
    while pending:
        match proving.prove(pending.pop(0), budget):
            case Found(witness):
                return witness
            case Split(parts):
                pending += parts
            case OutOfBudget(reason) | NotApplicable(reason):
                raise GaveUpError(reason)
    return "proved"
