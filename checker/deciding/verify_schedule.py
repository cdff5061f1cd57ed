"""Looking for a witness over a claim's own sizes, smallest first, with most of the time going to proofs."""

from collections.abc import Callable
from functools import partial
from itertools import count

from checker.deciding import tasks
from checker.deciding.settings import Settings
from checker.deciding.size_survey import Survey
from checker.engines.budget import OUT_OF_TIME, Deadline, GaveUpError
from checker.engines.question import Question
from checker.language.claims import Claim
from checker.language.limits import MAX_ENUMERATED
from checker.language.scope import Size, enumerated
from checker.workers.crew import Job

_FIRST_PROOF, _FIRST_TEST = 2.0, 0.6  # seconds at each size, before any size gets more
_SECOND_PROOF, _LONGEST_SHORTCUT = 8.0, 15.0
_SHAPES_SHARE, _SHAPES_SHARE_BESIDE_PROGRESS = 0.5, 0.1  # of the time that proofs have just had
_SKIM_PROOF, _SKIM_TEST = 0.4, 0.1
_EARLY_SHARE, _LATE_SHARE = 0.025, 0.08  # of the time left, for a shortcut once sizes resist

Shortcut = Callable[[Deadline], None]


def search(survey: Survey, deadline: Deadline, shortcut: Shortcut = lambda brief: None) -> None:
    if survey.settings.engine != "hypothesis":
        _glance_at_each_size(survey, deadline, shortcut)
        if survey.witness:
            return
        _prove_at_length(survey, deadline, shortcut)
    if survey.settings.engine != "z3":
        _test_until_the_end(survey, deadline)


def skim(survey: Survey, deadline: Deadline) -> None:
    """A moment for each of very many sizes, those with the fewest entries first."""
    for size in sorted(survey.open, key=lambda size: size.agents * size.items):
        if survey.settings.engine != "hypothesis" and not any(hard.within(size) for hard in _slow(survey)[1:]):
            survey.prove([size], deadline.sooner(_SKIM_PROOF))
        if survey.settings.engine != "z3":
            _test(survey, [size], _SKIM_TEST, deadline)


def _slow(survey: Survey) -> list[Size]:
    return [size for size, reason in survey.stuck.items() if reason == OUT_OF_TIME]


def _test(survey: Survey, sizes: list[Size], seconds: float, deadline: Deadline) -> None:
    steps = (survey.scan, survey.test) if survey.settings.engine == "auto" else (survey.test,)
    jobs = (
        Job(partial(step, size, min(seconds, deadline.left)))
        for size in sizes
        for step in steps
        if size in survey.open and deadline.left
    )
    survey.settings.crew.spread(lambda: next(jobs, None))


def _glance_at_each_size(survey: Survey, deadline: Deadline, shortcut: Shortcut) -> None:
    """An easy witness at a large size should not wait for a hard proof at a small one."""
    spare = Deadline(deadline.left / 3)
    for size in survey.sizes:
        if survey.witness or not spare.left:
            return
        if not any(hard.within(size) for hard in _slow(survey)[1:]):
            is_all_that_is_left = survey.open == [size]
            survey.prove([size], spare.sooner(_FIRST_PROOF * (2 if is_all_that_is_left else 1)))
        if survey.settings.engine == "auto":
            _test(survey, [size], _FIRST_TEST, spare)
        if _slow(survey) == [size] and not survey.witness:
            shortcut(deadline.sooner(min(_EARLY_SHARE * deadline.left, _FIRST_PROOF)))


def _stalled(survey: Survey) -> list[Size]:
    """The open sizes whose proofs are not getting through their cases."""
    return [size for size in survey.open if not survey.proofs[size].divided]


def _try_shapes(survey: Survey, deadline: Deadline) -> None:
    """At the smallest size that resists and at the largest, in turn."""
    turns = count()

    def next_job() -> Job | None:
        while deadline.left and (sizes := [] if survey.witness else list(filter(survey.can_shape, survey.open))):
            if step := survey.shaping_step(sizes[next(turns) % 2 - 1], deadline):
                return Job(step, lambda: not survey.witness)
        return None

    if survey.settings.engine == "auto":
        survey.settings.crew.spread(next_job)


def _prove_at_length(survey: Survey, deadline: Deadline, shortcut: Shortcut) -> None:
    testing = survey.settings.engine == "auto"
    has_time = deadline.left > 5 * _SECOND_PROOF
    if has_time:
        _test(survey, _stalled(survey)[:testing], _FIRST_TEST, deadline)
        survey.prove(survey.open, deadline.sooner(_FIRST_PROOF if survey.witness else _SECOND_PROOF))
        if not (survey.witness or _stalled(survey)):  # a proof that gets through its cases is the best hope
            survey.prove(survey.open, deadline.sooner(min(4 * _SECOND_PROOF, deadline.left / 3)))
    if survey.open and not survey.witness:
        shortcut(deadline.sooner(min(_LATE_SHARE * deadline.left, _LONGEST_SHORTCUT)))
    if testing and has_time:
        _test(survey, _stalled(survey)[:3], 3 * _FIRST_TEST, deadline)
        seconds = _SECOND_PROOF
        while not survey.witness and survey.open:
            share = _SHAPES_SHARE if _stalled(survey) else _SHAPES_SHARE_BESIDE_PROGRESS
            _try_shapes(survey, deadline.sooner(share * min(seconds, deadline.left)))
            if deadline.left < 3 * (seconds := 4 * seconds) or not any(map(survey.hopeful, survey.open)):
                break
            survey.prove(survey.open, deadline.sooner(seconds))
    survey.prove(
        survey.open, deadline.sooner(_SECOND_PROOF if survey.witness else deadline.left * (0.92 if testing else 1))
    )


def _test_until_the_end(survey: Survey, deadline: Deadline) -> None:
    seconds = _FIRST_TEST / 2
    # Once Z3 has given up for good at every open size, testing gets a fair try rather than all the time left.
    patience = deadline if _slow(survey) or not survey.stuck else deadline.sooner(20)
    while not survey.witness and survey.open and patience.left:
        _try_shapes(survey, patience.sooner(4 * seconds))
        _test(survey, [] if survey.witness else survey.open, seconds, patience)
        seconds *= 2
    _test(survey, survey.open if survey.witness else [], _FIRST_TEST, deadline)


def check_defined(claim: Claim, question: Question, settings: Settings, deadline: Deadline) -> tuple[str, ...]:
    """An author's witness skips the search, but not the check that the statement is defined at its size and below."""
    if not question.goal.may_fail or not question.use_z3:
        return ()
    brief = deadline.sooner(max(2.0, deadline.left / 10))
    given = claim.cases[0].size
    for size in claim.sizes[: claim.sizes.index(given) + 1]:
        if enumerated(question.goal, size) > MAX_ENUMERATED or (claim.spans and not size.within(given)):
            continue
        try:
            settings.crew.run(tasks.plan, question, "", size, seconds=brief.left)
        except GaveUpError as error:
            return (f"Whether every term is defined on all other {size} problems was not decided: {error}.",)
    return ()
