"""After a proof, the kernel tries a few tiny tables that it covers. A witness among them is a fault in checker."""

from contextlib import suppress

from checker.deciding import tasks
from checker.deciding.settings import overtime
from checker.deciding.survey import Survey
from checker.engines.budget import Deadline, GaveUpError
from checker.language.scope import Size
from checker.workers.failures import FaultError

_WORK = 0.02
_MOST_SIZES = 4
_TINY = Size(3, 3)


def spot_check(record: Survey, deadline: Deadline) -> None:
    """Raises FaultError."""
    for question, proved in record.absences():
        # With one agent or one item most statements are trivial, so the sizes nearest to a tiny one come first.
        sizes = sorted(proved, key=lambda size: abs(size.agents - _TINY.agents) + abs(size.items - _TINY.items))
        if new := [size for size in sizes[:_MOST_SIZES] if size not in record.spot_checked]:
            record.spot_checked.update(new)
            with suppress(GaveUpError):
                allowance = overtime(record.settings, deadline, _WORK)
                if table := allowance.run("checking the proof", tasks.spot_check, question, new):
                    raise FaultError(f"a proof was found, but the kernel contradicts it {table}")
