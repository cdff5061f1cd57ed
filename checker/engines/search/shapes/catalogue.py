"""The shapes to try at one size."""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import islice

from checker.engines.analysis.facts import as_prohibition, conjuncts
from checker.engines.analysis.symmetry import items_are_interchangeable
from checker.engines.search.shapes.shape import Cycle, Shape
from checker.language.copies import distinct_allocations
from checker.language.limits import MAX_ENUMERATED
from checker.language.models import ANY, GOODS
from checker.language.scope import Size, enumerated, enumerated_on
from checker.language.tree import ENDLESS, REALS, Node, mentions

_MOST_LAYOUTS = 250  # of the items, for each arrangement of the agents
_MOST_KINDS, _MOST_ROTATED, _FEW_AGENTS = 3, 8, 6
_MOST_BUNDLED_ITEMS = 12
_FEW_UNKNOWNS, _FEW_ALLOCATIONS = 12, 1 << 21
_MANY_PAIRS = 10**9
_MOST_WALKED_ITEMS = 14
_FEWEST_WALKED, _MOST_WALKED, _MOST_WALKED_WITH_TIES = 2000, 5_000_000, 200_000  # allocations


def shapes_at(root: Node, size: Size) -> list[Shape]:
    """Those in which the statement is within the limit on allocations, the fewest unknowns first."""
    additive = (root.model or GOODS).additive
    found = dict.fromkeys(_fitting(root, size))
    # Among equals, even numbers come first: a type with nearly all the items, or a lone agent, rarely makes trouble.
    return sorted(found, key=lambda x: (x.unknowns(additive), max(x.kinds) - min(x.kinds), max(x.copies)))


def has_shapes(root: Node, size: Size) -> bool:
    return any(_fitting(root, size))


def with_small_tables(root: Node, shapes: Sequence[Shape]) -> list[Shape]:
    """Of shapes of one size, those whose tables of small whole numbers it may pay to go through one by one."""
    model = root.model or GOODS
    if not (shapes and model.additive and model.sign) or model.weights is ANY:
        return []
    if mentions(root, *ENDLESS, *REALS) or enumerated(root, shapes[0].size) > _FEW_ALLOCATIONS:
        return []
    return [shape for shape in shapes if not shape.ordered and shape.unknowns(True) <= _FEW_UNKNOWNS]


@lru_cache(maxsize=64)
def compares_many_pairs(root: Node, size: Size) -> bool:
    """Of allocations: so many that the solver is slow in every shape."""
    return any(
        each and each.is_nested and each.length(size) > _MANY_PAIRS for each in map(as_prohibition, conjuncts(root))
    )


@lru_cache(maxsize=64)
def to_walk(root: Node, size: Size) -> list[Shape]:
    """Those in which a local search may pay. The last may be the shape that ties nothing."""
    model, (n, m) = root.model or GOODS, size
    if not model.additive or model.weights is ANY or root.may_fail or mentions(root, *ENDLESS, *REALS):
        return []
    prohibitions = list(filter(None, map(as_prohibition, conjuncts(root))))
    if not prohibitions or any(each.is_nested for each in prohibitions) or m > _MOST_WALKED_ITEMS:
        return []
    may_rename, plain = items_are_interchangeable(root), Shape((1,) * n, (Cycle(1, 1),) * m)

    def pays(shape: Shape) -> bool:
        allocations = distinct_allocations(shape.copies, n)
        if shape.ties_items:
            return may_rename and len(shape.kinds) > 1 and allocations <= _MOST_WALKED_WITH_TIES
        is_even = shape.kinds in ((n - n // 2, n // 2), plain.kinds)
        return is_even and (may_rename or not shape.ordered) and allocations <= _MOST_WALKED

    return list(filter(pays, [*shapes_at(root, size), plain])) if n**m >= _FEWEST_WALKED else []


def _fitting(root: Node, size: Size) -> Iterator[Shape]:
    @cache
    def fits(*copies: int) -> bool:
        row = [number for number, count in enumerate(copies) for _ in range(count)]
        return enumerated_on(root, [row] * size.agents) <= MAX_ENUMERATED

    additive = (root.model or GOODS).additive
    if (additive or size.items <= _MOST_BUNDLED_ITEMS) and fits(size.items):
        yield from (shape for shape in _all(size, additive) if fits(*shape.copies))


def _all(size: Size, additive: bool) -> Iterator[Shape]:
    n, m = size
    plain, arrangements = (Cycle(1, 1),) * m, dict.fromkeys([*_arrangements(n), (1,) * n])
    for kinds in arrangements:
        for cycles in [*islice(_layouts(m, [1]), _MOST_LAYOUTS), plain]:
            if len(kinds) < n or cycles != plain:
                yield Shape(kinds, cycles)
        if additive and len(kinds) > 1 and m > 1:
            yield Shape(kinds, plain, ordered=True)
    for rotated in range(2, min(n, _MOST_ROTATED) + 1):
        lengths = [length for length in range(rotated, 0, -1) if rotated % length == 0]
        layouts = [*islice(_layouts(m, lengths), _MOST_LAYOUTS), *islice(_layouts(m, lengths, 1), _MOST_LAYOUTS)]
        kinds = (n // rotated,) * rotated
        if n % rotated:
            kinds += (n % rotated,)
        yield from (Shape(kinds, cycles, rotated) for cycles in layouts if cycles[0].types == rotated)


def _arrangements(agents: int) -> Iterator[tuple[int, ...]]:
    for count in range(1, min(agents, _MOST_KINDS) + 1):
        ways = [tuple(cycle.copies for cycle in way) for way in _exactly(agents, count, _options(agents, [1], agents))]
        yield from ways if agents <= _FEW_AGENTS else (ways[0], ways[-1])


def _layouts(items: int, lengths: Sequence[int], most_copies: int = 0) -> Iterator[tuple[Cycle, ...]]:
    """The fewest cycles first."""
    options = _options(items, lengths, most_copies or items)
    return (layout for count in range(1, items + 1) for layout in _exactly(items, count, options))


def _options(items: int, lengths: Sequence[int], most_copies: int) -> list[Cycle]:
    return [Cycle(length, copies) for length in lengths for copies in range(min(most_copies, items // length), 0, -1)]


def _exactly(items: int, count: int, options: list[Cycle]) -> Iterator[tuple[Cycle, ...]]:
    """So many of the options, in their order and with repeats, that hold so many items."""
    if not count:
        if not items:
            yield ()
    elif count <= items <= count * max((types * copies for types, copies in options), default=0):
        for position, cycle in enumerate(options):
            for rest in _exactly(items - cycle.types * cycle.copies, count - 1, options[position:]):
                yield cycle, *rest
