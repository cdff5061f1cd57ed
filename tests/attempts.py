"""The general prover for a fixed amount of work, so that a test of "no proof" cannot pass by running out of time."""

from unittest.mock import patch

from checker.engines.any_size import prover
from checker.engines.any_size.grounding import Grounding
from checker.engines.any_size.session import Session
from checker.engines.budget import OUT_OF_TIME, Budget, GaveUpError
from checker.kernel.witness import Witness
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
            found = prover.prove(question, Span(agents, None), (), Budget(60))
        except _EnoughError:
            return "unfinished"
        except UndefinedError:
            return "undefined"
        except GaveUpError as error:
            assert str(error) != OUT_OF_TIME
            return "stuck"
    return "witness" if isinstance(found, Witness) else "proved"
