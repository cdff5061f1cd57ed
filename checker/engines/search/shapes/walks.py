"""Simulated annealing within a shape, toward tables on which fewer allocations meet a condition.

Several walks go side by side through one circuit. They only propose tables to the kernel.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from checker.engines.analysis.facts import as_prohibition, conjuncts
from checker.engines.budget import Budget, spend
from checker.engines.question import Question
from checker.engines.search.grids import table_of
from checker.engines.search.shapes.shape import Shape, Walks, tries
from checker.engines.vector.circuits import LANES, Circuit, bits
from checker.engines.vector.fractions import UnsupportedError
from checker.engines.vector.grounding import Grounding
from checker.kernel.witness import Witness
from checker.language.copies import if_several, kinds_of
from checker.language.tree import TRUTH, Node

_WALKS = 8  # the other lanes are for more neighbours of each
_SCALES = 30, 60, 120  # the largest entry of a start
_LARGEST = 180
_TEMPERATURES = 0.04, 0.12  # a step that multiplies the weight by r is taken with the chance r ** (-1 / temperature)
_AGEING = 0.01
_PATIENCE = 1500  # steps without a new best, before a new start
# Where ties leave few unknowns, most walks first make the condition harder, and ease it whenever no allocation
# meets it. That leads to witnesses that are so only by a narrow margin, which need large entries.
_HANDICAPS, _HANDICAP_STEP, _SCALE_WITH_HANDICAP = 40, 0.003, 600
_RETURN = 10  # steps, after which the first walk goes back to the table that bore the least handicap
_BUCKETS = 1021  # allocations share so many ages
_MOST_REJECTED = 3  # by the kernel in one try; floats are then too rough for the statement
_FOR_EACH_UNIT_OF_BUILDING = 2  # the least work that a new circuit is used for
_STEPS_WITH_TIES = 200  # since the last record. Shapes that tie items are many, so a first try is short
_MOST_BYTES_KEPT = 300_000_000
_SAVED = "unknowns", "scale", "temperature", "idle", "fewest", "meeting", "ages"
_WORK_FOR_A_STEP, _WORK_FOR_AN_OUTPUT, _WORK_FOR_A_BIT = 5e-4, 1e-7, 1e-8
_circuits: dict[tuple[str, Shape], Circuit] = {}  # the latest come last


def circuit_for(question: Question, shape: Shape, tick: Callable[[], None]) -> Circuit:
    """Its outputs: the allocations that a witness must not have, and then all else that a witness needs."""
    facts = {fact: as_prohibition(fact) for fact in conjuncts(question.goal)}
    places = np.array(shape.places)
    grounding = Grounding(places, if_several(kinds_of(shape.places)), tick)
    required = grounding.closed(Node("and", TRUTH, tuple(fact for fact in facts if not facts[fact])))
    meeting = [grounding.each(*fact.some, is_handicapped=shape.ties_items) for fact in facts.values() if fact]
    return Circuit(grounding.gates, [np.concatenate(meeting), required], None if shape.ties_items else _LARGEST)


class Annealing:
    """Each array has a row for each walk."""

    def __init__(self, circuit: Circuit, shape: Shape, sign: int, seed: int) -> None:
        self.circuit, self.shape, self.sign = circuit, shape, sign
        self.places, self.random = np.array(shape.places), np.random.default_rng(seed)
        self.unknowns = np.zeros((_WALKS, shape.unknowns(True)), int)
        self.scale, self.temperature, self.idle = np.zeros(_WALKS), np.zeros(_WALKS), np.full(_WALKS, _PATIENCE)
        self.fewest = np.full(_WALKS, np.inf)  # until the walk has a table that meets the assumption
        self.meeting = np.zeros((_WALKS, _BUCKETS))  # how many allocations of each bucket meet the condition
        # A bucket weighs more the longer it has served, which drives a walk off a plateau.
        self.ages = np.zeros((_WALKS, _BUCKETS))
        self.handicap = np.zeros(_WALKS, int)  # in steps
        self.record, self.least_handicap, self.since_record = self.unknowns[0].copy(), _HANDICAPS, 0

    def saved(self) -> Walks:
        return {name: getattr(self, name).tolist() for name in _SAVED}

    def resume(self, walks: Walks) -> None:
        for name, values in walks.items():
            getattr(self, name)[:] = values

    def _start(self, walk: int) -> None:
        """From agents who nearly agree, as they compete the most."""
        random = self.random
        self.scale[walk], self.temperature[walk] = random.choice(_SCALES), random.uniform(*_TEMPERATURES)
        if self.shape.ties_items and walk % 4 < 3:
            self.scale[walk], self.handicap[walk] = _SCALE_WITH_HANDICAP, _HANDICAPS
        common = random.uniform(0 if self.sign else -1, 1, self.places.shape[1])
        self.unknowns[walk, self.places] = self.scale[walk] * (common + random.random(self.places.shape) / 8) + 1
        self.ages[walk], self.fewest[walk], self.idle[walk] = 0, np.inf, 0

    def _neighbours(self) -> Any:
        """One agent or all add to an item, perhaps what they take from another; or an item gets another's value."""
        (agents, items), random, lanes = self.places.shape, self.random, np.arange(LANES)[:, None]
        old, scale = (x.repeat(LANES // _WALKS, axis=0) for x in (self.unknowns, self.scale[:, None]))
        size, direction, is_joint, way = random.random((4, LANES, 1))
        who = np.where(is_joint < 0.25, np.arange(agents), random.integers(agents, size=(LANES, 1)))
        changed, other = self.places[who, random.integers(items, size=(2, LANES, 1))]
        stride = (1 + (size**3 * scale / 5).astype(int)) * np.where(direction < 0.5, 1, -1)
        new = old.copy()
        new[lanes, other] -= stride * (way > 0.55)
        new[lanes, changed] = np.where(way < 0.1, old[lanes, other], old[lanes, changed] + stride)
        if self.shape.ties_items:  # a narrow ridge is seldom along an axis
            spread = random.normal(0, 1, old.shape) * scale * 10 ** random.uniform(-3, -1.5, (LANES, 1))
            new = np.where(
                (scale == _SCALE_WITH_HANDICAP) & (random.random((LANES, 1)) < 0.5), old + spread.round(), new
            )
        return np.clip(new, 0 if self.sign else -1.5 * scale, 1.5 * scale).astype(int)

    def step(self) -> list[Any]:
        """The tables that seem to be witnesses."""
        random = self.random
        for walk in np.flatnonzero(self.idle >= _PATIENCE).tolist():
            self._start(walk)
        self.since_record += 1
        if self.least_handicap < _HANDICAPS and self.since_record % _RETURN == 0:
            self.unknowns[0], self.handicap[0] = self.record, self.least_handicap
            self.ages[0], self.fewest[0], self.idle[0] = 0, np.inf, 0
        neighbours = self._neighbours()
        is_fresh = np.isinf(self.fewest) & (self.idle == 0)  # its own table is yet to be judged
        neighbours[:: LANES // _WALKS][is_fresh] = self.unknowns[is_fresh]
        if self.shape.ordered:
            neighbours[:, self.places] = np.sort(neighbours[:, self.places], axis=2)
        handicaps = _HANDICAP_STEP * self.handicap.repeat(LANES // _WALKS)
        words, required = self.circuit.run(np.column_stack([neighbours * (self.sign or 1), handicaps]))
        served = np.flatnonzero(words)
        found = np.flatnonzero(bits(words[served]))
        spend(_WORK_FOR_A_STEP + _WORK_FOR_AN_OUTPUT * len(served) + _WORK_FOR_A_BIT * len(found))
        cells = found % LANES * _BUCKETS + (served % _BUCKETS)[found // LANES]
        meeting = np.bincount(cells, minlength=LANES * _BUCKETS).reshape(_WALKS, -1, _BUCKETS)
        weights = np.einsum("wnb,wb->wn", meeting, 1 + self.ages)
        is_eligible = bits(required).reshape(_WALKS, -1)
        is_new = (neighbours.reshape(_WALKS, LANES // _WALKS, -1) != self.unknowns[:, None]).any(axis=2)
        luck = (1 - random.random(weights.shape)) ** self.temperature[:, None]
        scores = np.where(is_eligible & (is_new | is_fresh[:, None]), weights * luck, np.inf)
        current = np.where(self.fewest < np.inf, (self.meeting * (1 + self.ages)).sum(axis=1), np.inf)
        self.idle += 1
        for walk, best in enumerate(scores.argmin(axis=1)):
            if scores[walk, best] <= current[walk]:
                self.unknowns[walk], self.meeting[walk] = neighbours[walk * len(scores[0]) + best], meeting[walk, best]
                if is_eligible[walk, best] and (count := meeting[walk, best].sum()) < self.fewest[walk]:
                    self.fewest[walk], self.idle[walk] = count, 0
        self.ages += _AGEING * (self.meeting > 0)
        eased, done = (self.fewest == 0) & (self.handicap > 0), (self.fewest == 0) & (self.handicap == 0)
        self.handicap[eased] -= 1
        for walk in np.flatnonzero(eased & (self.handicap < self.least_handicap))[:1].tolist():
            self.record, self.least_handicap, self.since_record = self.unknowns[walk].copy(), self.handicap[walk], 0
        self.fewest[eased], self.idle[done] = np.inf, _PATIENCE
        return list(self.unknowns[done][:, self.places] * (self.sign or 1))


def try_walks(
    question: Question, survey: str, shape: Shape, walks: Walks, seed: int, budget: Budget
) -> tuple[Witness | None, Walks | None]:
    """Also where to go on, in any process, unless that is pointless. `survey` is the question's name."""
    # A circuit that is cut short is lost, and so is a rare suspect, so only the clock stops either.
    unhurried = Budget(deadline=budget.deadline)
    try:
        circuit = _circuits.pop((survey, shape), None) or circuit_for(question, shape, unhurried.tick)
    except UnsupportedError:
        return None, None
    annealing, quick = Annealing(circuit, shape, question.model.sign, seed), question.assisted_at(shape.size)
    annealing.resume({} if shape.ties_items else walks)
    patience = _STEPS_WITH_TIES * 2 ** tries(walks)
    budget, rejected = Budget(max(budget.left, _FOR_EACH_UNIT_OF_BUILDING * unhurried.spent), budget.deadline), 0
    if not shape.ties_items:
        _keep(survey, shape, circuit)
    while annealing.since_record < patience if shape.ties_items else budget.left:
        unhurried.tick()
        for table in annealing.step():
            if witness := quick.witness(table_of(question.model, table.tolist()), [], unhurried):
                return witness, annealing.saved()
            if (rejected := rejected + 1) > _MOST_REJECTED:
                return None, None
    misses_the_assumption = np.isinf(annealing.fewest).all() and annealing.idle.max() > _PATIENCE / 2
    if misses_the_assumption:
        return None, None
    return None, {"tries": [tries(walks) + 1]} if shape.ties_items else annealing.saved()


def _keep(survey: str, shape: Shape, circuit: Circuit) -> None:
    while _circuits and sum(each.bytes for each in (circuit, *_circuits.values())) > _MOST_BYTES_KEPT:
        del _circuits[next(iter(_circuits))]
    _circuits[survey, shape] = circuit
