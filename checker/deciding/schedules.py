"""Which methods are tried, and with what share of the work. benchmarks/ablation.py shows what each one earns."""

from checker.deciding.best_possible import Limits
from checker.deciding.lottery_methods import LinearPrograms
from checker.deciding.methods import AnySize, OneSize, Vetting
from checker.deciding.offline_methods import Extending, FiniteScope, KernelGrids, MenuGrids
from checker.deciding.online_methods import ExactGame, Minimax
from checker.deciding.runner import Schedule, Slice
from checker.deciding.searches import Grids, Hints, Shapes, SmallTables, SomeProblem, Testing, Walking
from checker.deciding.worst_cases import Climbing, Tightening
from checker.language.claims import Claim

_VETTING = Slice(Vetting(), share=1, first=2)
_SLOWLY, _STEADILY = 0.25, 0.6  # the growth of a method that loses little by being stopped, and of one that loses more
_LITTLE = 0.25  # the price of progress, so that searches do not hold up a proof that is getting there
_IN_A_HUNT = _LITTLE / 8  # as its searches have about that many times the share

LISTED_SIZES = [
    _VETTING,
    Slice(AnySize(), share=0.05, first=0.2, price_of_progress=_LITTLE),
    Slice(OneSize(), share=1, first=2, after=2, growth=_STEADILY, price_of_progress=_LITTLE),
    Slice(Grids(), share=0.15, first=0.4, after=3.5, growth=_SLOWLY),
    Slice(Testing(), share=0.08, first=0.4, after=3.5, growth=_SLOWLY),
    Slice(Shapes(), share=0.15, first=1.5, after=12),
    Slice(SmallTables(), share=0.1, first=1.5, after=16, growth=_SLOWLY),
]
ANY_SIZE = [
    _VETTING,
    Slice(AnySize(), share=1, first=0.7, price_of_progress=_LITTLE),
    Slice(OneSize(), share=0.6, first=0.4, after=1.3, growth=_STEADILY),
    Slice(Grids(), share=0.2, first=0.1, after=1.6, growth=_SLOWLY),
    Slice(Testing(), share=0.1, first=0.1, after=1.6, growth=_SLOWLY),
    Slice(Shapes(), share=0.1, first=1.5, after=12),
]
# A worst case has these as well. The other methods work on whether it is above or at the value that it seems to have.
BOUNDS = [
    Slice(Tightening(), share=1.5, first=2, after=0.4),
    Slice(Climbing(), share=0.4, first=0.5, after=1.5, growth=_SLOWLY),
]
# For claims about every mechanism. One that relates no two tables is an ordinary question, for the other methods.
MECHANISMS: list[Slice] = [
    Slice(FiniteScope(), share=1, first=6),
    Slice(MenuGrids(), share=2, first=1),
    Slice(KernelGrids(), share=0.4, first=2, after=0.2),
    Slice(Extending(), share=0.3, first=1, after=0.5, growth=_SLOWLY),
    Slice(ExactGame(), share=1, first=4),
    Slice(Minimax(), share=1, first=1, after=1),
    Slice(LinearPrograms(), share=1, first=2),
    Slice(Limits(), share=0.15, first=1, after=0.3),
]
HUNT = [
    _VETTING,
    Slice(OneSize(), share=1, first=2, growth=_STEADILY, price_of_progress=_IN_A_HUNT),
    Slice(Shapes(), share=2.2, first=3, after=10),  # its unit of work is about half a second, so it gets twice as many
    Slice(SmallTables(beside_walks=True), share=2.2, first=1.5, after=12, growth=_SLOWLY),
    Slice(Walking(), share=2.2, first=1.5, after=10, growth=0.1),
    Slice(Grids(), share=0.35, first=0.5, after=2, growth=_SLOWLY),
    Slice(Testing(), share=0.15, first=0.5, after=2, growth=_SLOWLY),
    *BOUNDS,
    *MECHANISMS,
]
ATLAS = [Slice(Hints(), share=1, first=0.3, growth=0), *ANY_SIZE]

# For the questions on the side, and for replay.
AT_EACH_SIZE = [_VETTING, Slice(OneSize(), share=1, first=20)]
IN_GENERAL = [_VETTING, Slice(AnySize(), share=1, first=3)]
PROOFS = [_VETTING, Slice(OneSize(), share=1, first=2)]
PROOFS_IN_GENERAL = [*IN_GENERAL, Slice(OneSize(), share=0.3, first=0.4, after=1)]
PAST_THE_LIMIT = [_VETTING, Slice(AnySize(), share=1, first=1.5), Slice(Tightening(), share=1, first=1, after=0.1)]
FAILING_STEP = [Slice(OneSize(), share=1, first=0.5), Slice(Grids(), share=0.5, first=0.1, after=0.5, growth=_SLOWLY)]
INHABITED = [Slice(SomeProblem(), share=1, first=0.5), Slice(AnySize(), share=1, first=0.5, after=0.1)]


def for_verify(claim: Claim) -> Schedule:
    """An author who gives lemmas is asking for a general proof."""
    return [*(ANY_SIZE if claim.spans or claim.using else LISTED_SIZES), *BOUNDS, *MECHANISMS]
