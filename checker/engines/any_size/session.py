"""One running solver for the linear relaxation of a growing list of formulas. The products get a brief try too."""

from collections.abc import Iterable

from checker.engines.any_size.relaxation import Relaxation
from checker.engines.any_size.sums import Sums
from checker.engines.budget import OUT_OF_TIME, Budget, GaveUpError, growing
from checker.engines.formulas.formulas import TRUE, Formula
from checker.engines.formulas.solvers.models import Solution, backend, read_model, solve
from checker.engines.formulas.solvers.smtlib import Script

_FIRST_TRY = 4.0


class Session:
    def __init__(self, f: Sums) -> None:
        self.f = f
        self.relaxation = Relaxation(f)
        self.restart()

    def restart(self) -> None:
        self._solver, self._script = backend.Solver("QF_LRA", "branching", 0), Script(self.f, TRUE)
        self._text: list[str] = []
        self._sent: dict[Formula, None] = {}

    def model(self, formulas: Iterable[Formula], budget: Budget) -> Solution | None:
        """Of these and of all that were given since the restart."""
        new = [x for x in dict.fromkeys(formulas) if x not in self._sent]
        linear = self.relaxation.of(new)
        laws = [law for law in self.relaxation.laws if law not in self._sent]
        self._sent.update(dict.fromkeys(new + laws))
        text = self._script.assertion(*linear, *laws)
        self._text.append(text)
        # A long search is mostly bad luck, which a fresh start ends.
        for seed, work in enumerate(growing(backend.PACE * _FIRST_TRY), 1):
            try:
                found = self._solver.check(text, budget.part(work))
                break
            except GaveUpError as error:
                budget.tick()
                if str(error) != OUT_OF_TIME:
                    raise
            self._solver, text = backend.Solver("QF_LRA", "branching", seed), "\n".join(self._text)
        return read_model(self._solver, self._script) if found else None

    def products_contradict(self, budget: Budget, work: float) -> bool:
        try:
            return solve(self.f, self.f.all(self._sent), budget.part(max(0.1, work))) is None
        except GaveUpError:
            budget.tick()
            return False
