"""What is known of a question at each size, and the steps that add to it. A search or a hunt chooses the steps."""

import secrets
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import count
from typing import cast

from checker.deciding import tasks
from checker.deciding.proof_progress import Proof
from checker.deciding.results import Coverage
from checker.deciding.settings import Settings
from checker.deciding.shape_progress import Shapes
from checker.engines.budget import OUT_OF_TIME, Deadline, GaveUpError
from checker.engines.one_size.plans import Part
from checker.engines.question import Question
from checker.engines.search.shapes.catalogue import shapes_at, with_small_tables
from checker.engines.search.shapes.shape import Shape
from checker.findings.finding import Finding
from checker.findings.steps import Explanation
from checker.kernel.witness import Witness
from checker.language.errors import ClaimError
from checker.language.exact import Rows
from checker.language.scope import Size
from checker.workers.crew import Job
from checker.workers.failures import Troubles

Step = Callable[[], None]
_SECONDS_TO_SHRINK, _SECONDS_TO_CONFIRM = 4.0, 60.0
_BEYOND = "it is past the limit on allocations, so only shapes were tried"


class Survey:
    def __init__(self, question: Question, sizes: tuple[Size, ...], settings: Settings) -> None:
        self.question, self.sizes, self.settings = question, sizes, settings
        self.witness: Witness | None = None
        self.absent: dict[Size, str] = {}  # "proved", "empty", or "covered" by a general proof, empty or not
        self.stuck: dict[Size, str] = {}  # why Z3 last gave up
        self.troubles = Troubles()
        self.tested: Counter[Size] = Counter()
        self.cursors: dict[Size, tuple[int, int]] = {}
        self.proofs: defaultdict[Size, Proof] = defaultdict(Proof)
        self._shapes: dict[Size, Shapes] = {}
        self._found_in: tuple[Witness, str] | None = None
        self.beyond: frozenset[Size] = frozenset()  # past the limit on allocations, where only shapes are tried
        self.changed: Callable[[], None] = lambda: None  # called when more is proved
        self._name = secrets.token_hex()  # by which a worker knows the question again
        self._seeds = count(1_000_003 * abs(settings.seed) + 1)

    @property
    def open(self) -> list[Size]:
        """The undecided sizes that could still give a smaller witness."""
        end = self.sizes.index(self.witness.size) if self.witness else len(self.sizes)
        return [size for size in self.sizes[:end] if size not in self.absent]

    def hopeful(self, size: Size) -> bool:
        """Whether more time might let Z3 decide it."""
        return size in self.open and size not in self.beyond and self.stuck.get(size, OUT_OF_TIME) == OUT_OF_TIME

    def offer(self, witness: Witness | None) -> None:
        if witness and witness.size in self.open:
            self.witness = witness

    def prove(self, sizes: Sequence[Size], deadline: Deadline) -> None:
        """Work on these sizes, the first one first. An error or a witness at one size ends the work after it."""
        errors: dict[Size, ClaimError] = {}

        def wanted(size: Size) -> bool:
            return size in self.open and not any(earlier in errors for earlier in sizes[: sizes.index(size) + 1])

        def work(size: Size, step: Step) -> None:
            try:
                step()
            except ClaimError as error:
                errors[size] = error

        def next_job() -> Job | None:
            for size in filter(wanted, sizes):
                if step := self.proving_step(size, deadline):
                    return Job(partial(work, size, step), partial(wanted, size))
            return None

        self.settings.crew.spread(next_job)
        for size in sizes:
            if size in errors and size in self.open:
                raise errors[size]

    def can_prove(self, size: Size) -> bool:
        """Whether there is work on its proof that nobody is doing."""
        proof = self.proofs[size]
        return self.hopeful(size) and bool(proof.free if proof.outcome else not proof.running)

    def proving_step(self, size: Size, deadline: Deadline) -> Step | None:
        """The next piece of the proof, which is taken from now on."""
        if not (deadline.left and self.can_prove(size)):
            return None
        proof = self.proofs[size]
        part = proof.free[0] if proof.outcome else None
        seconds = proof.turn(part, deadline.left) if part else deadline.left
        proof.running.add(part)
        return partial(self._take_step, size, part, seconds)

    def _take_step(self, size: Size, part: Part | None, seconds: float) -> None:
        proof = self.proofs[size]
        try:
            if part is None:
                proof.follow(
                    self.settings.run(f"proving {size}", tasks.plan, self.question, self._name, size, seconds=seconds)
                )
            else:
                self._prove_part(size, part, seconds)
        except GaveUpError as error:
            reason = self.troubles.note(size, error)
            if part and reason != OUT_OF_TIME:
                proof.failed[part] = reason
            elif part:
                proof.tried[part] = max(seconds, proof.tried.get(part, 0))
            self.stuck[size] = OUT_OF_TIME if part else reason
        finally:
            proof.running.remove(part)
        if proof.is_complete:
            self.absent[size] = str(proof.outcome)
            self.stuck.pop(size, None)
        elif proof.failed and all(each in proof.failed for each in proof.pending):
            self.stuck[size] = next(iter(proof.failed.values()))
        elif proof.divided:
            self.stuck[size] = OUT_OF_TIME
        self.changed()

    def _prove_part(self, size: Size, part: Part, seconds: float) -> None:
        proof = self.proofs[size]
        done, left = len(proof.finished), len(proof.pending)
        activity = f"proving {size}" + f", {done} of {done + left} cases done" * (done + left > 1)
        task = tasks.split if str(part) in proof.divided else tasks.prove
        found = self.settings.run(activity, task, self.question, self._name, size, part, seconds=seconds)
        if isinstance(found, Witness):
            self.offer(found)
        else:
            proof.replace(part, found)

    def test(self, size: Size, seconds: float) -> None:
        with self._trying(size):
            seed = self._seed(size)
            witness, tables = self.settings.run(
                f"testing {size}", tasks.test, self.question, size, seed, seconds=seconds
            )
            self.tested[size] += tables
            self.offer(witness)

    def scan(self, size: Size, seconds: float) -> None:
        with self._trying(size):
            cursor, seed = self.cursors.get(size, (1, 0)), self._seed(size)
            witness, tables, self.cursors[size] = self.settings.run(
                f"scanning {size}", tasks.scan, self.question, size, cursor, seed, seconds=seconds
            )
            self.tested[size] += tables
            self.offer(witness)

    def shapes(self, size: Size) -> Shapes:
        if size not in self._shapes:
            is_wanted = self.question.use_z3 and self.question.uses("shapes")
            shapes = shapes_at(self.question.goal, size) if is_wanted else []
            self._shapes[size] = Shapes(shapes, with_small_tables(self.question.goal, shapes))
        return self._shapes[size]

    def has_tried_shapes(self, size: Size) -> bool:
        return size in self._shapes and bool(self._shapes[size].seconds)

    def can_shape(self, size: Size) -> bool:
        """False if it is known that no shape is waiting for a turn."""
        return size not in self._shapes or bool(self._shapes[size].free)

    def shaping_step(self, size: Size, deadline: Deadline) -> Step | None:
        """A turn for the next shape, which is taken from now on."""
        if not (deadline.left and size in self.open and self.shapes(size).free):
            return None
        small = self.shapes(size).take_for_small_tables()
        shape, seconds = small or self.shapes(size).take()
        return partial(self._try_small_tables if small else self._try_shape, size, shape, min(seconds, deadline.left))

    def _try_small_tables(self, size: Size, shape: Shape, seconds: float) -> None:
        shapes, started, witness = self.shapes(size), time.monotonic(), None
        arguments = self.question, shape, shapes.places[shape.key] or (0, 0), next(self._seeds)
        try:
            with self._trying(size):
                witness, shapes.places[shape.key] = self.settings.run(
                    f"scanning {size} with {shape}", tasks.try_small_tables, *arguments, seconds=seconds
                )
        finally:
            shapes.running.remove(shape)
            shapes.table_seconds[shape.key] += time.monotonic() - started
        if witness and size in self.open:
            self.witness, self._found_in = witness, (witness, str(shape))
        self.changed()

    def _try_shape(self, size: Size, shape: Shape, seconds: float) -> None:
        shapes, started = self.shapes(size), time.monotonic()
        arguments = self.question, shape, shapes.lessons[shape], next(self._seeds) % 2**31
        try:
            witness, stopped, shapes.lessons[shape] = self.settings.run(
                f"trying {size} with {shape}", tasks.try_shape, *arguments, seconds=seconds
            )
        except GaveUpError as error:
            witness, stopped = None, self.troubles.note(size, error)
        finally:
            shapes.running.remove(shape)
            shapes.seconds[shape.key] += time.monotonic() - started
        if witness and size in self.open:
            self.witness, self._found_in = witness, (witness, str(shape))
        elif not (witness or stopped):
            shapes.ruled_out.add(shape.key)
            del shapes.lessons[shape]
        elif stopped != OUT_OF_TIME:
            shapes.failed.add(shape)
        self.changed()

    def _seed(self, size: Size) -> int:
        return next(self._seeds) + 7919 * self.tested[size]  # so that a resumed hunt tries other tables

    @contextmanager
    def _trying(self, size: Size) -> Iterator[None]:
        try:
            yield
        except GaveUpError as error:
            if (reason := self.troubles.note(size, error)) != OUT_OF_TIME:
                self.stuck.setdefault(size, reason)

    def why_stuck(self, size: Size) -> str | None:
        reason = self.troubles.blame(size, self.stuck.get(size))
        return next(iter(self.proofs[size].failed.values()), reason) if reason == OUT_OF_TIME else reason

    def finding(self, deadline: Deadline) -> Finding | None:
        """The witness, shrunk and explained."""
        if (witness := self.witness) is None:
            return None
        try:
            seconds = max(1.0, min(_SECONDS_TO_SHRINK, deadline.left))
            finding = self.settings.run("shrinking", tasks.present, self.question, witness, self.open, seconds=seconds)
        except GaveUpError as error:
            finding = Finding(witness.utilities, witness.lies, witness.by_proof, by_numpy=witness.by_numpy)
            finding = replace(finding, explanation=Explanation().cut_short(str(error)))
        if self._found_in and self._found_in[0] is witness:
            finding = replace(finding, shape=self._found_in[1])
        self.witness = Witness(cast(Rows, finding.utilities), cast(tuple[Rows, ...], finding.lies), finding.by_proof)
        if not finding.by_numpy:
            return finding
        try:
            seconds = max(_SECONDS_TO_SHRINK, min(_SECONDS_TO_CONFIRM, deadline.left))
            if self.settings.run("confirming", tasks.confirm, self.question, self.witness, seconds=seconds):
                return replace(finding, by_numpy=False)
        except GaveUpError:
            return finding  # it says that numpy did the long loops
        self.stuck[finding.size], self.witness = "the kernel could not confirm the table that numpy found", None
        return None

    def coverage(self) -> Coverage:
        return Coverage(
            proved=tuple(size for size in self.sizes if size in self.absent),
            empty=tuple(size for size in self.sizes if self.absent.get(size) == "empty"),
            open=tuple((size, self._why_open(size)) for size in self.open),
            tested=tuple((size, self.tested[size]) for size in self.open if self.tested[size]),
            shapes_ruled_out=tuple(
                (size, self._shapes[size].names_ruled_out())
                for size in self.sizes
                if size not in self.absent and size in self._shapes and self._shapes[size].ruled_out
            ),
        )

    def _why_open(self, size: Size) -> str:
        reasons = list(filter(None, [_BEYOND if size in self.beyond else self.why_stuck(size)]))
        if (proof := self.proofs[size]).finished and proof.pending:
            reasons.append(f"{len(proof.finished):,} cases proved and {len(proof.pending):,} left")
        if self.tested[size]:
            within = " within the assumption" if self.question.assumption else ""
            reasons.append(f"no witness among {self.tested[size]:,} tables tested{within}")
        return "; ".join(reasons) or "not reached in time"
