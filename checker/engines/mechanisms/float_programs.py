"""Linear programs in floats, which only ever guide. Rows may be added between solutions."""

from collections.abc import Hashable, Mapping
from functools import cache
from importlib.util import find_spec
from typing import Any

from checker.engines.budget import OUT_OF_TIME, Budget, GaveUpError, spend

_WORK_FOR_A_COEFFICIENT = 3e-6
_WORK_FOR_A_PIVOT = 4e-9  # times the coefficients
_NEGLIGIBLE = 1e-9


@cache
def is_available() -> bool:
    return find_spec("ortools") is not None


class FloatProgram:
    """Its unknowns are not negative. It makes the least slack of the eased rows as large as it can, up to `most`."""

    def __init__(self, budget: Budget, most: float = 1) -> None:
        from ortools.linear_solver import pywraplp  # type: ignore[import-untyped]

        self.budget, self.solver = budget, pywraplp.Solver.CreateSolver("GLOP")
        self.unknowns: dict[Any, Any] = {}
        self._rows: list[tuple[Any, float]] = []  # each with what it was divided by
        self._coefficients, self._is_solved = 1, False
        self._slack = self.solver.NumVar(-self.solver.infinity(), most, "")
        self.solver.Maximize(self._slack)

    def equate(self, row: Mapping[Any, float], constant: float) -> None:
        self._fill(self.solver.Constraint(constant, constant), row, 1)

    def require(self, row: Mapping[Any, float], is_eased: bool = True) -> None:
        """That the sum be at least 0."""
        constraint, scale = self.solver.Constraint(0, self.solver.infinity()), max(map(abs, row.values()), default=0)
        constraint.SetCoefficient(self._slack, -is_eased)
        self._fill(constraint, row, scale or 1)
        self._rows.append((constraint, scale or 1))

    def _fill(self, constraint: Any, row: Mapping[Hashable, float], scale: float) -> None:
        for key, c in row.items():
            if key not in self.unknowns:
                self.unknowns[key] = self.solver.NumVar(0, self.solver.infinity(), "")
            constraint.SetCoefficient(self.unknowns[key], c / scale)
        self._coefficients += len(row)
        spend(len(row) * _WORK_FOR_A_COEFFICIENT)
        self.budget.tick()

    def slack(self) -> float:
        """Solve it. Where floats fail, the rows count as met."""
        pivot = self._coefficients * _WORK_FOR_A_PIVOT
        pivots = int(min(self.budget.left / pivot, 1e9)) + 1
        self.solver.SetSolverSpecificParametersAsString(
            f"max_number_of_iterations: {pivots} max_time_in_seconds: {min(self.budget.deadline.left, 1e9)} "
            "use_dual_simplex: true use_preprocessing: false"
        )
        status = self.solver.Solve()
        spend(self.solver.iterations() * pivot + self._coefficients * _WORK_FOR_A_COEFFICIENT / 4)
        self.budget.tick()
        if status != self.solver.OPTIMAL and self.solver.iterations() >= pivots:
            raise GaveUpError(OUT_OF_TIME)
        self._is_solved = status == self.solver.OPTIMAL
        return float(self._slack.solution_value()) if self._is_solved else 1.0

    def values(self) -> dict[Any, float]:
        """All are 0 where floats failed."""
        return {key: x.solution_value() if self._is_solved else 0.0 for key, x in self.unknowns.items()}

    def duals(self) -> dict[int, float]:
        """The multipliers above 0, by the order in which the rows were required."""
        duals = ((k, abs(row.dual_value()), scale) for k, (row, scale) in enumerate(self._rows))
        return {k: dual / scale for k, dual, scale in duals if dual > _NEGLIGIBLE}
